// What a policy sees of the MME's tables.

import type { nas, s1ap } from "#messages";
import type { Rat } from "../../../proto/rat.ts";
import type { OutgoingS1ap } from "../../../runtime/links/s1-link.ts";

export type PagingAids = Pick<s1ap.Paging.$Properties, "coverage" | "radioCapability">;

/** A UE context. On a shared IMSI, one stands for many devices. */
export interface Ue {
  /** Its M-TMSI. */
  readonly id: number;
  readonly imsi: string;
  /** The subscriber's number in the scenario. */
  readonly externalGroup: number;
  readonly tac: number;
  /** The radio of its last attach or update. "lte-m" is any device that supports CE mode B. */
  readonly rat: Rat;
  readonly downlinkWaiting: boolean;
  readonly edrx: nas.Edrx | undefined;
  /** The DRX cycle that it has asked for, in seconds. */
  readonly drxCycle?: number | undefined;
  /** What an eNB has given for paging it. */
  readonly pagingAids: PagingAids | undefined;
  /** Kept by the tunnel pool. */
  holdsTunnel: boolean;
}

/** A cell that has completed S1 Setup. */
export interface Enb {
  readonly id: number;
  readonly tac: number;
  readonly link: { send(pdu: OutgoingS1ap): void };
  /** In seconds, if the cell has told it. */
  readonly pagingCycle: number | undefined;
  /** Only the protobuf wire carries these. */
  readonly channels: s1ap.CommonChannels | undefined;
  /** The same two, of the carrier that serves a radio. */
  pagingCycleOn(rat: Rat): number | undefined;
  channelsOn(rat: Rat): s1ap.CommonChannels | undefined;
}

export interface Enbs {
  readonly size: number;
  inArea(tac: number): Iterable<Enb>;
  broadcast(pdu: OutgoingS1ap): void;
}
