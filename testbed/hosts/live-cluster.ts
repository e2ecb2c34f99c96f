import type { GeneratorCalls } from "../../loadgen/generator.ts";
import type { NodeCalls, Sample } from "../../proto/control.ts";
import { type NodeInfo, POOLED_ROLES } from "../../proto/topology.ts";
import { splitAddress } from "../../runtime/live/addresses.ts";
import type { ControlChannel } from "../../runtime/live/control-channel.ts";
import { hangSecondsWith } from "../../runtime/live/silence-watch.ts";
import { WallTimeline } from "../../runtime/live/wall-timeline.ts";
import type { NodeHandle } from "../../runtime/node-runner.ts";
import { fromPromise, type Pending, toPromise } from "../../runtime/procedure.ts";
import { type Cluster, ClusterError, type ClusterNode, type Supervisor } from "../run/cluster.ts";
import { coreLayout, type Instances, isSpare, nodeName } from "../run/layout.ts";
import type { Directory, Listing } from "./directory.ts";
import { LiveGenerators, SLOW_GENERATOR_CALLS } from "./live-generators.ts";
import type { ProcessOptions } from "./local-supervisor.ts";
import { measureClockOffset, type Remote, reach } from "./remote-node.ts";
import { publications, type RunName } from "./run-log.ts";
import { offerToGiveWay } from "./tenancy.ts";

const DISCOVERY_INTERVAL_MILLISECONDS = 1000;
const SCALABLE_ROLES: readonly string[] = [...POOLED_ROLES, "loadgen"];

export interface LiveOptions extends ProcessOptions {
  token: string | undefined;
  instances: Instances;
  /** More than one are started beside the run, in place of any generators that the cluster has. */
  workers: number;
  /** No more generators than this have anything to do. */
  cells: number;
  devices: number;
  /** What Grafana calls the run. */
  run?: RunName;
  /** Called when another run wants the cluster, which must then be closed. Without it, that run is refused. */
  giveWay?: (() => void) | undefined;
}

/** The testbed as processes, each at the other end of a control channel. */
export class LiveCluster implements Cluster {
  readonly mode = "live";
  readonly nodes: ClusterNode[] = [];
  readonly generators: ClusterNode<GeneratorCalls>[] = [];
  readonly supervisor: Supervisor | undefined;
  readonly discoverMmes: (() => Pending<ClusterNode[]>) | undefined;
  /** The generators are the cluster's, and cannot read this machine's files. */
  generatorsAreRemote = false;
  onLoss: Cluster["onLoss"] = () => {};
  private readonly channels = new Map<string, ControlChannel>();
  private readonly known = new Set<string>();
  private readonly load = new LiveGenerators((listing, token) => this.join(listing, token));
  private runTimeline: WallTimeline | undefined;
  private readonly named = new Map<string, number>();
  private discoveredAt = 0;
  private publishing = true;
  private readonly publication: ReturnType<typeof publications>;
  private closed = false;
  private readonly hung: string[] = [];

  constructor(
    private readonly directory: Directory,
    private readonly options: LiveOptions,
  ) {
    const { supervisor } = directory;
    this.publication = publications(options.run);
    this.discoverMmes = supervisor ? undefined : () => fromPromise(this.discover());
    this.supervisor = supervisor && {
      kill: (name) => {
        this.channels.delete(name);
        return fromPromise(supervisor.kill(name));
      },
      launch: (name, role) =>
        fromPromise(supervisor.launch(name, role).then((listing) => this.join(listing))),
    };
  }

  /** Reaches every node. Unless the cluster has load generators, they are started beside us. */
  async open(): Promise<void> {
    const { instances, workers, cells, socketBuffer, modules } = this.options;
    const found: ClusterNode[] = [];
    for (const listing of await this.directory.list())
      if (!isSpare(listing.name ?? "", instances)) found.push(await this.join(listing));
    for (const [name, role] of coreLayout(instances)) {
      if (this.supervisor && !this.channels.has(name))
        found.push(await toPromise(this.supervisor.launch(name, role)));
    }
    const wanted: Record<string, number | undefined> = { ...instances, loadgen: workers > 1 ? 0 : cells };
    for (const node of found) {
      const { name, role } = node.info;
      const place = found.filter(({ info }) => info.role === role).indexOf(node);
      if (place >= (wanted[role] ?? Number.POSITIVE_INFINITY)) this.release(name);
      else if (role === "loadgen") this.generators.push(node as unknown as ClusterNode<GeneratorCalls>);
      else this.nodes.push(node);
    }
    this.generatorsAreRemote = this.generators.length > 0;
    if (this.generatorsAreRemote || workers === 0) return;
    // The SGW sends downlink packets to the address from which we reach it.
    const host = this.channels.get("sgw")?.localAddress ?? "";
    this.generators.push(...(await this.load.start(host, workers, { socketBuffer, modules })));
  }

  /** The next run is a rehearsal, or a real one. */
  setRehearsal(rehearsal: boolean): void {
    this.publishing = !rehearsal;
  }

  timeline(speed: number): WallTimeline {
    this.runTimeline = new WallTimeline(speed);
    // What the testbed then tells a generator in this process must find its clock up to date.
    this.runTimeline.beforeCatchUp = () => this.load.catchUp();
    return this.runTimeline;
  }

  wallTime(): number {
    return performance.now();
  }

  publish(samples: Sample[]): void {
    if (this.publishing) this.channels.get("mtc-server")?.call("publish", this.publication(samples));
  }

  async close(): Promise<void> {
    this.closed = true;
    const channels = [...this.channels.values()];
    this.channels.clear();
    this.runTimeline?.release();
    for (const channel of channels) channel.close();
    // It would not stop when asked, and a standing cluster starts it afresh for the next run.
    for (const name of this.hung) await this.directory.supervisor?.kill(name).catch(() => {});
    await Promise.all([this.load.close(), this.directory.close()]);
  }

  /** Lets go of a node, whose end is then no loss to the run. */
  private release(name: string): void {
    const channel = this.channels.get(name);
    this.channels.delete(name);
    channel?.close();
  }

  private async join<Calls = NodeCalls>(
    listing: Listing,
    token = this.options.token,
  ): Promise<ClusterNode<Calls>> {
    try {
      return await this.adopt(listing, await reach(listing.address, token));
    } catch (error) {
      if (!listing.name) throw error;
      throw new ClusterError(`${listing.name}: ${(error as Error).message}`, { cause: error });
    }
  }

  private async adopt<Calls>({ address, name: given }: Listing, remote: Remote): Promise<ClusterNode<Calls>> {
    const { channel, description, ip } = remote;
    const role = description.role as NodeInfo["role"];
    const number = (this.named.get(role) ?? 0) + 1;
    this.named.set(role, number);
    const name = given ?? nodeName(role, number);
    if (given === undefined && number > 1 && !SCALABLE_ROLES.includes(role)) {
      channel.close();
      throw new ClusterError(
        `the cluster has more than one ${role}, and only MMEs, gateways and generators come in several`,
      );
    }
    this.channels.set(name, channel);
    channel.hangSeconds = hangSecondsWith(this.options.devices);
    if (role === "loadgen") channel.slowCalls = SLOW_GENERATOR_CALLS;
    if (this.options.giveWay) offerToGiveWay(channel, this.options.giveWay);
    this.known.add(description.instance).add(`${ip}:${splitAddress(address)?.port}`);
    channel.beforeInput = () => {
      this.load.catchUp();
      this.runTimeline?.catchUp();
    };
    channel.onClose = () => {
      if (this.channels.get(name) !== channel) return;
      if (channel.hung) this.hung.push(name);
      this.onLoss(
        new ClusterError(`${name} ${channel.hung ?? "died, or its control connection broke"}`),
        name,
      );
    };
    // These go by their IP addresses, since a name may come to stand for several.
    const host = SCALABLE_ROLES.includes(role) ? ip : (splitAddress(address)?.host ?? ip);
    const info = { name, role, host, ports: description.ports };
    return { info, handle: channel as NodeHandle<Calls>, clockOffset: await measureClockOffset(channel) };
  }

  private async discover(): Promise<ClusterNode[]> {
    if (performance.now() - this.discoveredAt < DISCOVERY_INTERVAL_MILLISECONDS) return [];
    this.discoveredAt = performance.now();
    const found: ClusterNode[] = [];
    for (const listing of await this.directory.list()) {
      if (this.known.has(listing.address) || !/^[\d.]+:/.test(listing.address)) continue;
      const remote = await reach(listing.address, this.options.token, 0).catch(() => undefined);
      const isNewMme = remote?.description.role === "mme" && !this.known.has(remote.description.instance);
      if (isNewMme && !this.closed) found.push(await this.adopt(listing, remote));
      else remote?.channel.close();
    }
    // An MME that joins a rehearsal is there from the start of the real run.
    this.nodes.push(...found);
    return found;
  }
}
