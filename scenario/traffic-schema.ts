import { z } from "zod";
import {
  byKind,
  duration,
  numberBetween,
  oneOf,
  positiveDuration,
  section,
  text,
  wholeNumber,
} from "./fields.ts";
import { DATE_ORDERS } from "./input/date-cell.ts";
import { MAX_REPORT_BYTES } from "./input/trace-format.ts";

const size = wholeNumber(0, MAX_REPORT_BYTES);

const sizes = section({
  min: size.describe("The smallest size of a report, in bytes."),
  max: size.describe("The largest size of a report, in bytes."),
  pareto: numberBetween(0.1, 100)
    .optional()
    .describe(
      "The shape parameter of a Pareto distribution that starts at `min` and is cut off at `max`. By " +
        "default sizes are uniform between `min` and `max`.",
    ),
})
  .refine(({ min, max }) => min <= max, { path: ["max"], error: "cannot be less than min" })
  .refine(({ min, pareto }) => min > 0 || !pareto, {
    path: ["min"],
    error: "must be at least 1 with pareto",
  });
export type Sizes = z.output<typeof sizes>;

const common = {
  start: z
    .union([duration, z.literal("attach")])
    .default(0)
    .describe(
      "The time at which the traffic begins. With `attach`, each device's traffic counts from its own " +
        "first attach.",
    ),
  bytes: z
    .union([size, sizes])
    .default(100)
    .describe("The size of a report in bytes, or a distribution of sizes such as `{min: 20, max: 200}`."),
  airtime: duration.optional().describe("How long a report is on the air. The default is 0s."),
  deadline: positiveDuration
    .optional()
    .describe(
      "A report fails if it has not been sent this long after it fell due. By default there is no " +
        "deadline.",
    ),
};
const period = positiveDuration.describe(
  "The time from the start of one cycle to the start of the next. `polled` traffic needs it only " +
    "for more than one cycle.",
);
const cycles = wholeNumber(1)
  .optional()
  .describe(
    "The number of reports for each device, or their mean with `poisson`. By default reports go on " +
      "until the run ends.",
  );
const rate = numberBetween(0, 10_000_000).default(0);

export const trafficSchema = byKind(
  section({
    kind: z.literal("periodic"),
    ...common,
    period,
    cycles,
    spread: duration
      .default(0)
      .describe(
        "Each device's reports are shifted by a fixed random offset of up to this long. With 0s, all " +
          "devices report together.",
      ),
  }),
  section({
    kind: z.literal("poisson"),
    ...common,
    cycles,
    uplinkRate: rate.describe(
      "The number of reports a second that the whole fleet sends without being asked.",
    ),
    downlinkRate: rate.describe(
      "The number of requests a second that the MTC server sends to the whole fleet. Each request asks " +
        "a device for a report.",
    ),
  }),
  section({ kind: z.literal("triggered"), ...common, period, cycles }),
  section({
    kind: z.literal("polled"),
    ...common,
    within: duration
      .default(0)
      .describe("The requests of one round, one for each device, are spread evenly over this time."),
    order: oneOf("sequential", "shuffled", "shuffled-once")
      .default("sequential")
      .describe(
        "The order in which the server asks the devices. `shuffled` draws a new order for each round, and " +
          "`shuffled-once` keeps the first order that it draws.",
      ),
    period: period.optional(),
    cycles: wholeNumber(1).default(1).describe("The number of rounds of requests."),
  }),
  section({
    kind: z.literal("alarm"),
    ...common,
    period,
    cycles: cycles.describe("The number of periods. By default the traffic goes on until the run ends."),
    groupSize: wholeNumber(1)
      .default(50)
      .describe("The number of devices in a group. The devices of a group share a time offset and a cell."),
  }),
  section({
    kind: z.literal("burst"),
    ...common,
    within: duration
      .default(10)
      .describe("Each device sends one report, at a random time within this long after `start`."),
    shape: oneOf("beta", "uniform")
      .default("beta")
      .describe("The distribution of the reports' times: `beta` for Beta(3,4), or `uniform`."),
  }),
  section({
    kind: z.literal("trace"),
    ...common,
    file: text.describe(
      "The path of a CSV file with one report in each row. It has the columns `time` and `device`, and " +
        "optionally `bytes`.",
    ),
    columns: section({
      time: text.optional().describe("The heading of the column that holds the times."),
      date: text
        .optional()
        .describe(
          "The heading of the column that holds the dates, if they are separate from the times of day.",
        ),
      device: text.optional().describe("The heading of the column that names the devices."),
      bytes: z
        .union([text, z.literal(false)], { error: "must be a heading, or false" })
        .optional()
        .describe(
          "The heading of the column that holds the sizes. With `false`, every report has the size " +
            "`traffic.bytes`.",
        ),
    })
      .optional()
      .describe(
        "The headings of the file's columns. By default the columns are recognised by their usual " +
          "headings.",
      ),
    dateOrder: oneOf(...DATE_ORDERS)
      .optional()
      .describe(
        "How to read an ambiguous date such as 03/04/2024. By default such a date is refused, unless " +
          "another row settles the order.",
      ),
  }),
);

/** The keys of every kind of traffic that a mechanism brings. */
export const OWN_TRAFFIC_KEYS = { ...common, cycles };

type Written = { start: number | "attach"; bytes: number | Sizes };

/** With `start` and `bytes` as numbers, whatever was written. */
type Settled<Keys> = Keys extends Written
  ? Omit<Keys, keyof Written> & {
      start: number;
      /** The times count from each device's first attach. */
      fromAttach?: true;
      /** The largest, where there are `sizes`. */
      bytes: number;
      sizes?: Sizes;
    }
  : never;

export function settledTraffic<Keys extends object>(traffic: Keys): Settled<Keys> {
  const { start, bytes } = traffic as Written;
  return {
    ...traffic,
    ...(start === "attach" && { start: 0, fromAttach: true }),
    ...(typeof bytes === "object" && { bytes: bytes.max, sizes: bytes }),
  } as unknown as Settled<Keys>;
}

/** Its `kind` may be any text. One literal stands for them all, so that the standard kinds can be told apart. */
export type OwnTraffic = { kind: "(a mechanism's own)" } & Settled<
  z.output<z.ZodObject<typeof OWN_TRAFFIC_KEYS>>
>;

export type Traffic = Settled<z.output<typeof trafficSchema>> | OwnTraffic;
export type TrafficOf<Kind extends Traffic["kind"]> = Extract<Traffic, { kind: Kind }>;
