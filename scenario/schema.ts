import { z } from "zod";
import { parseCidr, TEST_PLMN } from "../proto/identities.ts";
import { WORKERS } from "../proto/node-times.ts";
import { expectSchema } from "./expect-schema.ts";
import { faultSchema } from "./fault-schema.ts";
import {
  duration,
  flag,
  listOf,
  numberBetween,
  oneOf,
  positiveDuration,
  probability,
  section,
  text,
  wholeNumber,
} from "./fields.ts";
import { type FleetConfig, fleetSchema } from "./fleet-schema.ts";
import { radioSchema } from "./radio-schema.ts";
import { DELAY_NAMES, delaysSchema, processingSchema } from "./time-schema.ts";
import type { trafficSchema } from "./traffic-schema.ts";

export const MAX_MMES = 64;
export const MAX_GATEWAYS = 32;

const links = section({
  delay: duration
    .optional()
    .describe(
      "The one-way delay that is added to every hop. By default it is 1ms in sim, and nothing is added " +
        "in a live run.",
    ),
  delays: delaysSchema
    .optional()
    .describe(
      "One-way delays by interface, which replace `links.delay` there, such as `{S1: 7.5ms, radio: 1ms}`. " +
        `The interfaces are ${DELAY_NAMES.join(", ")}. ` +
        "S1 stands for S1-MME and S1-U, and S11 and S5 cover their user planes unless those are named.",
    ),
  jitter: duration
    .default(0)
    .describe("Each hop is delayed by a further random time, which is uniform between 0 and this value."),
  loss: probability.default(0).describe("The chance that a UDP message is lost."),
  duplication: probability.default(0).describe("The chance that a UDP message arrives twice."),
  reordering: probability
    .default(0)
    .describe(
      "The chance that a UDP message is held back for up to 50ms, so that later messages can overtake " +
        "it.",
    ),
});

const PLMN_FORM = 'must be the MCC and the MNC as five or six digits, such as "00101"';

/** Without quotes YAML takes it for a number, which costs the test network's MCC its zeros. */
const plmn = z
  .union([z.string(), z.int()], { error: PLMN_FORM })
  .transform((given) => (typeof given === "number" ? String(given).replace(/^1\d{2,3}$/, "00$&") : given))
  .refine((digits) => /^\d{5,6}$/.test(digits), PLMN_FORM);

/** 0 and 0xFFFE are reserved: TS 23.003 §19.4.2.3. */
export const MAX_TAC = 0xfffd;

const network = section({
  plmn: plmn
    .default(TEST_PLMN)
    .describe(
      'The network\'s MCC and MNC as text, by default `"00101"`. Generated IMSIs begin with these digits ' +
        "too.",
    ),
  tac: wholeNumber(1, MAX_TAC)
    .default(1)
    .describe("The code of the first tracking area. Further tracking areas are numbered upwards from it."),
});

const instances = wholeNumber(1, MAX_MMES);

export const mmeSchema = section({
  instances: instances
    .optional()
    .describe(
      "The number of MMEs in the pool. By default there is one, or as many as the cluster given by " +
        "`--cluster` has.",
    ),
  serviceTime: positiveDuration
    .optional()
    .describe("The emulated time that the MME works on each procedure. By default no work is emulated."),
  maxAttaches: wholeNumber(1, 1_000_000)
    .default(2048)
    .describe("The most attaches that an MME works on at once. Further attaches wait in a queue."),
  overload: oneOf("standard", "window", "back-off", "none")
    .default("standard")
    .describe(
      "The MME's defence against a flood of attaches. `standard` sends Overload Start to the cells, " +
        "`window` limits the attaches in progress in each cell (which is in no standard), `back-off` only " +
        "rejects attaches with T3346, and `none` does nothing.",
    ),
  batching: duration
    .optional()
    .describe(
      "How long an attach may wait to start together with others, such as `20ms`. Batching saves " +
        "wake-ups and adds latency, live and in sim alike. By default attaches are not batched.",
    ),
  ciphering: oneOf("EEA2", "EEA0")
    .default("EEA2")
    .describe("How NAS messages are ciphered. `EEA2` uses AES, and `EEA0` leaves them readable."),
  acceptCombined: flag
    .default(false)
    .describe(
      "Whether the MME accepts a combined attach as such, although the core has no voice or SMS. " +
        "Otherwise the attach is accepted for EPS alone.",
    ),
  changes: listOf(
    section({
      at: duration.describe("The time at which the pool changes its size."),
      instances: instances.describe("The number of MMEs from that time on."),
    }),
  )
    .default([])
    .describe("Changes to the size of the MME pool during the run, such as `[{at: 1m, instances: 3}]`."),
});

const gateways = section({
  instances: wholeNumber(1, MAX_GATEWAYS)
    .optional()
    .describe(
      "The number of these gateways. By default there is one, or as many as the cluster given by " +
        "`--cluster` has.",
    ),
});

export const coreSchema = section({
  maxTunnels: wholeNumber(1)
    .optional()
    .describe(
      "The most S1-U and S11-U tunnels that may be open at once, over all fleets. By default there is " +
        "no limit.",
    ),
  pagingRetries: wholeNumber(0, 100)
    .default(2)
    .describe("How many times the MME repeats a page that is not answered. On LTE the repeats are 3s apart."),
  bufferWhileAsleep: flag
    .optional()
    .describe(
      "Whether the SGW holds downlink data for a device that is in PSM. By default it does so only for " +
        "fleets with an `app`.",
    ),
  addressPool: text
    .refine(
      (cidr) => parseCidr(cidr) !== undefined,
      "must be an IPv4 block such as 10.0.0.0/8, no smaller than /30",
    )
    .default("10.0.0.0/8")
    .describe("The IPv4 block from which devices get their addresses. Each PGW has an equal part of it."),
  nat: section({
    timeout: positiveDuration
      .default(120)
      .describe("How long a NAT binding lasts after its last uplink packet."),
  })
    .prefault({})
    .describe("The PGW's NAT, which lies between fleets with an `app` and their servers."),
  mme: mmeSchema.prefault({}),
  sgw: gateways
    .optional()
    .describe("The serving gateways. A session uses the SGW of the cell in which its device attaches."),
  pgw: gateways.optional().describe("The PDN gateways. A session's PGW is chosen by its IMSI."),
  processing: processingSchema
    .optional()
    .describe(
      "The time that each role takes over a message, such as `{mme: {control: 4ms, load: 0.6}}`. " +
        `The roles are ${WORKERS.join(", ")}. By default no time is added.`,
    ),
});

export function fleetsOf<Fleet extends z.ZodType>(fleet: Fleet) {
  return z
    .record(z.string().min(1).max(100), fleet, {
      error: "must map fleet names, of up to 100 characters, to fleets",
    })
    .refine((fleets) => Object.keys(fleets).length > 0, "needs at least one fleet")
    .refine((fleets) => Object.keys(fleets).length <= 256, "has more than 256 fleets");
}

/** Without the keys that mechanisms add. */
export const scenarioSchema = section({
  version: z
    .literal(1, { error: "must be 1, the only scenario format that this epclab reads" })
    .describe("The version of the scenario format, which must be 1."),
  duration: positiveDuration
    .optional()
    .describe(
      "The scenario time at which the run ends at the latest. Without it, the run ends when its fleets " +
        "have finished, or at a standstill.",
    ),
  speed: numberBetween(0.001, 100_000)
    .default(1)
    .describe("How many scenario seconds pass in one wall second. This applies only to live runs."),
  cells: wholeNumber(1, 10_000)
    .default(1)
    .describe("The number of cells (eNBs). Each fleet is spread evenly over them."),
  cellsPerArea: wholeNumber(1, 10_000)
    .default(4)
    .describe("The number of cells that form one tracking area."),
  network: network.prefault({}).describe("The identity of the network."),
  radio: radioSchema.prefault({}),
  links: links.prefault({}).describe("The delays and impairments of the links between nodes."),
  core: coreSchema.prefault({}),
  fleets: fleetsOf(fleetSchema),
  faults: listOf(faultSchema)
    .default([])
    .describe(
      "The faults that strike during the run: restarts, bad links, slow nodes, blackouts and orders to " +
        "attach again. An example is `[{at: 20s, restart: sgw, down: 2s}]`.",
    ),
  expect: expectSchema.optional(),
});

/** With defaults filled in and durations in seconds. The mechanisms' keys are theirs to read. */
export type Scenario = Omit<z.output<typeof scenarioSchema>, "fleets"> & {
  fleets: Record<string, FleetConfig>;
};

type Open<Keys> = Keys & { [ofMechanism: string]: unknown };
type Input<Schema> = z.input<Schema>;

export type FleetInput = Open<
  Omit<Input<typeof fleetSchema>, "traffic"> & {
    traffic?: Input<typeof trafficSchema> | Open<{ kind: string }>;
  }
>;

/** As a user writes it. */
export type ScenarioInput = Omit<Input<typeof scenarioSchema>, "fleets" | "radio" | "core"> & {
  radio?: Open<Input<typeof radioSchema>>;
  core?: Omit<Input<typeof coreSchema>, "mme"> & { mme?: Open<Input<typeof mmeSchema>> };
  fleets: Record<string, FleetInput>;
};
