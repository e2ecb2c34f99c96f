import { setImmediate as nextTurn } from "node:timers/promises";
import type { Blueprint } from "../../loadgen/blueprint/types.ts";
import type { RunOutcome } from "../../loadgen/results/types.ts";
import { type ConductOptions, conductRun } from "../../loadgen/run/conduct-run.ts";
import { initialPool } from "../../loadgen/scenario/pool-size.ts";
import { toPromise } from "../../runtime/procedure.ts";
import { SimCluster } from "../hosts/sim-cluster.ts";

/** Between these the event loop gets a turn, for signals and output. */
const STEPS_PER_TURN = 20_000;

/** One run on the virtual clock, in this thread. */
export async function simulate(
  blueprint: Blueprint,
  options: ConductOptions,
  signal?: AbortSignal,
): Promise<RunOutcome> {
  const cluster = await SimCluster.create(initialPool(blueprint.scenario) ?? 1);
  const outcome = conductRun(cluster, blueprint, options);
  const { timeline } = cluster.simulation;
  for (let steps = 1; !outcome.settled; steps++) {
    if (!timeline.step()) throw new Error("the simulation stopped before the run ended");
    if (steps % STEPS_PER_TURN === 0) await nextTurn(undefined, { signal });
  }
  return toPromise(outcome);
}
