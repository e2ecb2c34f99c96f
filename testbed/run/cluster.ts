import type { GeneratorCalls } from "../../loadgen/generator.ts";
import type { Finding, NodeCalls, Sample } from "../../proto/control.ts";
import type { NodeInfo, Role, Topology } from "../../proto/topology.ts";
import type { Timeline } from "../../runtime/clock.ts";
import type { NodeHandle } from "../../runtime/node-runner.ts";
import type { Pending } from "../../runtime/procedure.ts";

/** The cluster could not be started or reached, or lost a node. The command line exits with 1. */
export class ClusterError extends Error {
  override readonly name = "ClusterError";
}

export interface ClusterNode<Calls = NodeCalls> {
  info: NodeInfo;
  handle: NodeHandle<Calls>;
  /** Its monotonic clock less ours, in milliseconds. */
  clockOffset: number;
}

export interface Supervisor {
  /** Ends the node at once, as `kill -9` does. */
  kill(name: string): Pending<void>;
  /** Starts a node, on the ports that it had if it has run before. */
  launch(name: string, role: Role): Pending<ClusterNode>;
}

/** The processes that a run is conducted on, or their stand-ins in the simulator. */
export interface Cluster {
  readonly mode: "live" | "sim";
  /** The network functions that are there at the start. */
  readonly nodes: readonly ClusterNode[];
  readonly generators: readonly ClusterNode<GeneratorCalls>[];
  /** Absent where the nodes are not ours to kill or start. */
  readonly supervisor?: Supervisor | undefined;
  /** Called when a node goes away unasked. */
  onLoss: (error: ClusterError, name?: string) => void;
  timeline(speed: number): Timeline;
  /** Our monotonic clock, in milliseconds. */
  wallTime(): number;
  /** MMEs that somebody else has started since the last call. */
  discoverMmes?(): Pending<ClusterNode[]>;
  /** These three are for a core that is not ours, and is not among the nodes. */
  readonly topology?: Topology;
  /** Gives what to call when S1 Setup is over. */
  settingUpS1?(): () => void;
  hear?(finding: Finding): void;
  /** Passes the load generator's metrics on to where Prometheus scrapes them. */
  publish?: ((samples: Sample[]) => void) | undefined;
}
