import {
  listOf,
  MAX_MMES,
  numberBetween,
  oneOf,
  positiveDuration,
  type RunDraft,
  section,
  type z,
} from "epclab/mechanism";
import { type Work, workPerReport } from "./work-per-report.ts";

export const AUTOSCALE = section({
  targetP99: positiveDuration.describe(
    "The target for the 99th percentile of the delay. The smallest step whose predicted delay meets " +
      "the target is chosen.",
  ),
  steps: listOf(numberBetween(0.01, 1000))
    .min(1, "needs at least one step")
    .describe(
      "The sizes to choose from, such as `[1, 2, 2.5]`. They are multiples of the speed, or numbers of " +
        "MMEs with `by: instances`.",
    ),
  by: oneOf("capacity", "instances", "core")
    .default("capacity")
    .describe(
      "What is scaled. `capacity` makes each MME faster, `instances` changes the number of MMEs, and " +
        "`core` makes every node of the core faster.",
    ),
}).describe(
  "Scales the MME with its load during the run. It needs `core.mme.serviceTime` or " +
    "`core.processing.mme.control`. By default there is no such scaling.",
);

export interface Sizing extends Work {
  autoscale: z.output<typeof AUTOSCALE> | undefined;
}

/** The delay model holds for any MME that takes time. */
export function prepareRun({ scenario, pool, problem }: RunDraft): Sizing | undefined {
  const mme: typeof scenario.core.mme & Partial<Pick<Sizing, "autoscale">> = scenario.core.mme;
  const { autoscale, changes } = mme;
  const work = workPerReport(scenario.core);
  const path = ["core", "mme", "autoscale"];
  if (!work) {
    if (autoscale)
      throw problem(path, "needs core.mme.serviceTime or core.processing.mme.control to predict delays from");
    return undefined;
  }
  if (autoscale) pool.watched = true;
  if (autoscale?.by === "instances") {
    const { steps } = autoscale;
    if (changes.length > 0) throw problem(path, "by instances cannot go with core.mme.changes");
    if (!steps.every((step) => Number.isInteger(step) && step <= MAX_MMES))
      throw problem([...path, "steps"], `must be whole numbers up to ${MAX_MMES} when scaling by instances`);
    pool.initial ??= Math.min(...steps);
    pool.largest = Math.max(pool.largest, ...steps);
    pool.elastic = true;
  }
  return { ...work, autoscale };
}
