import { z } from "zod";
import { parseCidr, TEST_PLMN } from "../proto/identities.ts";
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
import { delaysSchema, processingSchema } from "./time-schema.ts";
import type { trafficSchema } from "./traffic-schema.ts";

export const MAX_MMES = 64;
export const MAX_GATEWAYS = 32;

const links = section({
  delay: duration.optional().describe("Added to every hop: 1ms in sim, nothing live."),
  delays: delaysSchema.optional().describe("By interface, in place of delay. The radio has none otherwise."),
  jitter: duration.default(0).describe("Up to this much more, at random."),
  loss: probability.default(0).describe("The chance that a UDP message is lost."),
  duplication: probability.default(0).describe("The chance that a UDP message arrives twice."),
  reordering: probability.default(0).describe("The chance that a UDP message is held back for up to 50ms."),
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
  plmn: plmn.default(TEST_PLMN).describe("The MCC and the MNC, with which generated IMSIs begin too."),
  tac: wholeNumber(1, MAX_TAC).default(1).describe("The first tracking area. The others count on from it."),
});

const instances = wholeNumber(1, MAX_MMES);

export const mmeSchema = section({
  instances: instances.optional().describe("The size of the pool: one, or all that --cluster has."),
  serviceTime: positiveDuration.optional().describe("Emulated work for each procedure."),
  maxAttaches: wholeNumber(1, 1_000_000).default(2048).describe("How many attaches an MME works on at once."),
  overload: oneOf("standard", "window", "back-off", "none")
    .default("standard")
    .describe(
      "Against a flood of attaches: Overload Start, a window of attaches in each cell, T3346 alone, or nothing.",
    ),
  batching: duration.optional().describe("How long an attach may wait to share a wake-up with others."),
  ciphering: oneOf("EEA2", "EEA0").default("EEA2").describe("How NAS is ciphered: with AES, or not at all."),
  acceptCombined: flag
    .default(false)
    .describe("Accepts a combined attach as such, though there is no voice or SMS."),
  changes: listOf(section({ at: duration, instances }))
    .default([])
    .describe("The size of the pool from each time on."),
});

const gateways = section({
  instances: wholeNumber(1, MAX_GATEWAYS).optional().describe("How many: one, or all that --cluster has."),
});

export const coreSchema = section({
  maxTunnels: wholeNumber(1).optional().describe("The most tunnels that may be open at once."),
  pagingRetries: wholeNumber(0, 100).default(2).describe("How often the MME pages again."),
  bufferWhileAsleep: flag
    .optional()
    .describe("The SGW holds downlink data for a device in PSM; by default, only in a fleet with an app."),
  addressPool: text
    .refine(
      (cidr) => parseCidr(cidr) !== undefined,
      "must be an IPv4 block such as 10.0.0.0/8, no smaller than /30",
    )
    .default("10.0.0.0/8")
    .describe("The addresses, of which each PGW has an equal part."),
  nat: section({
    timeout: positiveDuration.default(120).describe("How long a binding outlives its last uplink packet."),
  })
    .prefault({})
    .describe("The PGW's NAT, for fleets with an app."),
  mme: mmeSchema.prefault({}),
  sgw: gateways.optional().describe("A session gets the SGW of the cell where it attaches."),
  pgw: gateways.optional().describe("A session gets a PGW by its IMSI."),
  processing: processingSchema.optional().describe("By role: the time that it takes over each message."),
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
  version: z.literal(1, { error: "must be 1, the only scenario format that this epclab reads" }),
  duration: positiveDuration.optional().describe("The run ends then at the latest."),
  speed: numberBetween(0.001, 100_000).default(1).describe("Scenario seconds per wall second, live only."),
  cells: wholeNumber(1, 10_000).default(1).describe("The number of eNBs."),
  cellsPerArea: wholeNumber(1, 10_000).default(4).describe("Cells in one tracking area."),
  network: network.prefault({}),
  radio: radioSchema.prefault({}),
  links: links.prefault({}),
  core: coreSchema.prefault({}),
  fleets: fleetsOf(fleetSchema),
  faults: listOf(faultSchema)
    .default([])
    .describe("Restarts, bad links, slow nodes, blackouts and orders to attach again."),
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
