import type { z } from "zod";
import { APN } from "../proto/identities.ts";
import { RATS } from "../proto/rat.ts";
import { MAX_SQN } from "../proto/security/eps-aka.ts";
import { appSchema } from "./app-schema.ts";
import { edrxSchema } from "./edrx-schema.ts";
import { batterySchema, coverageSchema } from "./energy-schema.ts";
import {
  duration,
  flag,
  listOf,
  numberBetween,
  oneOf,
  positiveDuration,
  section,
  text,
  wholeNumber,
} from "./fields.ts";
import { HABITS } from "./habits.ts";
import { isEncoding, UNKNOWN_ENCODING } from "./input/code-page.ts";
import { settledTraffic, type Traffic, trafficSchema } from "./traffic-schema.ts";

export const MAX_DEVICES = 20_000_000;

const stage = section({
  for: positiveDuration.describe("How long the stage lasts."),
  rate: numberBetween(0, 100_000_000).describe("The number of devices that power on each second."),
  ramp: flag
    .default(false)
    .describe(
      "Whether the rate changes evenly during the stage, from the rate of the stage before (or from 0) " +
        "to this stage's `rate`.",
    ),
});

const powerCycle = section({
  on: positiveDuration.describe(
    "How long a device stays on after each power-on, before it detaches and switches off.",
  ),
  off: duration.describe("How long the device then stays off."),
  times: wholeNumber(1)
    .default(1)
    .describe("How many times the device comes back. After the last time it stays on."),
});

const powerOn = section({
  within: duration
    .optional()
    .describe("Each device powers on at a random time within this long after `start`."),
  rate: numberBetween(1e-6, 100_000_000)
    .optional()
    .describe("The number of devices that power on each second."),
  inFlight: wholeNumber(1)
    .optional()
    .describe("Devices power on in a closed loop, which keeps this many attaches in progress at a time."),
  stages: listOf(stage)
    .min(1, "needs at least one stage")
    .optional()
    .describe(
      "A power-on rate that changes in stages, such as `[{for: 1m, rate: 100}, {for: 2m, rate: 500, " +
        "ramp: true}]`. Devices that are left after the last stage power on at its rate.",
    ),
  start: duration.default(0).describe("The earliest time at which a device powers on."),
});

const change = section({
  at: duration.describe("The time at which the fleet changes."),
  leave: wholeNumber(0, MAX_DEVICES)
    .default(0)
    .describe("The number of devices that leave. Those that have been in the fleet longest leave first."),
  join: wholeNumber(0, MAX_DEVICES)
    .default(0)
    .describe("The number of new devices that join the fleet and power on."),
  file: text
    .optional()
    .describe(
      "A fleet file that lists the whole fleet from that time on. It needs traffic that is read from " +
        "the fleet's file, such as `planned`.",
    ),
});

export const fleetSchema = section({
  devices: wholeNumber(1, MAX_DEVICES)
    .optional()
    .describe(
      "The number of devices, whose subscribers are generated. A fleet needs exactly one of `devices`, " +
        "`file` and `subscribers`, unless it takes its devices from a trace or has a `tun` app.",
    ),
  file: text
    .optional()
    .describe(
      "The path of a CSV file that lists the fleet's devices, with the columns `id`, `period`, `start` " +
        "and `duration`.",
    ),
  subscribers: text
    .optional()
    .describe(
      "The path of a file that lists the fleet's subscribers, in the format of srsEPC, Open5GS, Magma, " +
        "OAI or a SIM vendor.",
    ),
  encoding: text
    .refine(isEncoding, UNKNOWN_ENCODING)
    .optional()
    .describe("The encoding of the fleet's files, such as `windows-1250`. The default is UTF-8."),
  background: flag
    .default(false)
    .describe("Whether the fleet is only background load, so that the run does not wait for it to finish."),
  powerOn: powerOn
    .prefault({})
    .describe(
      "When the devices power on and attach. Give at most one of `within`, `rate`, `inFlight` and " +
        "`stages`. By default all devices power on together at `start`.",
    ),
  powerCycle: powerCycle
    .optional()
    .describe("Makes each device detach, switch off and come back later. By default devices stay on."),
  rat: oneOf(...RATS)
    .default("lte")
    .describe("The radio access technology that the fleet's devices use."),
  bearer: oneOf("user-plane", "control-plane", "suspend")
    .default("user-plane")
    .describe(
      "How the fleet's data travels. `user-plane` sets up a bearer with a service request, " +
        "`control-plane` carries the data in NAS messages (Control Plane CIoT), and `suspend` resumes a " +
        "suspended connection (User Plane CIoT).",
    ),
  earlyData: flag
    .default(false)
    .describe(
      "Whether a packet that is small enough is sent in the third message of random access. This needs " +
        "NB-IoT or LTE-M, and the bearer `control-plane` or `suspend`.",
    ),
  releaseAssistance: flag
    .optional()
    .describe(
      "Whether a device tells the network when it has finished, so that its connection can be released " +
        "early. By default only devices with `bearer: control-plane` do.",
    ),
  pdn: oneOf("ipv4", "non-ip")
    .default("ipv4")
    .describe(
      "The type of the devices' PDN connection. With `non-ip`, which needs `bearer: control-plane`, " +
        "packets go through the SCEF.",
    ),
  apn: text
    .max(100)
    .default(APN)
    .describe(
      "The access point name that devices ask for. The PGW serves only the default, so any other name " +
        "provokes a reject.",
    ),
  inactivity: duration
    .default(10)
    .describe("The RRC inactivity timer: how long a connection may go unused before the cell releases it."),
  psm: section({
    activeTime: duration.describe(
      "The active time (T3324): how long an idle device can still be paged before it enters PSM.",
    ),
    periodicUpdate: positiveDuration
      .optional()
      .describe(
        "The time between periodic tracking area updates (the extended T3412). By default it is " +
          "`traffic.period` with `triggered` traffic, and otherwise as for the fleet's `periodicUpdate`.",
      ),
  })
    .optional()
    .describe(
      "Power saving mode (PSM), in which an idle device sleeps and cannot be paged. By default the " +
        "fleet does not use it.",
    ),
  edrx: edrxSchema
    .optional()
    .describe(
      "Extended DRX, with which an idle device can be paged only during one window of each cycle, such " +
        "as `{cycle: 81.92s, window: 2.56s}`. By default the fleet does not use it.",
    ),
  coverage: coverageSchema
    .optional()
    .describe(
      "The shares of the fleet in each coverage class, which must add up to 1. By default all devices " +
        "have normal coverage, and on LTE their packets then take no time on the air.",
    ),
  battery: batterySchema
    .prefault({})
    .describe("The capacity of each device's battery, and the power that the device draws in each state."),
  periodicUpdate: positiveDuration
    .optional()
    .describe(
      "The time between periodic tracking area updates (T3412) for a fleet without PSM. By default it " +
        "is 54m, or ten eDRX cycles rounded up to whole hours if ten cycles are longer. With `sharing` " +
        "the default is the sharing cycle.",
    ),
  retries: wholeNumber(0, 1000)
    .default(4)
    .describe(
      "How many times a device repeats a service request after a failed access. The repeats are 10s " +
        "apart.",
    ),
  randomWait: positiveDuration
    .optional()
    .describe(
      "Before a device attaches again, or repeats a failed attach, it waits for a further random time " +
        "of up to this long. By default there is no such wait.",
    ),
  delayTolerant: flag
    .optional()
    .describe(
      "Whether the devices are delay-tolerant, so that cells turn them away while the MME has no tunnel " +
        "free, and extended barring applies to them. By default they are, except with `poisson` traffic, " +
        "`sharing` or `balancing`.",
    ),
  trustsPlainBackoff: flag
    .optional()
    .describe(
      "Whether a device obeys a back-off timer that is not integrity-protected, where a standard device " +
        "waits 15 to 30 minutes. By default only fleets with `sharing` do.",
    ),
  mobility: section({
    every: positiveDuration.describe("The mean time between a device's moves to a random cell."),
    handover: oneOf("x2", "s1")
      .optional()
      .describe("The kind of handover by which a connected device moves. By default only idle devices move."),
  })
    .optional()
    .describe("Makes the devices move between cells. By default each device stays in its cell."),
  usim: section({
    wrongKey: flag
      .default(false)
      .describe("Whether the USIM's key differs from the key in the HSS, which makes authentication fail."),
    sqn: wholeNumber(0, MAX_SQN)
      .optional()
      .describe(
        "The highest sequence number (SQN) that the USIM has seen. Set it above the HSS's to provoke a " +
          "resynchronisation.",
      ),
  })
    .prefault({})
    .describe("Settings of the devices' USIMs, for provoking rejects and resynchronisation."),
  habits: listOf(oneOf(...HABITS))
    .default([])
    .describe(
      "Behaviours of real devices and eNBs that the emulated ones adopt, such as `[guti-attach, " +
        "switch-off]`. By default they have none.",
    ),
  traffic: trafficSchema.transform(settledTraffic).optional(),
  app: appSchema
    .optional()
    .describe(
      "The application that the devices run in place of epclab's own reports: UDP or CoAP to a server, " +
        "or your own programs in a network namespace. By default there is none.",
    ),
  changes: listOf(change)
    .default([])
    .describe(
      "Devices that leave or join the fleet during the run, such as `[{at: 1h, leave: 10, join: 5}]`.",
    ),
});

export type FleetConfig = Omit<z.output<typeof fleetSchema>, "traffic"> & { traffic?: Traffic | undefined };

export const givesReleaseAssistance = ({
  releaseAssistance,
  bearer,
}: Pick<FleetConfig, "releaseAssistance" | "bearer">) => releaseAssistance ?? bearer === "control-plane";
