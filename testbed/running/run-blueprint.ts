import { deviceCount } from "../../scenario/blueprint/devices.ts";
import type { Blueprint } from "../../scenario/blueprint/types.ts";
import { InputError } from "../../scenario/input/input-error.ts";
import type { Result, RunOutcome } from "../results/types.ts";
import type { ConductOptions } from "../run/conduct-run.ts";
import { provenance } from "../version.ts";
import type { EventPart } from "./event-part.ts";
import { withEventPart } from "./event-part.ts";
import { endsTheSeeds, simulateAll } from "./sim-pool.ts";
import { simulate, unlessNeverBegun } from "./simulate.ts";
import { s1Of, type WireOptions } from "./wiring.ts";

export interface RunOptions extends WireOptions {
  /** `live` by default. */
  mode?: "live" | "sim" | undefined;
  /** The first seed; 1 by default. */
  seed?: number | undefined;
  /** How many seeds in a row. */
  runs?: number | undefined;
  /** Live: the URL of a running cluster, and its token. Without it, each run starts its own. */
  cluster?: string | undefined;
  token?: string | undefined;
  /** Live: processes for the load generator. */
  workers?: number | undefined;
  /** Live: the bytes that each UDP socket asks the system for. A running cluster's nodes keep their own. */
  socketBuffer?: number | undefined;
  /** Abandons the runs, and throws. */
  signal?: AbortSignal | undefined;
  /** Ends the runs where they stand, as Ctrl-C does. The result has what had begun, and is marked `interrupted`. */
  interrupt?: AbortSignal | undefined;
}

/** What watches a run besides its result. Several simulations give only `onOutcome` and `series`. */
export type Observers = Pick<
  ConductOptions,
  "series" | "onSnapshot" | "tracedImsis" | "onTrace" | "onFrame"
> & {
  onOutcome?: (outcome: RunOutcome) => void;
  onNotice?: (text: string) => void;
  /** Where the records of the run with that seed go. */
  eventPart?: ((seed: number) => EventPart) | undefined;
};

/** From this size on, a thread's larger young generation saves more than its start costs. */
const DEVICES_FOR_A_THREAD = 20_000;

function isWorthAThread({ fleets }: Blueprint, { tracedImsis, onFrame }: Observers): boolean {
  return !tracedImsis && !onFrame && deviceCount(fleets) >= DEVICES_FOR_A_THREAD;
}

export async function runBlueprint(blueprint: Blueprint, options: RunOptions, observers: Observers = {}) {
  const {
    mode = "live",
    seed: first = 1,
    runs = 1,
    cluster,
    token,
    workers = 1,
    socketBuffer,
    signal,
    interrupt,
  } = options;
  if (mode === "sim" && cluster)
    throw new InputError("--cluster is for live runs, and cannot go with --mode sim");
  const s1 = mode === "sim" ? "tcp" : s1Of(blueprint, options);
  const seeds = Array.from({ length: runs }, (_, i) => first + i);
  const outcomes: RunOutcome[] = [];
  if (mode === "sim" && (runs > 1 || isWorthAThread(blueprint, observers))) {
    const { series, onOutcome, onSnapshot } = observers;
    const watched = runs === 1 && onSnapshot !== undefined;
    const jobs = seeds.map((seed) => ({
      blueprint,
      seed,
      series,
      watched,
      events: observers.eventPart?.(seed),
    }));
    outcomes.push(...(await simulateAll(jobs, { onOutcome, onSnapshot, signal, interrupt })));
  } else {
    for (const seed of seeds) {
      const running = () =>
        withEventPart(observers.eventPart?.(seed), blueprint, (recorded, observer) => {
          const conduct = { ...observers, ...observer, seed, s1, interrupt };
          return mode === "sim"
            ? simulate(recorded, conduct, signal)
            : import("./run-live.ts").then(({ runLive }) =>
                runLive(recorded, { ...conduct, cluster, token, workers, socketBuffer }, signal),
              );
        });
      const outcome = await unlessNeverBegun(running, interrupt);
      if (!outcome) break;
      outcomes.push(outcome);
      observers.onOutcome?.(outcome);
      if (endsTheSeeds(blueprint, outcome)) break;
    }
  }
  const result: Result = {
    version: 1,
    ...provenance(),
    scenario: blueprint.name,
    mode,
    wire: blueprint.wire,
    ...(((outcomes.length < runs && !outcomes.some((one) => endsTheSeeds(blueprint, one))) ||
      outcomes.some(({ result }) => result.interrupted)) && {
      interrupted: true,
    }),
    runs: outcomes.map((outcome) => outcome.result),
  };
  return { result, outcomes };
}
