import { EDRX_CYCLES, EDRX_WINDOWS, NB_IOT_EDRX_CYCLES, NB_IOT_EDRX_WINDOWS } from "../proto/3gpp/edrx.ts";
import type { Rat } from "../proto/rat.ts";
import { positiveDuration, section } from "./fields.ts";

/** So that 43.69m stands for 2,621.44 s. */
const TOLERANCE = 0.005;

// The cycle of 5.12 s has no window, and is plain DRX.
const WIDEBAND = { cycle: EDRX_CYCLES.slice(1), window: EDRX_WINDOWS };
const NB_IOT = { cycle: NB_IOT_EDRX_CYCLES, window: NB_IOT_EDRX_WINDOWS };
type Key = keyof typeof WIDEBAND;

/** Windows are found by counting frames, so unlike a timer these cannot take any length. */
function among(key: Key) {
  const values = [...new Set([...WIDEBAND[key], ...NB_IOT[key]])].sort((a, b) => a - b);
  const match = (seconds: number) => values.find((value) => Math.abs(seconds / value - 1) < TOLERANCE);
  return positiveDuration
    .refine(
      (seconds) => match(seconds) !== undefined,
      `must be one of the standard's: ${values.join("s, ")}s`,
    )
    .transform((seconds) => match(seconds) ?? seconds);
}

export const edrxSchema = section({
  cycle: among("cycle").describe(
    "The length of the eDRX cycle, which has one paging time window. It must be one of the standard's " +
      "values for the fleet's radio.",
  ),
  window: among("window")
    .default(2.56)
    .describe(
      "The length of the paging time window, in which the device listens for pages. It must be one of " +
        "the standard's values too.",
    ),
}).refine(({ cycle, window }) => window <= cycle, {
  path: ["window"],
  error: "cannot be longer than the cycle",
});

/** The schema takes the values of either radio. This finds one that `rat` does not have. */
export function edrxProblem(rat: Rat, edrx: Record<Key, number>): { key: Key; message: string } | undefined {
  const values = rat === "nb-iot" ? NB_IOT : WIDEBAND;
  const key = (["cycle", "window"] as const).find((each) => !values[each].includes(edrx[each]));
  return key && { key, message: `must be one of the standard's on ${rat}: ${values[key].join("s, ")}s` };
}
