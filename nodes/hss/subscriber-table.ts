import { isImsi } from "../../proto/identities.ts";
import type { ProfileRecord, SubscriberRecord } from "../../proto/provisioning.ts";
import { SQN_STEP } from "../../proto/security/eps-aka.ts";
import { ImsiTable } from "../../runtime/imsi-table.ts";
import type { DiameterPeer } from "../../runtime/links/diameter-peer.ts";
import type { Procedure } from "../../runtime/procedure.ts";
import type { Store, Table } from "../../runtime/store.ts";

/**
 * How far a subscriber's SQN may advance without a write. Each start of the HSS skips a whole lease,
 * so no SQN is used twice after a crash, and the attach path does not wait for the disk.
 */
const SQN_LEASE = SQN_STEP * 2 ** 16;

/** `sqn` was the last one used as of the HSS's start number `start`. */
interface StoredSubscriber extends SubscriberRecord {
  start: number;
}

export interface Subscriber extends SubscriberRecord {
  leaseEnd: number;
  /** The link to the MME that serves it. */
  servingMme: DiameterPeer | undefined;
}

/** The subscribers in use, in memory, in front of all those ever provisioned, in the store. */
export class SubscriberTable {
  private readonly byImsi = new ImsiTable<Subscriber>();
  private readonly byGroup = new Map<number, Subscriber>();
  private readonly profiles = new Map<number, ProfileRecord>();
  private readonly stored:
    | { subscribers: Table<StoredSubscriber>; groups: Table<string>; profiles: Table<ProfileRecord> }
    | undefined;
  private readonly start: number;

  constructor(private readonly store: Store | undefined) {
    this.stored = store && {
      subscribers: store.table("subscribers"),
      groups: store.table("groups"),
      profiles: store.table("profiles"),
    };
    const counters = store?.table<number>("counters");
    this.start = (counters?.get("starts") ?? 0) + 1;
    counters?.putNow("starts", this.start);
  }

  get size(): number {
    return this.byImsi.size;
  }

  inUse(): Iterable<Subscriber> {
    return this.byImsi.values();
  }

  withImsi(imsi: string): Subscriber | undefined {
    const known = this.byImsi.get(imsi);
    const stored = known || !isImsi(imsi) ? undefined : this.stored?.subscribers.get(imsi);
    return stored ? this.hold(stored, stored.sqn + (this.start - stored.start) * SQN_LEASE) : known;
  }

  withGroup(group: number): Subscriber | undefined {
    const known = this.byGroup.get(group);
    const imsi = known ? undefined : this.stored?.groups.get(String(group));
    return imsi ? this.withImsi(imsi) : known;
  }

  profileOf({ profileId }: Subscriber): ProfileRecord | undefined {
    const profile = this.profiles.get(profileId) ?? this.stored?.profiles.get(String(profileId));
    if (profile) this.profiles.set(profileId, profile);
    return profile;
  }

  /** Provisioning a subscriber again never turns its SQN back. */
  *provision(profile: ProfileRecord, records: SubscriberRecord[]): Procedure {
    this.profiles.set(profile.subscription.id, profile);
    this.stored?.profiles.put(String(profile.subscription.id), profile);
    for (const record of records) {
      const subscriber = this.hold(record, Math.max(record.sqn, this.withImsi(record.imsi)?.sqn ?? 0));
      this.byGroup.set(record.externalGroup, subscriber);
      this.stored?.groups.put(String(record.externalGroup), record.imsi);
      this.save(subscriber);
    }
    if (this.store) yield* this.store.flushed();
  }

  /** Must come between advancing an SQN and giving out its vector. */
  *secureSqn(subscriber: Subscriber): Procedure {
    const { sqn } = subscriber;
    if (sqn <= subscriber.leaseEnd || !this.store) return;
    this.save(subscriber);
    yield* this.store.flushed();
    subscriber.leaseEnd = sqn + SQN_LEASE;
  }

  private save(subscriber: Subscriber): void {
    if (!this.stored) return;
    const { leaseEnd: _lease, servingMme: _mme, ...record } = subscriber;
    this.stored.subscribers.put(record.imsi, { ...record, start: this.start });
  }

  private hold(record: SubscriberRecord, sqn: number): Subscriber {
    const { imsi, algorithm, amf, qci, staticAddress, externalGroup, profileId } = record;
    // Copies, because the originals are views that would keep a whole control message alive.
    const k = new Uint8Array(record.k);
    const opc = new Uint8Array(record.opc);
    const subscriber = {
      imsi,
      algorithm,
      k,
      opc,
      amf,
      sqn,
      qci,
      staticAddress,
      externalGroup,
      profileId,
      leaseEnd: sqn + SQN_LEASE,
      servingMme: undefined,
    };
    this.byImsi.set(imsi, subscriber);
    return subscriber;
  }
}
