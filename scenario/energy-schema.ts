// The keys that decide how long a battery lasts. docs/explanation/energy.md has the sources of the defaults.
import { z } from "zod";
import { duration, numberBetween, probability, section } from "./fields.ts";

/** Read in the unit whose factor is 1. */
function quantity(units: Record<string, number>, example: string) {
  const names = Object.keys(units);
  const pattern = new RegExp(`^(\\d+(?:\\.\\d+)?) ?(${names.join("|")})$`);
  const error = ({ input }: { input?: unknown }) =>
    `must be an amount such as ${example}, in one of ${names.join(", ")}, not ${JSON.stringify(input)}`;
  return z
    .string({ error })
    .regex(pattern, { error })
    .transform((text) => {
      const [, amount, unit = ""] = pattern.exec(text) ?? [];
      return Number(amount) * (units[unit] ?? Number.NaN);
    });
}

const watts = quantity({ W: 1, mW: 1e-3, uW: 1e-6, µW: 1e-6 }, "90mW");
const joules = quantity({ Wh: 3600, mWh: 3.6, J: 1, kJ: 1000 }, "5Wh");

export const batterySchema = section({
  capacity: joules
    .refine((amount) => amount > 0, "must be more than nothing")
    .prefault("5Wh")
    .describe(
      "The energy that the battery holds, in Wh, mWh, J or kJ. The battery does not discharge by " +
        "itself.",
    ),
  transmit: watts.prefault("545mW").describe("The power that a device draws while it transmits."),
  receive: watts.prefault("90mW").describe("The power that a device draws while it receives."),
  idle: watts.prefault("3mW").describe("The power that a device draws while it is awake with its radio off."),
  sleep: watts
    .prefault("0.015mW")
    .describe("The power that a device draws in PSM, and between the windows of eDRX."),
});

/** Joules and watts. */
export type Battery = z.output<typeof batterySchema>;

export const COVERAGE_CLASSES = ["normal", "robust", "extreme"] as const;
export type CoverageClass = (typeof COVERAGE_CLASSES)[number];

const share = (loss: number) =>
  probability
    .default(0)
    .describe(`The share of the fleet's devices that have a coupling loss of ${loss} dB.`);

export const coverageSchema = section({ normal: share(144), robust: share(154), extreme: share(164) }).refine(
  ({ normal, robust, extreme }) => Math.abs(normal + robust + extreme - 1) < 0.011,
  "must be shares that add up to 1",
);

/** Two rates in bits a second, and three times in seconds. */
export type LinkDefaults = readonly [
  uplink: number,
  downlink: number,
  preamble: number,
  control: number,
  synchronisation: number,
];

export function linkKeys([uplink, downlink, preamble, control, synchronisation]: LinkDefaults, peak: number) {
  return {
    uplink: numberBetween(1, peak)
      .default(uplink)
      .describe("The bit rate at which a device of this coverage class transmits, in bits a second."),
    downlink: numberBetween(1, peak)
      .default(downlink)
      .describe("The bit rate at which a device of this coverage class receives, in bits a second."),
    preamble: duration.default(preamble).describe("How long a preamble lasts, including its repetitions."),
    control: duration
      .default(control)
      .describe("The time that a device takes to read the control channel once, for a grant or a page."),
    synchronisation: duration
      .default(synchronisation)
      .describe("The time that a device takes to find its cell again after sleeping."),
  };
}

export const NB_IOT_LINKS = {
  normal: [50_000, 85_000, 0.0064, 0.002, 0.05],
  robust: [3125, 34_000, 0.0512, 0.032, 0.1],
  extreme: [312.5, 2656, 0.2048, 0.256, 0.75],
} as const;

const link = (name: CoverageClass) => section(linkKeys(NB_IOT_LINKS[name], 1e9)).prefault({});

export const linksByCoverage = section({
  normal: link("normal"),
  robust: link("robust"),
  extreme: link("extreme"),
});

/** What the radio costs a device of one coverage class. */
export type RadioLink = z.output<typeof linksByCoverage>[CoverageClass];
