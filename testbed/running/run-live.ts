import { ControlError } from "../../runtime/live/control-channel.ts";
import { kernelSctpProblem } from "../../runtime/live/sctp/kernel-socket.ts";
import { toPromise } from "../../runtime/procedure.ts";
import { deviceCount } from "../../scenario/blueprint/devices.ts";
import { hasTightTiming } from "../../scenario/blueprint/timing.ts";
import { withTracesHeld } from "../../scenario/blueprint/trace-reports.ts";
import type { Blueprint } from "../../scenario/blueprint/types.ts";
import { faultsOf } from "../../scenario/fault-schema.ts";
import { hasContention } from "../../scenario/radios.ts";
import { ownCluster, remoteCluster } from "../hosts/directory.ts";
import { LiveCluster } from "../hosts/live-cluster.ts";
import { checkNatSockets, checkOpenFiles } from "../hosts/open-files.ts";
import type { OtherCoreOptions } from "../other-core/other-core-cluster.ts";
import { runAgainst } from "../other-core/run-against.ts";
import type { RunOutcome } from "../results/types.ts";
import { ClusterError } from "../run/cluster.ts";
import { type ConductOptions, conductRun } from "../run/conduct-run.ts";
import { instancesOf } from "../run/layout.ts";
import { rehearsalBlueprint } from "./rehearsal.ts";

export interface LiveRunOptions extends ConductOptions, OtherCoreOptions {
  cluster?: string | undefined;
  token?: string | undefined;
  workers: number;
  /** Called when another run wants the cluster, and must abort this one. Without it, that run is refused. */
  giveWay?: (() => void) | undefined;
}

/** One run over real sockets. A cluster that it starts is gone again when it returns or throws. */
export async function runLive(
  blueprint: Blueprint,
  options: LiveRunOptions,
  signal?: AbortSignal,
): Promise<RunOutcome> {
  const { scenario, modules } = blueprint;
  const { token, socketBuffer, interrupt, giveWay } = options;
  const noSctp = options.s1 === "kernel" && kernelSctpProblem();
  if (noSctp) throw new ClusterError(noSctp);
  if (blueprint.otherCore) return runAgainst(blueprint.otherCore, blueprint, options, signal);
  const instances = instancesOf(blueprint);
  const workers = Math.min(options.workers, scenario.cells);
  const inGenerator = Math.ceil(scenario.cells / workers) * blueprint.pool.largest;
  checkOpenFiles(options.cluster ? inGenerator : Math.max(inGenerator, scenario.cells));
  if (!options.cluster) checkNatSockets(blueprint);
  const needsStore = faultsOf(scenario.faults, "restart").some(
    ({ restart }) => restart === "hss" || restart === "mtc-server",
  );
  const directory = await (options.cluster
    ? remoteCluster(options.cluster, token, giveWay)
    : ownCluster(instances, needsStore, { socketBuffer, modules }));
  const cluster = new LiveCluster(directory, {
    token,
    instances,
    socketBuffer,
    workers,
    cells: scenario.cells,
    devices: deviceCount(blueprint.fleets),
    run: { scenario: blueprint.name, seed: options.seed },
    modules,
    giveWay,
  });
  const abort = () => cluster.onLoss(new ClusterError("interrupted"));
  const conduct = (what: Blueprint, how: ConductOptions) => {
    signal?.throwIfAborted();
    cluster.setRehearsal(how.rehearsal === true);
    return toPromise(conductRun(cluster, what, how));
  };
  signal?.addEventListener("abort", abort);
  try {
    await cluster.open();
    // On the contention radio, a cold start that outlasts one paging cycle would make the run invalid.
    const warm = hasTightTiming(blueprint) || hasContention(blueprint.scenario);
    if (warm)
      await conduct(await rehearsalBlueprint(blueprint), {
        seed: 0,
        s1: options.s1,
        rehearsal: true,
        interrupt,
      });
    return await conduct(cluster.generatorsAreRemote ? withTracesHeld(blueprint) : blueprint, {
      ...options,
      warm,
    });
  } catch (error) {
    signal?.throwIfAborted();
    throw error instanceof ControlError ? new ClusterError(error.message) : error;
  } finally {
    signal?.removeEventListener("abort", abort);
    await cluster.close();
  }
}
