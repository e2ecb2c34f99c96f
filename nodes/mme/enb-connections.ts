import type { s1ap } from "#messages";
import { radioAllowance } from "../../proto/nas-timers.ts";
import type { Clock } from "../../runtime/clock.ts";
import type { HighWaterMark } from "../../runtime/high-water-mark.ts";

import { IdTable } from "../../runtime/id-table.ts";
import { NO_ENB_ID, type S1Connection } from "./s1-connection.ts";

const MAX_CONNECTIONS = 4_000_000;
const FIRST_SWEEP = 1024;
/** For UE Context Release Complete, which a faulty eNB never sends. */
const LONGEST_WAIT = 60;

/** One eNB's connections, by its own ids for them. */
export class EnbConnections {
  private suspended = 0;
  private readonly byId = new IdTable<S1Connection>();
  private sweepAt = FIRST_SWEEP;

  constructor(
    private readonly clock: Clock,
    /** These two are of all the MME's eNBs. */
    private readonly byMmeId: IdTable<S1Connection>,
    private readonly count: HighWaterMark,
  ) {}

  get size(): number {
    return this.byId.size;
  }

  /** Those that are not suspended. */
  get active(): number {
    return this.size - this.suspended;
  }

  get(enbUeS1apId: number): S1Connection | undefined {
    return this.byId.get(enbUeS1apId);
  }

  /** Its id must be free. */
  add(connection: S1Connection): void {
    this.byId.set(connection.enbUeS1apId, connection);
    this.byMmeId.set(connection.mmeUeS1apId, connection);
    this.count.add(1);
  }

  delete(enbUeS1apId: number): void {
    const connection = this.get(enbUeS1apId);
    if (!connection) return;
    this.byId.delete(enbUeS1apId);
    this.byMmeId.delete(connection.mmeUeS1apId);
    if (connection.isSuspended) this.suspended--;
    else this.count.add(-1);
    connection.isSuspended = false;
  }

  setSuspended(connection: S1Connection, isSuspended: boolean): void {
    if (connection.isSuspended === isSuspended || this.get(connection.enbUeS1apId) !== connection) return;
    connection.isSuspended = isSuspended;
    this.suspended += isSuspended ? 1 : -1;
    this.count.add(isSuspended ? -1 : 1);
  }

  takeAll(): S1Connection[] {
    const connections = this.byId.values();
    for (const { enbUeS1apId } of connections) this.delete(enbUeS1apId);
    return connections;
  }

  hasRoom(): boolean {
    if (this.size >= this.sweepAt) this.sweep();
    return this.size < MAX_CONNECTIONS;
  }

  /** Either id may be missing, as in a Reset. */
  named({ enbUeS1apId, mmeUeS1apId }: Pick<s1ap.UeIds, "enbUeS1apId" | "mmeUeS1apId">) {
    if (enbUeS1apId === null && mmeUeS1apId === null) return undefined;
    const connection = this.get(enbUeS1apId ?? this.byMmeId.get(mmeUeS1apId ?? 0)?.enbUeS1apId ?? NO_ENB_ID);
    return mmeUeS1apId === null || mmeUeS1apId === connection?.mmeUeS1apId ? connection : undefined;
  }

  private sweep(): void {
    const { clock } = this;
    for (const { enbUeS1apId, releasedAt = clock.now, rat } of this.byId.values())
      if (releasedAt < clock.now - clock.guard(LONGEST_WAIT + radioAllowance(rat))) this.delete(enbUeS1apId);
    this.sweepAt = Math.max(FIRST_SWEEP, 2 * this.size);
  }
}
