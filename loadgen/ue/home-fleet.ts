import type { nas } from "#messages";
import type { PacketCodec } from "../../proto/packet.ts";
import type { Host } from "../../runtime/host.ts";
import type { MetricDefinition } from "../../runtime/metrics/definition.ts";
import type { FleetBlueprint } from "../../scenario/blueprint/types.ts";
import type { Findings } from "../findings.ts";
import type { FleetProgress } from "../fleet-progress.ts";
import type { Books } from "../records/books.ts";
import type { Ledger } from "../records/ledger.ts";
import type { ProcedureName } from "../records/records.ts";
import type { Profile } from "./profile.ts";

/** What a device knows of its fleet: its settings, and the accounts that it adds to. Devices go by their indexes. */
export interface HomeFleet {
  readonly host: Host;
  readonly blueprint: FleetBlueprint;
  readonly profile: Profile;
  readonly payload: Uint8Array;
  /** How its packets are framed. */
  readonly packets: PacketCodec;
  readonly ledger: Ledger;

  readonly books: Books;
  /** How many attempts have begun and not ended. */
  readonly underWay: Record<ProcedureName, number>;

  /** The run is ending. */
  readonly trafficStopped: boolean;
  /** All its reports have fallen due and ended. */
  readonly trafficIsOver: boolean;
  readonly findings: Findings;
  readonly progress: FleetProgress;

  /** The same timers, in an object that other devices may hold too. */
  sharedGrant(granted: nas.PowerSaving | null): nas.PowerSaving | null;
  count(metric: MetricDefinition<"counter">, amount?: number): void;
  countByCause(metric: MetricDefinition<"counter">, cause: string): void;
  /** Called when an attach has ended, however it went. */
  onAttachAttempt(index: number): void;
  onAttached(index: number): void;
  noteNetworkDetach(index: number): void;
  noteImsiUse(subscriber: number, index: number, from: number, to: number): void;
}
