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
  for: positiveDuration.describe("How long it lasts."),
  rate: numberBetween(0, 100_000_000).describe("Devices a second."),
  ramp: flag
    .default(false)
    .describe("The rate goes evenly from that of the stage before, or from 0, to this one."),
});

const powerCycle = section({
  on: positiveDuration.describe("So long after each power-on, a device detaches and switches off."),
  off: duration.describe("How long it then stays off."),
  times: wholeNumber(1).default(1).describe("How often it comes back."),
});

const powerOn = section({
  within: duration.optional().describe("Each device powers on at a random time within this."),
  rate: numberBetween(1e-6, 100_000_000).optional().describe("Devices a second."),
  inFlight: wholeNumber(1).optional().describe("Closed loop: this many attaches at a time."),
  stages: listOf(stage)
    .min(1, "needs at least one stage")
    .optional()
    .describe("A rate that changes with time."),
  start: duration.default(0).describe("When the first device may power on."),
});

const change = section({
  at: duration.describe("When the fleet changes."),
  leave: wholeNumber(0, MAX_DEVICES).default(0).describe("So many of the longest-serving devices leave."),
  join: wholeNumber(0, MAX_DEVICES).default(0).describe("So many new devices power on."),
  file: text
    .optional()
    .describe("With traffic that is read from the fleet's file: the whole fleet from then on."),
});

export const fleetSchema = section({
  devices: wholeNumber(1, MAX_DEVICES).optional().describe("How many devices, with generated subscribers."),
  file: text.optional().describe("A fleet CSV with the columns id, period, start and duration."),
  subscribers: text
    .optional()
    .describe("Subscribers as srsEPC, Open5GS, Magma, OAI or a SIM vendor lists them."),
  encoding: text
    .refine(isEncoding, UNKNOWN_ENCODING)
    .optional()
    .describe("The encoding of the fleet's files, if it is not UTF-8."),
  background: flag.default(false).describe("The run does not wait for this fleet."),
  powerOn: powerOn.prefault({}),
  powerCycle: powerCycle.optional().describe("Each device detaches and comes back."),
  rat: oneOf(...RATS)
    .default("lte")
    .describe("The radio."),
  bearer: oneOf("user-plane", "control-plane", "suspend").default("user-plane").describe("How data travels."),
  earlyData: flag.default(false).describe("A packet that fits goes in the third message of random access."),
  releaseAssistance: flag
    .optional()
    .describe("The device says when it is done. By default only on the control plane."),
  pdn: oneOf("ipv4", "non-ip").default("ipv4").describe("Without IP, its packets go through the SCEF."),
  apn: text.max(100).default(APN).describe("The access point asked for; the PGW serves only the default."),
  inactivity: duration.default(10).describe("The RRC inactivity timer."),
  psm: section({
    activeTime: duration.describe("T3324."),
    periodicUpdate: positiveDuration.optional().describe("The extended T3412."),
  }).optional(),
  edrx: edrxSchema.optional().describe("Extended DRX: it can be paged only in a window of each cycle."),
  coverage: coverageSchema
    .optional()
    .describe("Shares of the fleet. With it, a packet takes its time on air."),
  battery: batterySchema.prefault({}),
  periodicUpdate: positiveDuration.optional().describe("T3412 for a fleet without PSM."),
  retries: wholeNumber(0, 1000).default(4).describe("NAS retries after a failed access."),
  randomWait: positiveDuration
    .optional()
    .describe("Before it attaches again, or repeats a failed attach, a device waits up to this much longer."),
  delayTolerant: flag.optional().describe("Whether a cell turns the device away during overload."),
  trustsPlainBackoff: flag.optional().describe("It obeys a back-off that is not integrity-protected."),
  mobility: section({
    every: positiveDuration.describe("The mean time between changes of cell."),
    handover: oneOf("x2", "s1")
      .optional()
      .describe("A connected device moves too, by this kind of handover."),
  }).optional(),
  usim: section({
    wrongKey: flag.default(false).describe("The USIM's key differs from the HSS's."),
    sqn: wholeNumber(0, MAX_SQN).optional().describe("The highest SQN that the USIM has seen."),
  }).prefault({}),
  habits: listOf(oneOf(...HABITS))
    .default([])
    .describe("What real devices and eNBs do, and ours otherwise do not."),
  traffic: trafficSchema.transform(settledTraffic).optional(),
  app: appSchema.optional().describe("UDP or CoAP to a server, or the programs of a network namespace."),
  changes: listOf(change).default([]).describe("Devices that join or leave in mid-run."),
});

export type FleetConfig = Omit<z.output<typeof fleetSchema>, "traffic"> & { traffic?: Traffic | undefined };

export const givesReleaseAssistance = ({
  releaseAssistance,
  bearer,
}: Pick<FleetConfig, "releaseAssistance" | "bearer">) => releaseAssistance ?? bearer === "control-plane";
