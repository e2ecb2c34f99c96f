// What a comparison needs to plot a run as its own report does.

import { z } from "zod";
import { PROCEDURE_NAMES } from "../../loadgen/records/records.ts";
import type { RunOutcome } from "../../testbed/results/types.ts";

export const TIMELINES_FILE = "timelines.json";

const counts = z.array(z.number());
const bins = z.object({ width: z.number().positive(), indexes: counts, counts });
const timelines = z.record(z.string(), bins);

const schema = z.object({
  version: z.literal(1),
  /** The one that the report plots. */
  seed: z.number(),
  fleets: z.record(
    z.string(),
    z.object({
      attached: bins,
      reports: timelines,
      procedures: z.record(z.enum(PROCEDURE_NAMES), timelines.default({})),
      turnedAway: timelines,
      accessFailures: timelines,
    }),
  ),
  /** For each row of that seed's series. */
  highest: z.array(
    z.object({ contexts: z.number(), tunnels: z.number(), connections: z.number() }).nullable(),
  ),
});
export type SavedTimelines = z.infer<typeof schema>;

export function timelinesJson({ result: { seed }, timelines: fleets = {}, series }: RunOutcome): string {
  const saved: SavedTimelines = {
    version: 1,
    seed,
    fleets,
    highest: series.map(({ highest = null }) => highest),
  };
  return `${JSON.stringify(saved)}\n`;
}

export function parseTimelines(json: string): SavedTimelines {
  return schema.parse(JSON.parse(json));
}
