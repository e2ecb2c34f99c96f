import type { GeneratorCalls } from "../../loadgen/generator.ts";
import type { NodeCalls } from "../../proto/control.ts";
import { type NodeInfo, ROLES } from "../../proto/topology.ts";
import { NodeRunner } from "../../runtime/node-runner.ts";
import { resolved } from "../../runtime/procedure.ts";
import { Simulation } from "../../runtime/sim/simulation.ts";
import type { Cluster, ClusterNode, Supervisor } from "../run/cluster.ts";
import { coreLayout, type Instances } from "../run/layout.ts";
import { type Builder, loadBuilder } from "./network-functions.ts";

type Kind = NodeInfo["role"];

/** The whole testbed in this process, on a virtual clock. */
export class SimCluster implements Cluster {
  readonly mode = "sim";
  readonly nodes: ClusterNode[];
  readonly generators: ClusterNode<GeneratorCalls>[];
  readonly simulation: Simulation;
  onLoss = () => {};
  /** A node keeps its place, and with that its store, when it is killed. */
  private readonly places = new Map<string, { info: NodeInfo; runner: NodeRunner<never> }>();

  readonly supervisor: Supervisor = {
    kill: (name) => resolved(this.places.get(name)?.runner.end()),
    launch: (name, role) => resolved(this.place(name, role)),
  };

  static async create(
    instances: Instances,
    logError: (error: unknown) => void = console.error,
  ): Promise<SimCluster> {
    const kinds: Kind[] = [...ROLES.filter((role) => role !== "scef" || instances.scef), "loadgen"];
    const builders = await Promise.all(kinds.map(async (kind) => [kind, await loadBuilder(kind)]));
    return new SimCluster(Object.fromEntries(builders), instances, logError);
  }

  private constructor(
    private readonly builders: Record<Kind, Builder>,
    instances: Instances,
    logError: (error: unknown) => void,
  ) {
    this.simulation = new Simulation(logError);
    this.nodes = coreLayout(instances).map(([name, role]) => this.place(name, role));
    this.generators = [this.place<GeneratorCalls>("cell", "loadgen")];
  }

  timeline() {
    return this.simulation.timeline;
  }

  wallTime(): number {
    return performance.now();
  }

  /** A node's logic in the present run, for tests to look into. */
  logicOf(name: string): unknown {
    return this.places.get(name)?.runner.logic;
  }

  private place<Calls = NodeCalls>(name: string, kind: Kind): ClusterNode<Calls> {
    let place = this.places.get(name);
    if (!place) {
      const { info, platform } = this.simulation.place(name, kind);
      place = { info, runner: new NodeRunner(this.builders[kind], platform) };
      this.places.set(name, place);
    }
    return { info: place.info, handle: place.runner as NodeRunner<Calls>, clockOffset: 0 };
  }
}
