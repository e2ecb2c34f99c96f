import type { NodeCalls, NodeEvent, RunSettings } from "../proto/control.ts";
import { parseIpv4 } from "../proto/identities.ts";
import { lastHyperframeZero } from "../proto/paging-windows.ts";
import type { Peaks } from "../proto/peaks.ts";
import { addressOf, type Protocol, type Topology } from "../proto/topology.ts";
import { type Wire, wireNamed } from "../proto/wire.ts";
import { Clock, type Timeline } from "./clock.ts";
import { INTERNAL_ERRORS } from "./metrics/link-metrics.ts";
import { Metrics } from "./metrics/metrics.ts";
import type { IpInterface, Network } from "./network.ts";
import { NodeNetwork } from "./node-network.ts";
import { blame } from "./plugin-error.ts";
import { type Eventual, type Procedure, spawn } from "./procedure.ts";
import { Processors } from "./processing/processors.ts";
import type { WorkQueue } from "./processing/work-queue.ts";
import { Random } from "./random.ts";
import type { Store } from "./store.ts";

/** What differs between the live host and the simulator. */
export interface Platform {
  /** Whether `network` delivers inside `send`. */
  readonly synchronous: boolean;
  readonly store: Store | undefined;
  readonly tun?: IpInterface | undefined;
  timeline(speed: number): Timeline;
  network(timeline: Timeline, runId: number): Network;
  logError(error: unknown): void;
  makeRoomFor?(devices: number, isSoak?: boolean): void;
}

/** Handlers of control calls, which may answer at once or after a procedure. */
export type CallHandlers<Calls> = {
  [Name in keyof Calls]?: Calls[Name] extends (argument: infer Argument) => infer Result
    ? (argument: Argument) => Eventual<Result>
    : never;
};

/** The logic of a network function or a load generator, for the length of one run. */
export interface NodeLogic<Calls = NodeCalls> {
  readonly calls: CallHandlers<Calls>;
  /** How many contexts, sessions and the like it holds. */
  held(): number;
  peaks?(): Peaks;
  /** Where work waits, besides at the processor of its host. */
  readonly queue?: WorkQueue | undefined;
}

/** All that a node's logic knows of the world. */
export class Host {
  readonly name: string;
  readonly clock: Clock;
  readonly random: Random;
  readonly network: NodeNetwork;
  /** How S1-MME, NAS and the packets in tunnels are coded. */
  readonly wire: Wire;
  readonly metrics = new Metrics();
  readonly processors: Processors;
  /** Absent when the node was given no data folder. */
  readonly store: Store | undefined;
  /** Shared with the copies that `withRandom` makes. */
  private readonly latest: { topology: Topology };
  private readonly traced: ReadonlySet<string> | undefined;
  private pluginHasFailed = false;
  /** Apart from `random`, or one fleet's attaches would shift the back-offs that another is given. */
  private readonly challenges: Random;

  constructor(
    readonly settings: RunSettings,
    private readonly platform: Platform,
    readonly emit: (event: NodeEvent) => void,
  ) {
    const timeline = platform.timeline(settings.speed);
    this.name = settings.self.name;
    this.latest = { topology: settings.topology };
    this.wire = wireNamed(settings.wire, settings.plmn, parseIpv4(settings.otherCore?.server ?? ""), () =>
      this.hyperframeEpoch(),
    );
    this.clock = new Clock(timeline, this.fault);
    this.random = new Random(settings.seed, `${this.name}/${settings.restartCounter}`);
    this.challenges = this.randomFor(`${settings.restartCounter}/challenges`);
    this.processors = new Processors(this.clock, this.metrics, settings);
    this.network = new NodeNetwork(this, platform.network(timeline, settings.runId), platform.synchronous);
    this.store = settings.rehearsal ? undefined : platform.store;
    this.traced = settings.tracedImsis.length > 0 ? new Set(settings.tracedImsis) : undefined;
    this.metrics.counter(INTERNAL_ERRORS);
  }

  /** A bug. The node goes on, and the run's audit reports it. One in a plug-in also ends the run. */
  readonly fault = (error: unknown): void => {
    const blamed = blame(error);
    if (blamed && this.pluginHasFailed) return;
    this.platform.logError(error);
    if (blamed) {
      this.pluginHasFailed = true;
      this.emit({ kind: "plugin-fault", message: blamed.message });
    } else this.metrics.counter(INTERNAL_ERRORS).inc();
  };

  get topology(): Topology {
    return this.latest.topology;
  }

  set topology(topology: Topology) {
    this.latest.topology = topology;
  }

  /** Its clock follows the wall's. */
  get isLive(): boolean {
    return !this.platform.synchronous;
  }

  get tun(): IpInterface | undefined {
    return this.platform.tun;
  }

  /** A stream of this node's that is independent of its others. */
  randomFor(stream: string): Random {
    return new Random(this.settings.seed, `${this.name}/${stream}`);
  }

  /** The same host, but for its `random`. It is a copy, since an heir would give each fleet and run a shape of its own. */
  withRandom(stream: string): Host {
    return Object.assign(Object.create(Host.prototype), this, { random: this.randomFor(stream) });
  }

  /** For challenges: by the seed in a run, and from the system's generator where the keys may be real. */
  unpredictableBytes(length: number): Uint8Array {
    return this.settings.serving
      ? crypto.getRandomValues(new Uint8Array(length))
      : this.challenges.bytes(length);
  }

  /** For `Edrx.epoch`. Null where cells and core are both this run's, and count from scenario time 0. */
  hyperframeEpoch(): number | null {
    const { serving, otherCore } = this.settings;
    if (!serving && !otherCore) return null;
    return lastHyperframeZero(this.clock.timeline.unixStart(), serving?.hyperframeOffset);
  }

  spawn(procedure: Procedure<unknown>): void {
    spawn(procedure, this.fault);
  }

  address(protocol: Protocol): string {
    return addressOf(this.settings.self, protocol);
  }

  traces(imsi: string | undefined): imsi is string {
    return this.traced !== undefined && imsi !== undefined && this.traced.has(imsi);
  }

  /** Notes a message for `--trace`, if it is about a traced IMSI. */
  trace(
    imsi: string | undefined,
    from: string,
    to: string,
    wire: string,
    message: string,
    time?: number,
    device?: number,
  ): void {
    if (!this.traces(imsi)) return;
    this.emit({
      kind: "trace",
      time: time ?? this.clock.now,
      imsi,
      from,
      to,
      interface: wire,
      message,
      device,
    });
  }
}
