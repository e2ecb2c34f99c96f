import type { gtpc } from "#messages";
import { IdAllocator } from "../id-allocator.ts";
import { IdTable } from "../id-table.ts";
import { ImsiTable } from "../imsi-table.ts";

export interface GatewaySession {
  readonly id: number;
  readonly imsi: string;
  /** The TEID of the node that asked for the session. */
  readonly requesterTeid: number;
}

/** A gateway's sessions, one for each IMSI. */
export class SessionTable<Session extends GatewaySession> {
  private readonly byId = new IdTable<Session>();
  private readonly byImsi = new ImsiTable<Session>();
  private readonly ids: IdAllocator;

  constructor(restartCounter: number) {
    this.ids = new IdAllocator(restartCounter, this.byId);
  }

  get size(): number {
    return this.byId.size;
  }

  /** A copy, so sessions may be removed while it is walked. */
  all(): Session[] {
    return this.byId.values();
  }

  withId(id: number): Session | undefined {
    return this.byId.get(id);
  }

  withImsi(imsi: string): Session | undefined {
    return this.byImsi.get(imsi);
  }

  /** The session that a Delete Session Request means; `id` is 0 if its sender never learnt it. */
  toDelete(id: number, { imsi, senderTeid }: gtpc.DeleteSessionRequest): Session | undefined {
    const session = id ? this.byId.get(id) : this.byImsi.get(imsi);
    return session?.requesterTeid === senderTeid ? session : undefined;
  }

  has(session: Session): boolean {
    return this.byId.get(session.id) === session;
  }

  /** The IMSI must have no session. */
  add(create: (id: number) => Session): Session {
    const session = create(this.ids.next());
    this.byId.set(session.id, session);
    this.byImsi.set(session.imsi, session);
    return session;
  }

  /** False if it was gone already. */
  remove(session: Session): boolean {
    return this.has(session) && this.byId.delete(session.id) && this.byImsi.delete(session.imsi);
  }
}
