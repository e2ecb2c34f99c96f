import type { NodeStatus, Sample, Spell } from "../../proto/control.ts";
import { CONTEXTS, SESSIONS } from "../../runtime/metrics/core-metrics.ts";
import { CLOCK_LAG } from "../../runtime/metrics/loadgen-metrics.ts";
import { withoutSpreads } from "../../runtime/metrics/plugin-series.ts";
import { accumulate, select, sumSamples } from "../../runtime/metrics/samples.ts";
import { all, type Procedure } from "../../runtime/procedure.ts";
import { hasTightTiming, lagTolerance } from "../../scenario/blueprint/timing.ts";
import type { Blueprint } from "../../scenario/blueprint/types.ts";
import type { Spells } from "../results/host-effects.ts";
import type { Counts, NodeUsage, Snapshot } from "../results/types.ts";
import { CorePeaks, higherOf, NOTHING_HELD } from "./core-peaks.ts";
import { DatagramWatch } from "./datagram-watch.ts";
import type { Member, Testbed } from "./testbed.ts";

const MAX_SNAPSHOTS = 512;
const FIRST_INTERVAL = 0.1;
/** Readings that serve only a progress line are this share of the time so far apart. */
const PROGRESS_STEP = 1 / 50;
const LIVE_WALL_SECONDS = { least: 0.25, most: 1 };
/** A quiet core is asked at one of so many readings. */
const QUIET_READINGS = 10;
/** In sim a pool's changes are collected about so many at a time, and within these scenario seconds. */
const COLLECTION = { changes: 20_000, soonest: 1, latest: 3600 };

/** What the audit has found so far. */
export interface Standing {
  violations: string[];
  imsiOverlaps: number;
}

/** A snapshot of a run that goes on, with the state of each process. A core that only serves has no audit. */
export interface Progress extends Snapshot, Partial<Standing> {
  /** It is the run's last. The final detach and the result are still to come. */
  last?: boolean;
  nodes: { role: string; up: boolean; cpuSeconds: number | undefined }[];
}

interface Auditor {
  standing(snapshot: Snapshot): Procedure<Standing>;
}

export interface Reading extends Snapshot {
  /** By node: all that it holds, and of that the UE contexts or sessions. */
  held: Counts;
  contexts: Counts;
}

/** Doubling it leads to the shortest period of the traffic. Readings that cut across periods would show a beat. */
function firstInterval({ fleets }: Blueprint): number {
  const period = Math.min(
    ...fleets.map(
      ({ config: { traffic } }) => (traffic && "period" in traffic && traffic.period) || Infinity,
    ),
  );
  return period === Infinity ? FIRST_INTERVAL : period / 2 ** Math.ceil(Math.log2(period / FIRST_INTERVAL));
}

/** Reads the nodes' status: at intervals for the time series and the peaks, and before a node is killed. */
export class Monitor {
  lag = { seconds: 0, node: "" };
  private readonly spellsByProcess = new Map<object, [name: string, spells: Spell[]]>();
  readonly datagrams: DatagramWatch;
  /** Thinned as the run goes on, so that it stays short however long the run is. */
  series: Snapshot[] = [];
  /** By name and pid: a restart changes the pid, and in containers every node has the same. */
  private readonly usageByProcess = new Map<string, NodeUsage>();
  private readonly latest = new Map<Member, Sample[]>();
  /** The counts of processes that are gone. */
  private retired: Sample[] = [];
  private interval: number;
  private watching = true;
  private last: Reading | undefined;
  /** The last that `watch` has passed on. */
  private told: Snapshot = { time: 0, samples: [], cpuSeconds: 0 };
  private activity = 0;
  private quietReadings = 0;
  private readonly tight: boolean;
  private readonly peaks = new CorePeaks();
  /** The most that has been held since the last snapshot of the series. */
  private highest = NOTHING_HELD;
  private collectionInterval = COLLECTION.soonest;

  constructor(
    private readonly testbed: Testbed,
    private readonly isSeriesUsed = true,
  ) {
    this.datagrams = new DatagramWatch(testbed);
    this.tight = hasTightTiming(testbed.blueprint);
    this.interval = firstInterval(testbed.blueprint);
  }

  get peakContexts(): number {
    return this.peaks.contexts.value;
  }

  get peakBindings(): number {
    return this.peaks.bindings.value;
  }

  get peakTunnels(): number {
    return this.peaks.tunnels.value;
  }

  /** By name, with those of its earlier processes. */
  get spells(): Spells {
    const byName = new Map<string, Spell[]>();
    for (const [name, own] of this.spellsByProcess.values())
      byName.set(name, [...(byName.get(name) ?? []), ...own]);
    return byName;
  }

  get usage(): NodeUsage[] {
    return [...this.usageByProcess.values()];
  }

  *watch(onSnapshot: (progress: Progress) => void, auditor?: Auditor): Procedure {
    const { clock } = this.testbed;
    for (yield* clock.until(0); this.watching; yield* this.waitForNextReading()) {
      const { time, samples, cpuSeconds } = yield* this.read("unless-quiet");
      if (!this.watching) return;
      const snapshot = { time, samples, cpuSeconds, highest: this.peaks.take() };
      this.highest = higherOf(this.highest, snapshot.highest);
      const previous = this.series.at(-1)?.time ?? Number.NEGATIVE_INFINITY;
      if (time >= previous + this.interval * 0.999) this.record(snapshot);
      if (this.series.length >= MAX_SNAPSHOTS) this.thin();
      this.told = snapshot;
      onSnapshot(yield* this.progressAt(snapshot, auditor));
    }
  }

  /**
   * Live, beside `watch`. A generator that cannot keep up makes each turn of the event loop longer than the last, and
   * a reading takes several. So this asks the generators alone, and repeats the last snapshot once one is too late.
   */
  *watchLag(onSnapshot: (progress: Progress) => void, auditor: Auditor): Procedure {
    const { testbed } = this;
    const tolerance = lagTolerance(testbed.blueprint);
    while (this.lag.seconds <= tolerance) {
      yield* testbed.clock.sleep(LIVE_WALL_SECONDS.most * testbed.clock.timeline.speed);
      if (this.watching) this.noteGenerators(yield* testbed.callGenerators("status", false));
      if (!this.watching) return;
    }
    onSnapshot(yield* this.progressAt(this.told, auditor));
  }

  *progressAt(snapshot: Snapshot, auditor?: Auditor): Procedure<Progress> {
    const nodes = this.testbed.members.map(({ up, node: { info } }) => ({
      role: info.role,
      up,
      cpuSeconds: this.usage.findLast(({ name }) => name === info.name)?.cpuSeconds,
    }));
    return { ...snapshot, nodes, ...(auditor && (yield* auditor.standing(snapshot))) };
  }

  /** In place of `watch`, where nobody wants a series. */
  *followPeaks(): Procedure {
    while (this.isPooled) {
      yield* this.testbed.clock.sleep(this.collectionInterval);
      if (!this.watching) return;
      yield* this.collectChanges();
    }
  }

  /** The last reading that counts for the peaks, the lag, the usage and the series. */
  *finish(): Procedure<Reading> {
    yield* this.datagrams.settle();
    const reading = yield* this.read();
    this.watching = false;
    this.peaks.countUntil(Number.POSITIVE_INFINITY);
    this.highest = higherOf(this.highest, this.peaks.take());
    this.record({ time: reading.time, samples: reading.samples, cpuSeconds: reading.cpuSeconds });
    return reading;
  }

  /** Call after `read`, when the member is about to go. */
  retire(member: Member): void {
    const gone = [...this.retired, ...(this.latest.get(member) ?? [])];
    // A mechanism's gauge is the fleet's, and outlives the node that set it.
    this.retired = accumulate(
      gone.filter(({ level }) => !level),
      gone.filter(({ level }) => level),
    );
    this.latest.delete(member);
    this.peaks.retire(member.node, this.testbed.clock.now);
  }

  *read(when: "always" | "unless-quiet" = "always"): Procedure<Reading> {
    const { testbed } = this;
    const { clock, cluster } = testbed;
    const time = clock.now;
    const generators = yield* testbed.callGenerators("status", true);
    const generated = generators.flatMap(({ samples }) => samples);
    const quiet =
      generators.length > 0 && this.isQuiet(generated) && when === "unless-quiet" && cluster.mode === "live";
    if (quiet && this.last) {
      this.noteGenerators(generators);
      return { ...this.last, time };
    }
    const members = [...testbed.members];
    const nodes = members.map(({ node }) => node);
    const statuses = yield* all(members.map((member) => testbed.call(member, "status", true)));

    const held: Counts = {};
    const contexts: Counts = {};
    members.forEach((member, i) => {
      const status = statuses[i];
      if (!status || !member.up || member.node !== nodes[i]) return;
      const { name, role } = member.node.info;
      held[name] = status.held;
      for (const { value } of [...select(status.samples, CONTEXTS), ...select(status.samples, SESSIONS)])
        contexts[name] = value;
      this.latest.set(member, status.samples);
      this.datagrams.note(member.node, status, this.watching);
      if (!this.watching) return;
      this.peaks.note(member.node, status.peaks);
      this.noteLag(member.node, name, status);
      if (status.usage)
        this.usageByProcess.set(`${name}/${status.usage.pid}`, { role, name, ...status.usage });
    });
    this.peaks.countUntil(time);
    this.noteGenerators(generators);

    const lag = { name: CLOCK_LAG.name, labels: {}, value: this.lag.seconds };
    const load = sumSamples([...generated, ...testbed.metrics.samples(), lag]);
    cluster.publish?.(load);
    const cpuSeconds = this.usage.reduce((seconds, node) => seconds + node.cpuSeconds, 0);
    this.last = {
      time,
      cpuSeconds,
      held,
      contexts,
      samples: sumSamples([...this.retired, ...[...this.latest.values()].flat(), ...load]),
    };
    return this.last;
  }

  private record(snapshot: Snapshot): void {
    this.series.push({ ...snapshot, samples: withoutSpreads(snapshot.samples), highest: this.highest });
    this.highest = NOTHING_HELD;
  }

  /** Every other snapshot goes, and leaves its peaks to the next. */
  private thin(): void {
    const { series } = this;
    this.series = [];
    series.forEach((snapshot, i) => {
      this.highest = higherOf(this.highest, snapshot.highest);
      if (i % 2 === 0) this.record(snapshot);
    });
    this.interval = Math.max(this.interval, this.pause()) * 2;
  }

  /** Readings in sim grow apart with the run, and a pool's nodes must not keep their changes for that long. */
  private *waitForNextReading(): Procedure {
    const { clock, cluster } = this.testbed;
    const pause = this.pause();
    // In sim they stay on whole multiples when they thin out.
    const due =
      cluster.mode === "sim" ? (Math.floor(clock.now / pause + 1e-3) + 1) * pause : clock.now + pause;
    while (cluster.mode === "sim" && this.isPooled && clock.now + this.collectionInterval < due) {
      yield* clock.sleep(this.collectionInterval);
      if (!this.watching) return;
      yield* this.collectChanges();
    }
    yield* clock.until(due);
  }

  private get isPooled(): boolean {
    const { pool, scenario } = this.testbed.blueprint;
    const { sgw, pgw } = scenario.core;
    const hasNats = (pgw?.instances ?? 1) > 1 && this.testbed.blueprint.fleets.some(({ appPlan }) => appPlan);
    return pool.largest > 1 || (sgw?.instances ?? 1) > 1 || hasNats;
  }

  private *collectChanges(): Procedure {
    const { testbed } = this;
    let count = 0;
    for (const member of testbed.members) {
      const { node } = member;
      const { peaks = {} } = (yield* testbed.call(member, "status", false)) ?? {};
      if (!this.watching) return;
      if (member.up) this.peaks.note(node, peaks);
      for (const { changes } of Object.values(peaks)) count += changes?.times.length ?? 0;
    }
    this.peaks.countUntil(testbed.clock.now);
    const fitting = this.collectionInterval * Math.min(2, COLLECTION.changes / count);
    this.collectionInterval = Math.min(COLLECTION.latest, Math.max(COLLECTION.soonest, fitting));
  }

  /** While nothing happens to any device, most readings would only wake the nodes to repeat themselves. */
  private isQuiet(generated: Sample[]): boolean {
    const activity = generated.reduce((sum, { value }) => sum + value, 0);
    this.quietReadings = activity === this.activity ? this.quietReadings + 1 : 0;
    this.activity = activity;
    // The first is read all the same, for what the last message set off.
    return this.quietReadings > 0 && this.quietReadings % QUIET_READINGS !== 1;
  }

  /** Live readings cost the nodes CPU, so they thin out as the run goes on, and are few where timing is tight. */
  private pause(): number {
    const { clock, cluster } = this.testbed;
    if (cluster.mode === "sim")
      return Math.max(this.interval, this.isSeriesUsed ? 0 : clock.now * PROGRESS_STEP);
    const { speed } = clock.timeline;
    if (this.tight) return LIVE_WALL_SECONDS.most * speed;
    return Math.min(
      LIVE_WALL_SECONDS.most * speed,
      Math.max(LIVE_WALL_SECONDS.least * speed, clock.now / 100),
    );
  }

  private noteGenerators(statuses: readonly NodeStatus[]): void {
    this.testbed.cluster.generators.forEach((generator, i) => {
      const status = statuses[i];
      if (!status) return;
      this.noteLag(generator, "the load generator", status);
      this.datagrams.note(generator, status, this.watching);
    });
  }

  private noteLag(process: object, node: string, { maxLag, spells }: NodeStatus): void {
    if (this.watching) this.spellsByProcess.set(process, [node, spells]);
    if (this.watching && maxLag > this.lag.seconds) this.lag = { seconds: maxLag, node };
  }
}
