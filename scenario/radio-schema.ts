import { z } from "zod";
import type { Rat } from "../proto/rat.ts";
import type { CarrierConfig } from "./carrier-schema.ts";
import { CARRIER_FACTS, lteMSchema, nbIotSchema } from "./carrier-schema.ts";
import { linksByCoverage } from "./energy-schema.ts";
import {
  duration,
  flag,
  listOf,
  oneOf,
  positiveDuration,
  probability,
  section,
  wholeNumber,
} from "./fields.ts";

const inForce = {
  start: duration.default(0).describe("The time at which the barring comes into force."),
  until: positiveDuration
    .optional()
    .describe("The time at which the barring is lifted. By default it lasts until the run ends."),
};

const barring = section({
  factor: probability.describe(
    "The chance that a device passes the barring check and may begin its random access.",
  ),
  time: positiveDuration
    .default(4)
    .describe("A barred device waits 0.7 to 1.3 times this long, and then tries the check again."),
  signalling: flag
    .default(true)
    .describe("Whether the barring applies to attaches, updates and detaches as well as to data."),
  ...inForce,
}).refine(({ factor, until }) => factor > 0 || until !== undefined, {
  path: ["factor"],
  error: "of 0 bars every device for ever; raise it, or give an until",
});

const extendedBarring = section({
  open: wholeNumber(0, 9).default(1).describe("How many of the ten access classes are let in at a time."),
  every: positiveDuration
    .default(2.56)
    .describe("How long the open access classes keep their turn before the next ones are let in."),
  ...inForce,
}).refine(({ open, until }) => open > 0 || until !== undefined, {
  path: ["open"],
  error: "of 0 bars every delay-tolerant device for ever; raise it, or give an until",
});

/** The keys from `pagingOccasions` to `transmissions` describe the `contention` model. */
export const radioSchema = section({
  model: oneOf("ideal", "contention")
    .default("ideal")
    .describe(
      "The model of the LTE radio. With `contention`, paging and random access have limited capacity, " +
        "and with `ideal` they have no limits.",
    ),
  accessFailure: probability
    .default(0)
    .describe("The chance that a device's attempt to access its cell fails."),
  barring: z
    .union([barring, listOf(barring)])
    .optional()
    .describe(
      "Access class barring, such as `{factor: 0.5, time: 4s}`, or a list of such steps in order of " +
        "time. By default no device is barred.",
    ),
  extendedBarring: z
    .union([extendedBarring, listOf(extendedBarring)])
    .optional()
    .describe(
      "Extended access barring, which applies only to delay-tolerant devices, or a list of such steps " +
        "in order of time. By default there is none.",
    ),
  coverage: linksByCoverage
    .prefault({})
    .describe("The bit rates and times of each coverage class on LTE. The defaults are those of NB-IoT."),
  pagingCycle: positiveDuration
    .refine((seconds) => seconds >= 0.01 && seconds <= 10.24, "must be from 10ms to 10.24s")
    .default(0.64)
    .describe("The DRX cycle: the time from one of a device's paging occasions to its next."),
  pagingOccasions: wholeNumber(1, 1024)
    .default(64)
    .describe("The number of paging occasions in a paging cycle."),
  pagingRecords: wholeNumber(1, 1024)
    .default(16)
    .describe(
      "The number of device identities or group prefixes that fit in one paging occasion. Further pages " +
        "wait for the next cycle.",
    ),
  pagingTries: wholeNumber(1, 100)
    .default(3)
    .describe("A page is dropped when it has found no room in this many paging occasions."),
  rachSlot: positiveDuration.default(0.005).describe("The time between random-access slots."),
  preambles: wholeNumber(1, 1024)
    .default(54)
    .describe("The number of preambles that devices choose from in a random-access slot."),
  responses: wholeNumber(1, 1024)
    .default(15)
    .describe("The number of preambles that a cell can answer in one random-access slot."),
  backoffSlots: wholeNumber(1, 10_000)
    .default(12)
    .describe("A device whose preamble was not answered tries again between 1 and this many slots later."),
  retry: section({
    after: duration.describe(
      "How long a device waits for a response before it takes its preamble to have failed.",
    ),
    within: duration.describe("The device then backs off for a uniformly random time of up to this long."),
  })
    .optional()
    .describe(
      "When a device tries again after a failed preamble, given as times. By default `backoffSlots` " +
        "decides instead.",
    ),
  collision: oneOf("capture", "destructive")
    .default("capture")
    .describe(
      "What happens when several devices choose the same preamble. With `capture` a random one of them " +
        "wins, and with `destructive` none does.",
    ),
  detection: oneOf("certain", "ramping")
    .default("certain")
    .describe(
      "How reliably a cell detects preambles. With `certain` it detects all, and with `ramping` it " +
        "detects the i-th preamble of an access with chance 1 - exp(-i).",
    ),
  transmissions: wholeNumber(1, 200)
    .default(10)
    .describe("The most preambles that a device sends before its access fails."),
  nbIot: nbIotSchema
    .prefault({})
    .describe("The carriers, random access and coverage classes for fleets with `rat: nb-iot`."),
  lteM: lteMSchema
    .prefault({})
    .describe("The narrowbands, random access and coverage classes for fleets with `rat: lte-m`."),
});

export type RadioConfig = z.output<typeof radioSchema>;
export type ExtendedBarring = z.output<typeof extendedBarring>;

/** In order of time. One that is no list is its only step. */
export function barringSteps<Step extends object>(given: Step | Step[] | undefined): Step[] {
  return Array.isArray(given) ? given : given ? [given] : [];
}

/** Undefined for LTE, whose messages take no room on a carrier. */
export function carrierOf({ nbIot, lteM }: RadioConfig, rat: Rat): CarrierConfig | undefined {
  if (rat === "lte") return undefined;
  const settings = rat === "nb-iot" ? nbIot : { ...lteM, carriers: lteM.narrowbands };
  return { ...settings, ...CARRIER_FACTS[rat], rat };
}

/** Any radio in the terms of the `contention` model. Its random access is that of the best coverage class. */
export function radioOf(radio: RadioConfig, rat: Rat): RadioConfig {
  const carrier = carrierOf(radio, rat);
  if (!carrier) return radio;
  const { coverage, pagingCycle, pagingOccasions, attempts, responseWindow, backoff, carriers } = carrier;
  const { rachPeriod, preambles } = coverage.normal;
  return {
    ...radio,
    model: "contention",
    coverage,
    pagingCycle,
    pagingOccasions,
    rachSlot: rachPeriod / carriers,
    preambles,
    responses: preambles,
    retry: { after: responseWindow, within: backoff },
    transmissions: attempts,
  };
}
