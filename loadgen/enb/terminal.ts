// What an eNB knows of its devices, and of the generator that it lives in.

import type { nas, s1ap } from "#messages";
import type { PhysicalCell } from "../../proto/security/key-chain.ts";
import type { Host } from "../../runtime/host.ts";
import type { IdAllocator } from "../../runtime/id-allocator.ts";
import type { IdTable } from "../../runtime/id-table.ts";
import type { TunnelSocket } from "../../runtime/links/user-plane.ts";
import type { MetricDefinition } from "../../runtime/metrics/definition.ts";
import type { Blueprint, FleetBlueprint } from "../../scenario/blueprint/types.ts";
import type { CoverageClass } from "../../scenario/energy-schema.ts";
import type { Findings } from "../findings.ts";
import type { CarrierBooks } from "../records/carrier-books.ts";
import type { Load, Transceiver } from "./air/air.ts";

/** A device's end of the air. */
export interface UeRadio extends Transceiver {
  /** Undefined for a message that must be discarded. */
  read(nasPdu: Uint8Array): nas.Message | undefined;
  receive(message: nas.Message): void;
  receivePacket(packet: Uint8Array): void;
  /** What a message that it has read, or a packet for it, takes on the air. */
  loadOf(heard: nas.Message | Uint8Array | undefined): Load;
  accessed(preambles: number, succeeded: boolean, level?: CoverageClass): void;
  /** The radio bearer has been configured; `bearerEstablished` follows unless a NAS message came with that. */
  bearerSetUp(): void;
  bearerEstablished(): void;
  released(cause: s1ap.Cause): void;
  /** The eNB keeps its context, and has told it the NCC to resume with. */
  suspended(chainingCount: number): void;
  /** It has sent a measurement report, and been told to go to another cell. */
  commandedToMove(): void;
  /** The key that it has worked out for a cell which it comes to. */
  keyFor(cell: PhysicalCell, chainingCount: number): Uint8Array | undefined;
}

export interface Terminal {
  readonly fleet: {
    readonly blueprint: FleetBlueprint;
    readonly profile: { readonly ownCapability: Uint8Array };
    countByCause(metric: MetricDefinition<"counter">, cause: string): void;
  };
  /** Within its fleet. */
  readonly index: number;
  readonly identity: { readonly imsi: string; readonly guti: nas.Guti | undefined };
  readonly rrc: UeRadio;
  /** Returns whether it heard the page. */
  hearPage(): boolean;
  /** The cell gave up on a page for it. */
  missPage(): void;
  noteAccessFailure(cause: string): void;
  trace(message: string, wire?: string, from?: string, to?: string): void;

  /** The names under which mechanisms first knew the parts of `rrc`. */
  readonly nas: Pick<UeRadio, "read" | "receive" | "bearerEstablished">;
  readonly power: Pick<UeRadio, "accessed" | "bearerSetUp">;
  readonly application: { receive(packet: Uint8Array): void };
  connectionReleased(cause: s1ap.Cause): void;
}

export interface EnbHost {
  readonly host: Host;
  readonly blueprint: Blueprint;
  readonly userPlane: TunnelSocket;
  /** UE contexts by the TEID of their S1-U downlink. */
  readonly tunnels: IdTable<{ receivePacket(packet: Uint8Array): void; receiveEndMarker(): void }>;
  /** The ids of suspended contexts, which stay taken. */
  readonly suspendedIds: Set<number>;
  readonly connectionIds: IdAllocator;
  /** The devices whose MME a policy has chosen. */
  readonly placed: Set<Terminal>;
  readonly findings: Findings;
  readonly carrierBooks: CarrierBooks;
}
