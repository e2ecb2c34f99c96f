// Between a device's modem and the application that runs above it.
import type { sgi } from "#messages";
import type { Procedure } from "../../runtime/procedure.ts";
import type { Report } from "../records/ledger.ts";

/** IPv4 and UDP. What the testbed adds to a packet for measuring costs no airtime, on either wire. */
export const HEADER_BYTES = 28;
export const bytesOf = ({ bytes, isBare }: Outgoing) => bytes + (isBare ? 0 : HEADER_BYTES);
/** The payload of a request, a registration or an answer to one. */
export const CONTROL_BYTES = 8;

/** A packet that waits to be sent: one of epclab's own protocol, or of the fleet's `app`. */
export type Outgoing = Sendable & (OwnContent | AppContent);

interface OwnContent {
  readonly payload: Uint8Array;
  readonly server: sgi.Server;
  readonly toIp?: undefined;
}

export interface AppContent {
  /** The device's address is known only when the packet leaves. */
  toIp(source: number): Uint8Array;
  /** For the release assistance. */
  readonly followedBy: "nothing" | "a-reply" | "anything";
}

interface Sendable {
  /** What the payload would take without the testbed's own fields. */
  readonly bytes: number;
  /** It is non-IP data, and has no headers. */
  readonly isBare?: boolean;
  /** In place of the time that follows from its size. */
  airtime: number;
  /** It goes before the others, and the connection is kept for its reply. */
  readonly expectsReply?: boolean;
  /** The record of the report that it carries, which fails unless it has left by the deadline. */
  readonly report?: Report;
  readonly deadline?: number;
}

export interface Modem {
  readonly outbox: readonly Outgoing[];
  /** Attaching has failed so often that it takes no packets. */
  readonly stalled: boolean;
  readonly leaving: boolean;
  readonly imsi: string;
  /** When the network last took the device up by challenging it. */
  readonly challengedAt: number;
  /** It only queues the packet, so that several can be sent in one go. */
  send(packet: Outgoing): void;
  /** Call after `send`, unless the modem itself has called the application. */
  act(): void;
  withdraw(isWithdrawn: (packet: Outgoing) => boolean): void;
  /** Nothing comes back through its PDN connection, so it starts again from the attach. */
  reattach(): void;
}

export interface Application {
  /** Some report has still to leave, or to be answered. */
  readonly hasReports: boolean;
  /** Each attach may bring a new address. */
  attached(): void;
  receive(payload: Uint8Array): void;
  /** A packet that is not of epclab's own protocol. */
  receiveIp(packet: Uint8Array): void;
  /** The packet leaves, and may yet have to be sent again. */
  onAir(packet: Outgoing): void;
  /** The network has it. The application withdraws it, unless it is to go again. */
  sent(packet: Outgoing): Procedure;
  /** Fails the reports that `cause` has overtaken: all of them, or those due to have left by `time`. */
  failReports(cause: string, time?: number): void;
  /** The answer to a page came to grief. */
  pageFailed(cause: string): void;
}
