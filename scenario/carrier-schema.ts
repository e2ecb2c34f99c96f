// The settings of NB-IoT and LTE-M. docs/explanation/radios.md has the sources of the defaults.
import type { z } from "zod";
import { type LinkDefaults, linkKeys, NB_IOT_LINKS } from "./energy-schema.ts";
import { duration, numberBetween, positiveDuration, section, wholeNumber } from "./fields.ts";

/** What the standard fixes: TS 36.211 and TS 36.213. Rates are bits a second, and times seconds. */
export const CARRIER_FACTS = {
  "nb-iot": {
    peak: 250_000,
    /** The subcarriers that a device can be given, and how many of them a preamble takes. */
    widths: [12, 6, 3, 1],
    preambleWidth: (preambles: number) => preambles / 4,
    mostPreambles: 48,
    blockBits: { up: 1000, down: 680 },
    /** From a grant to its block, from a downlink block to its acknowledgement, and from sending to listening. */
    gaps: { up: 0.008, down: 0.004, acknowledgement: 0.012, turn: 0.003 },
    pagingCycles: [1.28, 2.56, 5.12, 10.24],
    mostRepetitions: 2048,
  },
  "lte-m": {
    peak: 1_000_000,
    /** In resource blocks. */
    widths: [6, 5, 4, 3, 2, 1],
    preambleWidth: () => 6,
    mostPreambles: 64,
    blockBits: { up: 1000, down: 1000 },
    gaps: { up: 0.003, down: 0.001, acknowledgement: 0.003, turn: 0.003 },
    pagingCycles: [0.32, 0.64, 1.28, 2.56],
    mostRepetitions: 256,
  },
} as const;

export type ScheduledRat = keyof typeof CARRIER_FACTS;

function coverageClass(
  rat: ScheduledRat,
  link: LinkDefaults,
  acknowledgement: number,
  rachPeriod: number,
  preambles: number,
) {
  const { peak, mostPreambles } = CARRIER_FACTS[rat];
  return section({
    ...linkKeys(link, peak),
    acknowledgement: duration
      .default(acknowledgement)
      .describe("The time that a device takes to transmit its acknowledgement of a downlink block."),
    rachPeriod: positiveDuration
      .default(rachPeriod)
      .describe("The time between the random-access slots of this coverage class."),
    preambles: wholeNumber(1, mostPreambles)
      .default(preambles)
      .describe("The number of preambles that devices choose from in a random-access slot of this class."),
    earlyPreambles: wholeNumber(1, mostPreambles)
      .default(preambles)
      .describe(
        "The number of further preambles that a slot has for early data, if any fleet uses `earlyData`.",
      ),
  }).prefault({});
}

type Defaults = Record<
  "broadcast" | "pagingCycle" | "responseWindow" | "contentionTimer" | "backoff" | "overloadBackoff" | "t300",
  number
>;

function sharedKeys(rat: ScheduledRat, defaults: Defaults) {
  const cycles: readonly number[] = CARRIER_FACTS[rat].pagingCycles;
  return {
    broadcast: numberBetween(0, 0.9)
      .default(defaults.broadcast)
      .describe(
        "The share of the first carrier's downlink that synchronisation and system information take.",
      ),
    pagingCycle: positiveDuration
      .refine((seconds) => cycles.includes(seconds), `must be one of the standard's: ${cycles.join("s, ")}s`)
      .default(defaults.pagingCycle)
      .describe(
        "The DRX cycle: the time from one of a device's paging occasions to its next. It must be one of " +
          "the standard's values.",
      ),
    pagingOccasions: wholeNumber(1, 1024)
      .default(16)
      .describe(
        "The number of paging occasions in a paging cycle. Each holds `radio.pagingRecords` records.",
      ),
    attempts: wholeNumber(1, 200)
      .default(10)
      .describe(
        "The number of preambles that a device sends in one coverage class before it tries the next " +
          "class.",
      ),
    responseWindow: positiveDuration
      .default(defaults.responseWindow)
      .describe(
        "How long the response to a preamble may wait for room on the downlink, before the device tries again.",
      ),
    contentionTimer: positiveDuration
      .default(defaults.contentionTimer)
      .describe(
        "How long a device waits for room to send its connection request, and then again for the answer.",
      ),
    backoff: duration
      .default(defaults.backoff)
      .describe(
        "After a failed preamble, a device waits for a uniformly random time of up to this long before it " +
          "sends the next.",
      ),
    overloadBackoff: duration
      .default(defaults.overloadBackoff)
      .describe(
        "The longest wait before the next preamble, in place of `backoff`, when the downlink is too full " +
          "for the cell to respond.",
      ),
    earlyDataBits: wholeNumber(328, 1000)
      .default(1000)
      .describe("The size of the largest block of early data, in bits."),
    t300: positiveDuration
      .default(defaults.t300)
      .describe("The timer T300. A device sends no further preamble once its access has lasted this long."),
  };
}

export const nbIotSchema = section({
  carriers: wholeNumber(1, 16).default(1).describe("The number of 180 kHz carriers in each cell."),
  ...sharedKeys("nb-iot", {
    broadcast: 0.3,
    pagingCycle: 2.56,
    responseWindow: 1.28,
    contentionTimer: 10.24,
    backoff: 1.024,
    overloadBackoff: 16.384,
    t300: 60,
  }),
  coverage: section({
    normal: coverageClass("nb-iot", NB_IOT_LINKS.normal, 0.002, 0.32, 12),
    robust: coverageClass("nb-iot", NB_IOT_LINKS.robust, 0.008, 0.64, 12),
    extreme: coverageClass("nb-iot", NB_IOT_LINKS.extreme, 0.064, 2.56, 12),
  }).prefault({}),
});

export const lteMSchema = section({
  narrowbands: wholeNumber(1, 16)
    .default(1)
    .describe("The number of narrowbands, of six resource blocks each, in each cell."),
  ...sharedKeys("lte-m", {
    broadcast: 0.1,
    pagingCycle: 1.28,
    responseWindow: 0.4,
    contentionTimer: 0.96,
    backoff: 0.24,
    overloadBackoff: 0.96,
    t300: 15,
  }),
  coverage: section({
    normal: coverageClass("lte-m", [50_000, 300_000, 0.001, 0.001, 0.05], 0.001, 0.02, 16),
    robust: coverageClass("lte-m", [3125, 20_000, 0.008, 0.016, 0.1], 0.008, 0.16, 16),
    extreme: coverageClass("lte-m", [312.5, 1400, 0.064, 0.256, 0.75], 0.032, 0.64, 16),
  }).prefault({}),
});

/** One of the two radios, as a cell runs it. A narrowband of LTE-M counts as a carrier. */
export type CarrierConfig = z.output<typeof nbIotSchema> &
  (typeof CARRIER_FACTS)[ScheduledRat] & { rat: ScheduledRat; hasEarlyData?: boolean };
export type ClassConfig = CarrierConfig["coverage"]["normal"];

/** All that one slot of a class has. */
export function preamblesOf(
  { hasEarlyData }: CarrierConfig,
  { preambles, earlyPreambles }: ClassConfig,
): number {
  return preambles + (hasEarlyData ? earlyPreambles : 0);
}

/** The share of a carrier's uplink that the slots of random access take. */
export function rachShare(carrier: CarrierConfig): number {
  const { coverage, widths, preambleWidth } = carrier;
  const shareOf = (one: ClassConfig) =>
    (one.preamble / one.rachPeriod) * (preambleWidth(preamblesOf(carrier, one)) / widths[0]);
  return Object.values(coverage).reduce((sum, one) => sum + shareOf(one), 0);
}
