import { POOLED_ROLES } from "../../proto/topology.ts";
import { Clock } from "../../runtime/clock.ts";
import { all, Pending, type Procedure, spawn } from "../../runtime/procedure.ts";
import type { Blueprint } from "../../scenario/blueprint/types.ts";
import { needsScef } from "../../scenario/cross-checks.ts";
import { isCellFault } from "../../scenario/fault-schema.ts";
import { Controllers } from "../controller/controllers.ts";
import { EarlyMiss } from "../expectations/early-miss.ts";
import { assembleOutcome } from "../results/assemble.ts";
import type { RunOutcome, RunResult, Snapshot } from "../results/types.ts";
import { type Cluster, ClusterError } from "./cluster.ts";
import { detachAll, unlessInterrupted } from "./ending.ts";
import type { EventObserver } from "./event-router.ts";
import { Faults } from "./faults.ts";
import { InterimAudit } from "./interim-audit.ts";
import { MmePool } from "./mme-pool.ts";
import { Monitor, type Progress } from "./monitor.ts";
import { type RunOptions, Testbed } from "./testbed.ts";

export interface ConductOptions extends RunOptions, EventObserver {
  /** A rehearsal has gone before it. */
  warm?: boolean;
  /** Keep the time series. A live run always has one. */
  series?: boolean;
  /** Live: once the fleets are done, the run goes on for as long as this says so. */
  hold?: ((series: Snapshot[]) => boolean) | undefined;
  onSnapshot?: (progress: Progress) => void;
  /** Ends the run where it stands, with its figures so far. Before the clock starts, it fails the run instead. */
  interrupt?: AbortSignal | undefined;
}

/** One run of a scenario from set-up to audit. The same procedure serves live and in sim. */
export function conductRun(
  cluster: Cluster,
  blueprint: Blueprint,
  options: ConductOptions,
): Pending<RunOutcome> {
  const outcome = new Pending<RunOutcome>();
  const { interrupt } = options;
  let testbed: Testbed | undefined;
  const onInterrupt = () => {
    clock.timeline.catchUp();
    if (testbed?.started) testbed.finished.resolve();
    else fail(interrupt?.reason);
  };
  const stop = () => {
    interrupt?.removeEventListener("abort", onInterrupt);
    clock.stop();
  };
  const fail = (error: unknown) => {
    stop();
    outcome.fail(error);
  };
  const clock = new Clock(cluster.timeline(blueprint.scenario.speed), fail);
  cluster.onLoss = fail;
  function* run(): Procedure {
    interrupt?.throwIfAborted();
    interrupt?.addEventListener("abort", onInterrupt);
    testbed = new Testbed(cluster, blueprint, clock, options);
    const finished = yield* conduct(testbed, options, (procedure) => spawn(procedure, fail));
    stop();
    outcome.resolve(finished);
  }
  spawn(run(), fail);
  return outcome;
}

function* conduct(
  testbed: Testbed,
  options: ConductOptions,
  alongside: (procedure: Procedure) => void,
): Procedure<RunOutcome> {
  const { cluster, blueprint, clock } = testbed;
  const { scenario } = blueprint;
  checkSupervision(testbed);
  // Capacity over time comes from the readings too.
  const isSeriesUsed = Boolean(options.series || blueprint.pool.watched || blueprint.abortOnMiss);
  const monitor = new Monitor(testbed, isSeriesUsed);
  const faults = new Faults(testbed, monitor, alongside);
  const pool = new MmePool(testbed, monitor);
  const controllers = new Controllers(testbed, options.seed);
  const { onSnapshot } = options;
  const auditor = onSnapshot && new InterimAudit(testbed, monitor);

  yield* testbed.setUp();
  const startedAt = cluster.wallTime();
  const earlyMiss = blueprint.abortOnMiss ? new EarlyMiss(blueprint) : undefined;
  const onReading = (progress: Progress) => {
    onSnapshot?.(progress);
    if (!testbed.finished.settled) testbed.missed = earlyMiss?.review(progress);
    if (testbed.missed) testbed.finished.resolve();
  };
  if (isSeriesUsed || onSnapshot || cluster.mode === "live") alongside(monitor.watch(onReading, auditor));
  else alongside(monitor.followPeaks());
  if (onSnapshot && auditor && cluster.mode === "live") alongside(monitor.watchLag(onSnapshot, auditor));
  alongside(pool.manage());
  faults.schedule();
  controllers.start(alongside);
  if (scenario.duration !== undefined) clock.at(scenario.duration, () => testbed.finished.resolve());
  yield* testbed.finished;
  while (!options.interrupt?.aborted && options.hold?.(monitor.series)) yield* clock.sleep(1);

  const cutShort = options.interrupt?.aborted === true;
  const { finishedAt, standstills } = testbed.events;
  const endedAt = Math.max(finishedAt, clock.now, 0);
  const ending = endingOf(testbed, cutShort, endedAt);
  if (testbed.server) yield* testbed.call(testbed.server, "stopTraffic");
  yield* testbed.callGenerators("windDown", { atOnce: cutShort || testbed.pluginFault !== undefined });
  testbed.isOver = true;
  yield* controllers.end();
  yield* pool.end();
  const beforeDetach = yield* monitor.finish();
  const wallSeconds = (cluster.wallTime() - startedAt) / 1000;
  const last = monitor.series.at(-1);
  if (onSnapshot && last) onSnapshot({ ...(yield* monitor.progressAt(last, auditor)), last: true });

  yield* faults.end(endedAt);
  yield* all(testbed.members.map((member) => testbed.call(member, "stopTraffic")));
  const interrupted =
    cutShort ||
    (!testbed.pluginFault && !(yield* unlessInterrupted(detachAll(testbed, monitor), options.interrupt)));
  yield* monitor.datagrams.settle();
  const afterDetach = yield* monitor.read();
  for (const { handle } of cluster.generators) while (!(yield* handle.call("writeDevices")));
  const tallies = yield* testbed.callGenerators("tally");
  yield* testbed.callGenerators("end");
  yield* all(testbed.members.map((member) => testbed.call(member, "end")));

  const { seed } = options;
  const { mode } = cluster;
  return assembleOutcome({
    blueprint,
    mode,
    seed,
    endedAt,
    ending,
    standstill: standstills.join("; "),
    missed: testbed.missed,
    faults: faults.log,
    warm: options.warm === true,
    keepsSeries: options.series === true,
    interrupted,
    pluginFault: testbed.pluginFault,
    wallSeconds,
    monitor,
    poolSizes: pool.sizes,
    beforeDetach,
    afterDetach,
    tallies,
  });
}

function endingOf(
  { blueprint, events, pluginFault, missed }: Testbed,
  cutShort: boolean,
  time: number,
): RunResult["ending"] {
  if (pluginFault) return "plugin-fault";
  if (cutShort) return "interrupted";
  if (missed) return "missed";
  if (events.standstills.length > 0) return "standstill";
  return time >= (blueprint.scenario.duration ?? Number.POSITIVE_INFINITY) ? "duration" : "finished";
}

function checkSupervision({ cluster, blueprint: { scenario, pool }, members }: Testbed): void {
  if (cluster.supervisor || cluster.topology) return;
  const remedy = "run without --cluster, or against `epclab up`";
  if (scenario.faults.some((fault) => fault.kind === "restart" && !isCellFault(fault)) || pool.elastic) {
    throw new ClusterError(
      `this scenario stops or starts nodes, and the cluster's are not epclab's to stop; ${remedy}`,
    );
  }
  if (needsScef(scenario) && !members.some(({ node }) => node.info.role === "scef"))
    throw new ClusterError(
      `this scenario needs an SCEF, and the cluster has none; add \`epclab node scef\` to its --members, or ${remedy}`,
    );
  for (const role of POOLED_ROLES) {
    const { instances = 0 } = scenario.core[role] ?? {};
    const found = members.filter(({ node }) => node.info.role === role).length;
    if (found >= instances) continue;
    throw new ClusterError(
      `this scenario needs ${instances} ${role.toUpperCase()}s, and the cluster has ${found}; scale it, or ${remedy}`,
    );
  }
}
