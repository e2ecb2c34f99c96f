// All that an eNB and its devices ask of the radio between them. There is a radio behind it for each model.

import type { PagingWindow } from "../../../proto/paging-windows.ts";
import type { Pending } from "../../../runtime/procedure.ts";
import type { Processor } from "../../../runtime/processing/processors.ts";
import type { CoverageClass } from "../../../scenario/energy-schema.ts";
import type { Activity } from "../../energy/usage.ts";

/** What a device says it wants a connection for. A final detach is outside every limit. */
export type Establishment = "attach" | "update" | "detach" | "data" | "page" | "final";

/** For a random access that does not begin at once, or not with a preamble drawn at random. */
export interface Opening {
  time: number;
  preamble?: number | undefined;
}

export interface AccessOutcome {
  succeeded: boolean;
  preambles: number;
  /** On NB-IoT and LTE-M: the class whose preambles it used last, and what carries the connection. */
  level?: CoverageClass;
  scheduler?: Scheduler;
}

/** A device, as the air knows it. */
export interface Transceiver {
  readonly fleetName: string;
  readonly coverage: CoverageClass;
  /** One that has been switched off sends no further preamble. */
  readonly asleep: boolean;
  /** Its transmitter and its receiver have been on for so many of the seconds up to now. */
  spend(activity: Activity, transmit: number, receive: number): void;
}

/** A message or a packet. */
export interface Load {
  readonly activity: "signalling" | "data";
  readonly bytes: number;
  /** Uplink: in place of the time that follows from its size. */
  readonly airtime?: number;
  /** Downlink: it ends the connection. */
  readonly isLast?: boolean;
}

/** Puts one connection's messages on its carrier, one after another. Once it is closed, none arrives. */
export interface Scheduler {
  readonly isBusy: boolean;
  /** Early data: it keeps a packet back, to send it with the release. */
  readonly holdsReply?: boolean;
  /** Called when a message finds it idle, and when the last has arrived. */
  onChange: () => void;
  up(load: Load, arrive: Arrive): void;
  down(load: Load, arrive: Arrive): void;
  /** When all that it has in hand has arrived. */
  after(then: Arrive): void;
  close(): void;
}

/** The three counts add up to `radio.preambles`. */
export interface RachSlot {
  time: number;
  idle: number;
  single: number;
  collided: number;
  /** The slots since the last one that was told of, in all of which every preamble was idle. */
  emptyBefore: number;
  /** On NB-IoT and LTE-M each class has slots of its own, and the counts add up to that class's preambles. */
  coverage?: CoverageClass;
  /** They are the class's preambles for early data. */
  early?: boolean;
}

export interface Page {
  /** What its records hold, for the metrics: `identity` in the standard. */
  kind: string;
  /** It goes out whole or not at all. */
  records: number;
  /** At its first occasion it takes only the room that the other pages leave. */
  yields: boolean;
  /** For devices in eDRX: it goes out in this window or not at all. */
  window?: PagingWindow | undefined;
  /** On NB-IoT and LTE-M it is repeated for this class, or else for the worst. */
  coverage?: CoverageClass | undefined;
  /** In place of `drop`, if it came too late for the window. */
  late?(): void;
  send(): void;
  drop(): void;
}

export type Arrive = () => void;

/** Carries one connection's messages, each in its own time. */
export interface AirLink {
  /** `first` is the message that opens the connection. */
  signalUp(arrive: Arrive, first: boolean): void;
  signalDown(arrive: Arrive): void;
  packetUp(arrive: Arrive): void;
  packetDown(arrive: Arrive): void;
}

/** What takes time between a cell and its devices, beside its shared channels. */
export interface Transit {
  /** The cell's own, for the messages that come off S1. */
  readonly processor: Processor | undefined;
  cross(arrive: Arrive): void;
  link(): AirLink;
}

export interface Air {
  readonly queuedPages: number;
  readonly transit: Transit;
  /** How long after its occasion the latest paging message had been heard whole. */
  readonly pageDelay: number;
  /** Some connection has a message on the air, or waiting for it. */
  readonly isBusy: boolean;
  /** `earlyBytes` ride in its third message. */
  randomAccess(
    device: Transceiver,
    establishment: Establishment,
    opening?: Opening,
    earlyBytes?: number,
  ): Pending<AccessOutcome>;
  /** In the paging occasion of that UE identity index. */
  page(ueIdentityIndex: number, page: Page): void;
  /** The eNB loses the pages that it holds. */
  restart(): void;
}
