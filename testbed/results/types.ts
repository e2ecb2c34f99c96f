import type { FaultKind } from "../../scenario/fault-schema.ts";
// The result document. All times are scenario seconds from the start, except wallSeconds and cpuSeconds.

import type { LatencyRecord, LatencySummary } from "../../loadgen/records/latency.ts";
import type { Feature, ProcedureName } from "../../loadgen/records/records.ts";
import type { FleetTimelines } from "../../loadgen/records/tally.ts";
import type { Sample } from "../../proto/control.ts";
import type { WireName } from "../../proto/wire.ts";
import type { ScheduledRat } from "../../scenario/carrier-schema.ts";
import type { CoverageClass } from "../../scenario/energy-schema.ts";
import type { Provenance } from "../version.ts";
import type { AppResult, NatResult } from "./app-result.ts";
import type { ClassResult, SharesOverTime, Utilisation } from "./carrier-result.ts";
import type { EnergyResult } from "./energy-result.ts";
import type { HostEffects } from "./host-effects.ts";

export type Counts = Record<string, number>;

/** Results of 0.1.0 have no provenance. */
export interface Result extends Partial<Provenance> {
  version: 1;
  scenario: string;
  mode: "live" | "sim";
  /** Absent in the results of 0.1.0, which had only protobuf. */
  wire?: WireName;
  /** A run was cut short, or never began. */
  interrupted?: boolean;
  runs: RunResult[];
}

export interface RunResult {
  seed: number;
  valid: boolean;
  /** What the audit found. Any entry makes the run invalid. */
  violations: string[];
  /** A sentence for each hook of a plug-in that the run had no use for. */
  idleHooks?: string[];
  /** The figures cover the run until then, and the audit has not looked for contexts left. */
  interrupted: boolean;
  /** From the start of the scenario to before the final detach. */
  wallSeconds: number;
  scenarioSeconds: number;
  /** Why it ended. At a standstill, `standstill` says what could not go on. */
  ending: "finished" | "duration" | "standstill" | "interrupted" | "plugin-fault" | "missed";
  standstill?: string;
  /** With `--abort-on-miss`: the key of the bound that ended it. */
  missed?: string;
  /** With `faults` in the scenario, in their order. */
  faults?: FaultResult[];
  fleets: Record<string, FleetResult>;
  /** Where a fleet is on NB-IoT or LTE-M. */
  radio?: { utilisation: Partial<Record<ScheduledRat, Utilisation>> };
  core: CoreResult;
  /** Where a mechanism has a controller. Each target counts. One is lost as `down`, `refused` or `unfinished`. */
  commands?: { sent: number; delivered: number; lost: Counts };
  /**
   * With `--mme`. The result then lacks `core`, `nodes`, `messagesPerReport` and `paging.waitSeconds`, and without
   * a server also `reports.delivered`, `latencySeconds` and `lastReportSeconds`.
   */
  otherCore?: { mme: string; server?: string; notices: string[] };
  /** Live only. */
  nodes?: NodeUsage[];
  host?: HostResult;
  /** With `expect` in the scenario. */
  expectations?: Expectation[];
}

export interface Expectation {
  key: string;
  /** The bound, as it was written. */
  wanted: string;
  value: number | null;
  met: boolean;
}

/** How the devices fared from a fault's beginning until they were served as before. */
export interface Recovery {
  /** From the fault's `until`, rounded up to a whole second of the scenario. Null if they never were. */
  seconds: number | null;
  recovered: boolean;
  usualAttemptsPerSecond: number | null;
  peakAttemptsPerSecond: number;
  peakOverUsual: number | null;
  attemptsPerSuccess: number | null;
}

/** The key of its kind names its victim. */
export interface FaultResult extends Partial<Record<FaultKind, string>> {
  at: number;
  /** When its cause was gone, or the run ended. For a fault that did not strike, `at`. */
  until: number;
  /** False if the victim was not in the pool then, or the run was over. */
  struck: boolean;
  /** Of all fleets, and of each. */
  recovery?: Recovery & { fleets: Record<string, Recovery> };
}

/** What the machine did to a live run's processes and datagrams. */
export interface HostResult extends HostEffects, DatagramResult {}

export interface DatagramResult {
  /** The smallest receive buffer that any node was granted, as the system reports it. */
  socketBufferBytes: number;
  /** The longest that a datagram waited for room in a buffer. It counts as lag. */
  longestWaitSeconds: number;
  /** By the node that they were for. Any makes the run invalid. */
  droppedDatagrams: Counts;
}

/** A mechanism that the fleet uses adds a key of its own. */
export interface FleetResult {
  devices: number;
  /** Devices that completed an attach. */
  attached: number;
  lastAttachSeconds: number | null;
  attachRejects: number;
  /** Service requests that the core refused. */
  accessRejects: number;
  /** Accesses that ended in the cell, by cause. */
  accessFailures: Counts;
  /** Attempts that anything refused, by who and why: `core/congestion`, `cell/overload`, `barring/class-barring`. */
  turnedAway: Counts;
  pagesAnswered: number;
  /** `requested` are those of `due` that the MTC server asked for. `sent` stands in where no server counts. */
  reports: { due: number; delivered: number; failed: Counts; requested: number; sent?: number };
  /** Of the reports due. */
  failedPercent: number | null;
  /** From due to received by the MTC server. */
  latencySeconds: LatencySummary;
  lastReportSeconds: number | null;
  /** Means over the devices, each until it has come to rest after its last report. */
  onAirSeconds: number;
  awakeSeconds: number;
  /** S1AP and S11 messages of the fleet's service requests, over its delivered reports. */
  messagesPerReport: number | null;
  /** As the devices saw them, the final detach included. */
  procedures: Record<ProcedureName, ProcedureResult>;
  /** For each thing that the fleet asks for. */
  grants: Partial<Record<Feature, GrantResult>>;
  /** Times that the network told a device to detach. */
  networkDetaches: number;
  energy: EnergyResult;
  /** On NB-IoT and LTE-M. */
  byCoverage?: Partial<Record<CoverageClass, ClassResult>>;
  /** Packets that went as early data, and those that took a connection because of their size. */
  earlyData?: { sent: number; tooLarge: number };
  app?: AppResult;
  /** `downlink` counts the packets that applications have sent over T8, as the devices get them. */
  nonIp?: { downlink: number };
  radio?: RadioResult;
  paging?: PagingResult;
}

/** Each attempt counts, so a device that is refused and then accepted is in both. */
export interface ProcedureResult {
  accepted: number;
  failed: Counts;
  failedPercent: number | null;
  /** From the random access to the accept. */
  seconds: LatencySummary;
}

/** Accepts of attaches and updates, by what they made of the wish. */
export interface GrantResult {
  asked: number;
  /** As it was asked for, with another value, or not at all. */
  granted: number;
  changed: number;
  refused: number;
  /** For a timer: the wish, and the mean of those that were not refused. */
  askedSeconds?: number;
  grantedSeconds?: number | null;
}

/** With the contention radio, NB-IoT or LTE-M. Attaches are left out. */
export interface RadioResult {
  accesses: number;
  transmissionsPerAccess: number | null;
  /** Of the accesses that succeeded. */
  transmissionsPerSuccess: number | null;
  /** Answered; lost to another device that chose it; too weak; detected, but over the cell's response limit. */
  preambles: { answered: number; collided: number; undetected: number; unanswered: number };
  /** The part of the fleet's preambles that were lost in a collision. */
  collisionRatio: number | null;
  /** TR 37.868's: of the preambles on offer from the fleet's first access to its last, those that it collided on. */
  collisionProbability: number | null;
  /** Pages that the device's own cell dropped. */
  pagesMissed: number;
}

/** For a fleet that is asked for reports. */
export interface PagingResult {
  kind: string;
  /** The mean time from the MME's first wish to page a device to its answer. */
  waitSeconds: number | null;
  /** Polled traffic: from the first request to the last report. */
  completionSeconds: number | null;
  /** With eDRX: pages that were on air while the device's window was closed. */
  outsideWindow?: number;
}

export interface CoreResult {
  peakContexts: number;
  peakTunnels: number;
  imsiOverlaps: number;
  contextsLeft: number;
  /** Just before the final detach: what each node held, and the subscribers in the HSS. */
  contexts: Counts;
  subscribers: number;
  tunnelsOpened: Counts;
  pages: number;
  /** Contexts that the MME removed without a word to the device: unreachable, moved or gateway-lost. */
  implicitDetaches: Counts;
  reauthentications: number;
  resynchronisations: number;
  /** Authentications that the HSS refused because the subscriber has no SQN left. */
  sqnsExhausted: number;
  retransmissions: number;
  triggers: { buffered: number; outcomes: Counts };
  mme: MmeResult;
  /** Where some fleet has an `app`. */
  nat?: NatResult;
  /** With `core.processing`, by role: the messages and packets worked on, and their mean time in queue and work. */
  processing?: Record<string, { messages: number; meanSeconds: number }>;
}

export interface MmeResult {
  /** Service requests that got past their cells, from the first to the last. */
  requestsPerSecond: number | null;
  /** How far their inter-arrival times are from exponential. */
  ksDistance: number | null;
  /** The pool's capacity in multiples of one unscaled MME, from each time on, and its integral. */
  capacity: { time: number; capacity: number }[];
  capacitySeconds: number;
}

export interface NodeUsage {
  role: string;
  name: string;
  pid: number;
  cpuSeconds: number;
  rssStartBytes: number;
  rssPeakBytes: number;
}

/** Every metric at one moment, summed over the nodes. */
export interface Snapshot {
  time: number;
  samples: Sample[];
  /** Live: what the core's processes have used so far. */
  cpuSeconds: number;
  /** The most that the core held at once since the snapshot before. */
  highest?: { contexts: number; tunnels: number; connections: number } | undefined;
}

/** A run's result, with what reports draw on besides. It is plain data. */
export interface RunOutcome {
  result: RunResult;
  series: Snapshot[];
  /** By fleet. */
  latencies: Record<string, LatencyRecord>;
  /** By fleet, if the series was asked for: when its reports and attempts ended, and how. */
  timelines?: Record<string, FleetTimelines> | undefined;
  /** The same for NB-IoT and LTE-M: how full the carriers were. */
  carriers?: Partial<Record<ScheduledRat, SharesOverTime>> | undefined;
  /** By fleet: when each device was active on a shared IMSI, as [subscriber, device, from, to]. */
  imsiUses: Record<string, [number, number, number, number][]>;
}
