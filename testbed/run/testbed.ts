import { randomInt } from "node:crypto";
import type { GeneratorCalls } from "../../loadgen/generator.ts";
import type {
  CapturedFrame,
  LinkSettings,
  NodeCalls,
  RunSettings,
  Serving,
  TraceRecord,
} from "../../proto/control.ts";
import type { Refusal } from "../../proto/lab.ts";
import type { MmeInfo, NodeInfo, Role, S1Transport, Topology } from "../../proto/topology.ts";
import type { Clock } from "../../runtime/clock.ts";
import { usesIn } from "../../runtime/mechanisms.ts";
import { Metrics } from "../../runtime/metrics/metrics.ts";
import type { CallArgument, CallResult } from "../../runtime/node-runner.ts";
import { all, Pending, type Procedure, spawn } from "../../runtime/procedure.ts";
import { deviceCount } from "../../scenario/blueprint/devices.ts";
import { coreSettings, linkSettings } from "../../scenario/blueprint/records.ts";
import type { Blueprint } from "../../scenario/blueprint/types.ts";
import { type Cluster, ClusterError, type ClusterNode } from "./cluster.ts";
import { EventRouter } from "./event-router.ts";
import { provisionHss, provisionServer } from "./provisioning.ts";

export const SIM_LINK_DELAY = 0.001;
const FULL_CAPACITY = 100;
/** Time for every node to hear of the start before it comes. */
const START_LEAD_MILLISECONDS = 50;
/** How long the cells are given to set up S1 with a new MME. One that is off the air does so when it is back. */
const S1_SETUP_PATIENCE = 1;

export interface RunOptions {
  seed: number;
  s1: S1Transport;
  /** Messages about these IMSIs go to `onTrace`. */
  tracedImsis?: string[];
  onTrace?: (record: TraceRecord) => void;
  /** Gets every frame that any node sends. */
  onFrame?: (frame: CapturedFrame) => void;
  rehearsal?: boolean;
  serving?: Serving;
  onJournal?: (line: string, refusal?: Refusal) => void;
}

/** A network function in a run. */
export interface Member {
  node: ClusterNode;
  restarts: number;
  up: boolean;
  /** An MME that takes no new devices. */
  draining: boolean;
  mmeCode: number;
  /** The calls that it has yet to answer. */
  readonly calls: Set<Pick<Pending<undefined>, "resolve">>;
}

/** The nodes and generators of one run: it sets them up, and knows who is there. */
export class Testbed {
  members: Member[] = [];
  /** The MMEs that took new devices, from each time on. */
  readonly poolSizes: { time: number; instances: number }[] = [];
  /** Resolves when every generator has nothing more to wait for. */
  readonly finished = new Pending<void>();
  /** Whether the scenario clock runs. */
  started = false;
  /** The devices have been switched off. */
  isOver = false;
  /** The first error that a plug-in threw, which ends the run. */
  pluginFault: string | undefined;
  /** With `--abort-on-miss`: the key of the bound that has ended it. */
  missed: string | undefined;
  readonly events: EventRouter;
  /** Those of the controllers. They are published with the generators'. */
  readonly metrics = new Metrics();
  private readonly runId = randomInt(2 ** 32);
  private mmeCodes = 0;
  private epoch = 0;

  constructor(
    readonly cluster: Cluster,
    /** Under `epclab serve` it changes with the subscribers. */
    public blueprint: Blueprint,
    readonly clock: Clock,
    private readonly options: RunOptions,
  ) {
    this.events = new EventRouter(this, options);
    for (const node of cluster.nodes) this.enrol(node).up = true;
    this.poolSizes.push({ time: 0, instances: this.mmes.length });
  }

  get mmes(): Member[] {
    return this.members.filter(({ node }) => node.info.role === "mme");
  }

  get links(): LinkSettings {
    const links = linkSettings(this.blueprint);
    return { ...links, delay: links.delay ?? (this.cluster.mode === "sim" ? SIM_LINK_DELAY : 0) };
  }

  /** Behind another core there may be none. */
  get server(): Member | undefined {
    return this.members.find(({ node }) => node.info.role === "mtc-server");
  }

  member(role: Role): Member {
    const member = this.members.find(({ node }) => node.info.role === role);
    if (!member) throw new ClusterError(`the cluster has no ${role}`);
    return member;
  }

  enrol(node: ClusterNode): Member {
    const mmeCode = node.info.role === "mme" ? (this.mmeCodes++ % 255) + 1 : 0;
    const member: Member = { node, restarts: 0, up: false, draining: false, mmeCode, calls: new Set() };
    this.members.push(member);
    return member;
  }

  /** Undefined if the node is down, or was taken down before it answered. */
  call<Name extends keyof NodeCalls>(member: Member, name: Name, argument?: CallArgument<NodeCalls[Name]>) {
    const { node } = member;
    const answer = new Pending<CallResult<NodeCalls[Name]> | undefined>();
    function* attempt(): Procedure {
      try {
        answer.resolve(member.up ? yield* node.handle.call(name, ...([argument] as never)) : undefined);
      } finally {
        member.calls.delete(answer);
      }
    }
    member.calls.add(answer);
    spawn(attempt(), (error) => {
      if (!member.up || member.node !== node) answer.resolve(undefined);
      else answer.fail(new ClusterError(`${node.info.name}: ${(error as Error).message}`));
    });
    return answer;
  }

  /** Call before a node is killed. In sim nothing else would end the waits for its answers. */
  takeDown(member: Member): void {
    member.up = false;
    for (const answer of member.calls) answer.resolve(undefined);
    member.calls.clear();
  }

  /** Whether the procedure gets to its end within so many guarded seconds. It goes on either way. */
  within(seconds: number, procedure: Procedure<unknown>): Pending<boolean> {
    const { clock } = this;
    const inTime = new Pending<boolean>();
    const timer = clock.after(clock.guard(seconds), () => inTime.resolve(false));
    function* finish(): Procedure {
      yield* procedure;
      timer.cancel();
      inTime.resolve(true);
    }
    spawn(finish(), (error) => (inTime.settled ? clock.onError(error) : inTime.fail(error)));
    return inTime;
  }

  /** Call when an MME has come, gone or begun to drain. */
  notePoolSize(): void {
    const { poolSizes } = this;
    const time = Math.max(0, this.clock.now);
    const instances = this.mmes.filter(({ up, draining }) => up && !draining).length;
    if (poolSizes.at(-1)?.time === time) poolSizes.pop();
    if (poolSizes.at(-1)?.instances !== instances) poolSizes.push({ time, instances });
  }

  callGenerators<Name extends keyof GeneratorCalls>(
    name: Name,
    argument?: CallArgument<GeneratorCalls[Name]>,
  ) {
    return all(this.cluster.generators.map(({ handle }) => handle.call(name, ...([argument] as never))));
  }

  /** Builds, provisions and connects everything, and starts the scenario clock. */
  *setUp(): Procedure {
    const { blueprint, cluster, members } = this;
    yield* all(members.map((member) => this.prepare(member)));
    if (!blueprint.otherCore) yield* provisionHss(this);
    if (this.options.serving) yield* this.call(this.member("hss"), "openForService");
    if (this.server) yield* all(provisionServer(this));
    for (const { info, handle } of cluster.generators) {
      handle.onEvent = this.events.route;
      yield* handle.call("prepare", this.settings(info, 0));
    }
    const workers = cluster.generators.length;
    yield* all(
      cluster.generators.map(({ handle }, worker) => handle.call("assign", { blueprint, worker, workers })),
    );
    yield* all(members.map((member) => this.call(member, "connect")));
    const s1IsUp = cluster.settingUpS1?.();
    yield* this.callGenerators("connect");
    s1IsUp?.();

    this.epoch = cluster.wallTime() + START_LEAD_MILLISECONDS;
    this.clock.timeline.start(this.epoch);
    this.started = true;
    yield* all([
      ...members.map((member) => this.call(member, "start", this.epoch + member.node.clockOffset)),
      ...cluster.generators.map(({ handle, clockOffset }) => handle.call("start", this.epoch + clockOffset)),
    ]);
  }

  /** Brings a node into a run that is under way. The calls leave together, so no peer finds it half set up. */
  bringUp(member: Member): Procedure<unknown> {
    member.up = true;
    return all([
      this.prepare(member),
      ...(member.node.info.role === "mtc-server" ? provisionServer(this) : []),
      this.call(member, "start", this.epoch + member.node.clockOffset),
      this.call(member, "connect"),
    ]);
  }

  /** The network functions first, so that they know an MME before any device reaches it. */
  *announceTopology(generatorsToo = true): Procedure {
    const topology = this.topology();
    yield* all(this.members.map((member) => this.call(member, "updateTopology", topology)));
    // It may have changed meanwhile, and the last that the cells hear must be the latest.
    if (generatorsToo)
      yield* this.within(S1_SETUP_PATIENCE, this.callGenerators("updateTopology", this.topology()));
  }

  private prepare(member: Member) {
    member.node.handle.onEvent = this.events.route;
    return this.call(member, "prepare", this.settings(member.node.info, member.restarts));
  }

  /** In the order of their numbers, which a standing cluster forgets when it restarts one. */
  private gateways(role: Role): NodeInfo[] {
    const found = this.members.map(({ node }) => node.info).filter((info) => info.role === role);
    if (found.length === 0) throw new ClusterError(`the cluster has no ${role}`);
    const numberOf = ({ name }: NodeInfo) => Number(name.split("-")[1] ?? 1);
    return found.sort((a, b) => numberOf(a) - numberOf(b));
  }

  private topology(): Topology {
    if (this.cluster.topology) return this.cluster.topology;
    const pool = this.mmes;
    const mmes = pool.map(({ node, mmeCode, up, draining }, i): MmeInfo => {
      const relativeCapacity = up && !draining ? FULL_CAPACITY : 0;
      return {
        ...node.info,
        mmeCode,
        relativeCapacity,
        tunnelShare: [i / pool.length, (i + 1) / pool.length],
      };
    });
    const info = (role: Role) => this.member(role).node.info;
    const [hss, sgws, pgws, pcrf] = [info("hss"), this.gateways("sgw"), this.gateways("pgw"), info("pcrf")];
    const servers = { "mtc-iwf": info("mtc-iwf"), "mtc-server": info("mtc-server") };
    const hasScef = this.members.some(({ node }) => node.info.role === "scef");
    return { mmes, hss, sgws, pgws, pcrf, ...servers, ...(hasScef && { scef: info("scef") }) };
  }

  private settings(self: NodeInfo, restartCounter: number): RunSettings {
    const { seed, s1, tracedImsis = [], onFrame, rehearsal = false } = this.options;
    const { wire, otherCore, scenario } = this.blueprint;
    const { speed, network } = scenario;
    return {
      runId: this.runId,
      devices: deviceCount(this.blueprint.fleets),
      isSoak: this.blueprint.fleets.some(({ config }) => config.powerCycle),
      self,
      topology: this.topology(),
      seed,
      speed,
      restartCounter,
      links: this.links,
      core: coreSettings(this.blueprint),
      mechanisms: usesIn(self.role, this.blueprint.mechanisms),
      s1,
      wire,
      plmn: network.plmn,
      otherCore: otherCore && { server: otherCore.server },
      serving: this.options.serving,
      tracedImsis,
      capture: onFrame !== undefined,
      rehearsal,
    };
  }
}
