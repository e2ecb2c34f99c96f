// The control channel: how a run is set up on the nodes, and what they tell it back.
// All times are scenario seconds unless the name says otherwise.

import type { NatSettings } from "./applications.ts";
import type { EventRows } from "./events.ts";
import type { LinkFault, ReattachOrder, Slowdown } from "./faults.ts";
import type { AddressRange } from "./identities.ts";
import type { LabCalls, Refusal } from "./lab.ts";
import type { Interface, Processing, Worker } from "./node-times.ts";
import type { Peaks } from "./peaks.ts";
import type { Provisioning } from "./provisioning.ts";
import type { NodeInfo, Protocol, S1Transport, Topology } from "./topology.ts";
import type { WireName } from "./wire.ts";

export interface LinkSettings {
  delay: number;
  /** In place of `delay`. */
  delays?: Partial<Record<Interface | "controller", number | undefined>> | undefined;
  jitter: number;
  /** The next three are chances per datagram. */
  loss: number;
  duplication: number;
  reordering: number;
  faults?: LinkFault[] | undefined;
}

export interface CoreSettings {
  maxTunnels?: number | undefined;
  pagingRetries: number;
  /** Downlink data for a device in PSM waits in the SGW until it wakes. */
  bufferWhileAsleep?: boolean;
  addressPool: AddressRange;
  /** Subscribers' own addresses, which the pool must not hand out. */
  staticAddresses: number[];
  /** Whose each of those is, for SGi to find its PGW. */
  staticImsis: string[];
  serviceTime?: number | undefined;
  maxAttaches?: number | undefined;
  overload: "standard" | "window" | "back-off" | "none";
  batching?: number | undefined;
  processing: Partial<Record<Worker, Processing | undefined>>;
  slowdowns?: Slowdown[] | undefined;
  ciphering: "EEA0" | "EEA2";
  acceptCombined?: boolean | undefined;
  /** Where some fleet has an `app`. */
  nat?: NatSettings | undefined;
}

/** A fleet as a mechanism's policies know it. Devices and groups (IMSIs) are numbered through all fleets. */
export interface FleetOfMechanism<Policy = unknown> {
  name: string;
  /** Its place in the scenario, and the id of its subscription profile. */
  number: number;
  firstDevice: number;
  devices: number;
  firstGroup: number;
  groups: number;
  policy: Policy;
}

/** What a run asks of a mechanism. It is data alone: each process must have the code already. */
export interface MechanismUse<Policy = unknown, Shared = unknown> {
  name: string;
  /** Of a plug-in's file, so that no node runs another version of it. */
  digest?: string | undefined;
  shared: Shared;
  fleets: FleetOfMechanism<Policy>[];
}

/** Under `epclab serve`, whose devices and keys may be real. */
export interface Serving {
  /** The tracking areas whose eNBs are served; without it, all. */
  areas?: [first: number, last: number][] | undefined;
  /** IPv4 addresses, for devices that ask. */
  dns: number[];
  /** Seconds from the GPS epoch to the start of a hyperframe 0. */
  hyperframeOffset?: number | undefined;
  /** What devices are told that the network is called. */
  name?: string | undefined;
}

export interface RunSettings {
  /** Tells this run's datagrams from those of the run before. No result depends on it. */
  runId: number;
  /** In the whole scenario, for a live host to size its heap by. No result depends on this either. */
  devices: number;
  /** Some fleet has power cycles. It is for the heap too. */
  isSoak?: boolean | undefined;
  self: NodeInfo;
  topology: Topology;
  seed: number;
  speed: number;
  /** How often this node has been restarted in this run. */
  restartCounter: number;
  links: LinkSettings;
  core: CoreSettings;
  /** Those that have a part in this node. */
  mechanisms: MechanismUse[];
  s1: S1Transport;
  wire: WireName;
  plmn: string;
  /** Present when the core is not epclab's. `server` is the MTC server's IPv4 address behind that core. */
  otherCore?: { server?: string | undefined } | undefined;
  serving?: Serving | undefined;
  /** Messages about these IMSIs are reported as `trace` events. */
  tracedImsis: string[];
  /** Every frame sent is reported as a `frame` event. */
  capture: boolean;
  /** The run only warms the code up, and stays out of /metrics and the store. */
  rehearsal: boolean;
}

/** One time series at one moment. A histogram's `value` is its count, and its buckets are not cumulative. */
export interface Sample {
  name: string;
  labels: Record<string, string>;
  value: number;
  sum?: number;
  buckets?: number[];
  /** Of a mechanism's gauge, whose `value` is the last that was set. */
  level?: Level;
  /** Of a mechanism's distribution. */
  spread?: Spread;
}

export interface Level {
  highest: number;
  lowest: number;
  setAt: number;
}

/** How often each value occurred, rounded to three digits. The extremes are exact. */
export interface Spread {
  values: number[];
  counts: number[];
  min: number;
  max: number;
}

/** What a node has done since it started, for a controller. Unlike `status`, asking changes nothing. */
export interface LoadTotals {
  time: number;
  messages: number;
  /** In hand now. */
  jobs: number;
  /** For each of its queues. */
  busySeconds: number[];
  samples: Sample[];
}

/** From a mechanism's controller to its policy. `text` is the message as JSON. */
export interface Command {
  mechanism: string;
  text: string;
}

export type Receipt = "delivered" | "down" | "no-hook";

export interface DatagramStatus {
  /** Sent to this node while it was up, and never read by it. */
  dropped: number;
  /** The longest that one of its own had to wait for room in a buffer. It counts towards `maxLag`. */
  longestWait: number;
  /** Its smallest receive buffer; infinite without a UDP socket. */
  bufferBytes: number;
}

/** A time in which a live process did not run at all, or had more work than CPU. */
export interface Spell {
  kind: "stalled" | "busy";
  from: number;
  to: number;
}

export interface NodeStatus {
  /** Contexts, sessions, connections and triggers: all that must be gone after the final detach. */
  held: number;
  peaks: Peaks;
  /** The furthest that a timer has run behind the scenario clock. */
  maxLag: number;
  /** The longest of this run. */
  spells: Spell[];
  samples: Sample[];
  /** Live only. */
  datagrams?: DatagramStatus | undefined;
  /** Live only, since the clock was started. */
  usage?: { pid: number; cpuSeconds: number; rssStartBytes: number; rssPeakBytes: number } | undefined;
}

/** A request for one report from one device. */
export interface Poll {
  id: number;
  device: number;
  dueAt: number;
}

export interface TraceRecord {
  time: number;
  imsi: string;
  from: string;
  to: string;
  /** Empty for what befell a device, such as a failure. */
  interface: string;
  message: string;
  /** The device's number in the scenario. The core knows only the IMSI. */
  device?: number | undefined;
}

export interface CapturedFrame {
  time: number;
  protocol: Protocol;
  /** Node names; all cells go by one. */
  from: string;
  to: string;
  bytes: Uint8Array;
}

/** What the MTC server tells the load generator about reports. */
export type ReportEvent =
  | ({ kind: "triggered"; periodic: boolean; validUntil: number } & Poll)
  | { kind: "trigger-failed"; id: number; device: number; cause: string }
  | { kind: "delivered"; id: number; device: number; at: number }
  /** A datagram that expects no reply, by the identification in its IP header. */
  | { kind: "arrived"; identification: number; device: number; at: number };

/** What a load generator has seen of another core that its tester should hear of at once. */
export interface Finding {
  what: "unreachable" | "refused" | "other-plmn" | "lost" | "silent" | "attach-failed" | "security";
  /** The system's error, the cause, or what the MME chose. */
  detail: string;
  /** Of the cell, where S1 Setup is concerned. */
  tac?: number | undefined;
  /** The run had not begun, and cannot. */
  inSetUp: boolean;
}

export type Way = "uplink" | "downlink";

export type NodeEvent =
  | ReportEvent
  | ({ kind: "trace" } & TraceRecord)
  | ({ kind: "frame" } & CapturedFrame)
  /** A line for the log of `epclab serve`. */
  | { kind: "journal"; line: string; refusal?: Refusal | undefined }
  /** What the user should hear at once. */
  | { kind: "notice"; text: string }
  /** From a load generator. */
  | ({ kind: "poll" } & Poll)
  | ({ kind: "events" } & EventRows)
  /** Reports are overdue. The answer, `drained`, comes once no packet that was under way can still be. */
  | { kind: "overdue"; worker: number; way: Way }
  /** `standstill` says what the generator has given up waiting for, if anything. */
  | { kind: "finished"; at: number; standstill?: string | undefined }
  | { kind: "finding"; finding: Finding }
  | { kind: "plugin-fault"; message: string };

/** The life of a run, in the order of the calls. */
export interface Lifecycle {
  /** Builds the node afresh. It listens, but its clock stands still. */
  prepare(settings: RunSettings): void;
  /** Returns when the node's links are up. */
  connect(): void;
  /** Scenario time 0 falls at this reading of the node's own monotonic clock. */
  start(epochMilliseconds: number): void;
  updateTopology(topology: Topology): void;
  status(withSamples: boolean): NodeStatus;
  /** Ends `core.processing` and the faults of links, for the final detach. */
  stopTakingTime(): void;
  /** Returns when the node has worked through the messages and packets that it has in hand now. */
  drain(): void;
  /**
   * Returns when the sockets at these addresses have read, or found missing, all that the node has sent them.
   * Gives for each the number of datagrams that it never answered for.
   */
  settleDatagrams(addresses: string[]): number[];
  end(): void;
}

export interface NodeCalls extends Lifecycle, Provisioning, LabCalls {
  /** MTC server. */
  poll(poll: Poll): void;
  /** MTC server and MTC-IWF: no more triggers, as the run is ending. */
  stopTraffic(): void;
  /** Makes the node so many times as fast as the scenario has it. */
  setCapacity(capacity: number): void;
  /** MME: returns when it uses no more tunnels than its share. */
  awaitTunnelShare(): void;
  /** MME. */
  orderReattach(order: ReattachOrder): void;
  load(): LoadTotals;
  /** MME, HSS and MTC server. */
  command(command: Command): Receipt;
}
