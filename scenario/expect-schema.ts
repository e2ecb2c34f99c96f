import { z } from "zod";
import { parseBound } from "./bound.ts";

function error({ input }: { input?: unknown }): string {
  const nested = typeof input === "object" && input !== null && !Array.isArray(input);
  return nested
    ? 'must be one dotted key with its bound, as in core.peakTunnels: "<= 28"'
    : `must be a bound in quotes, such as "< 20ms", ">= 100", "== 0" or "10..20", not ${JSON.stringify(input)}`;
}

const bound = z
  .union([z.string(), z.number()], { error })
  .refine((written) => parseBound(String(written)) !== undefined, { error })
  .transform((written) => String(written).trim());

export const expectSchema = z
  .record(z.string().min(1), bound, { error: "must map result keys to bounds" })
  .describe(
    'Bounds that result keys must meet, such as `{core.peakTunnels: "<= 28"}`. If a run misses a ' +
      "bound, the exit status is 3.",
  );
