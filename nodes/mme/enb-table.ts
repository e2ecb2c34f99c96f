import { IdAllocator } from "../../runtime/id-allocator.ts";
import { IdTable } from "../../runtime/id-table.ts";
import type { OutgoingS1ap } from "../../runtime/links/s1-link.ts";
import type { Enbs } from "./policies/views.ts";
import type { S1Connection } from "./s1-connection.ts";
import type { ServedEnb } from "./served-enb.ts";

export class EnbTable implements Enbs {
  /** The connections of all eNBs, by the MME's ids for them. */
  readonly connections = new IdTable<S1Connection>();
  readonly connectionIds: IdAllocator;
  private readonly byId = new Map<string, ServedEnb>();
  private readonly byArea = new Map<number, Set<ServedEnb>>();

  constructor(restartCounter: number) {
    this.connectionIds = new IdAllocator(restartCounter, this.connections);
  }

  withId(globalId: string): ServedEnb | undefined {
    return this.byId.get(globalId);
  }

  get size(): number {
    return this.byId.size;
  }

  /** A cell that sets up again has restarted, so its old association is dropped. */
  add(enb: ServedEnb): void {
    this.byId.get(enb.globalId)?.link.close();
    this.byId.set(enb.globalId, enb);
    for (const tac of enb.areas)
      this.byArea.set(tac, (this.byArea.get(tac) ?? new Set<ServedEnb>()).add(enb));
  }

  /** False if a newer association has taken its place. */
  remove(enb: ServedEnb): boolean {
    for (const tac of enb.areas) this.byArea.get(tac)?.delete(enb);
    return this.byId.get(enb.globalId) === enb && this.byId.delete(enb.globalId);
  }

  all(): Iterable<ServedEnb> {
    return this.byId.values();
  }

  inArea(tac: number): Iterable<ServedEnb> {
    return this.byArea.get(tac) ?? [];
  }

  broadcast(pdu: OutgoingS1ap): void {
    for (const enb of this.byId.values()) enb.link.send(pdu);
  }

  /** Without those that are suspended. */
  connectionCount(): number {
    let count = 0;
    for (const enb of this.byId.values()) count += enb.connections.active;
    return count;
  }
}
