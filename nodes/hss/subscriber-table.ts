import { EXTERNAL_DOMAIN, isImsi } from "../../proto/identities.ts";
import type { ProfileRecord, SubscriberRange, SubscriberRecord } from "../../proto/provisioning.ts";
import { ImsiTable } from "../../runtime/imsi-table.ts";
import type { DiameterPeer } from "../../runtime/links/diameter-peer.ts";
import type { Procedure } from "../../runtime/procedure.ts";
import type { Store, Table } from "../../runtime/store.ts";
import { GeneratedRange } from "./generated-range.ts";
import { recordOf, SQN_LEASE, type Subscriber } from "./subscriber.ts";

/** `sqn` was the last one used as of the HSS's start number `start`. */
interface StoredSubscriber extends SubscriberRecord {
  start: number;
}

interface Tables {
  subscribers: Table<StoredSubscriber>;
  groups: Table<string>;
  profiles: Table<ProfileRecord>;
  /** A generated subscriber gets a record of its own only if its SQN outruns its lease. */
  ranges: Table<SubscriberRange>;
}

/**
 * Besides those that it is provisioned with: nobody, all in the store, or also the generated subscribers of a run
 * that goes on after a restart.
 */
type Served = "provisioned" | "stored" | "run";

/** The subscribers in use, in memory, in front of all those ever provisioned, in the store. */
export class SubscriberTable {
  private readonly byImsi = new ImsiTable<Subscriber>();
  private readonly byGroup = new Map<number, Subscriber>();
  /** The IMSIs of those whose file gave them an external id. An entry may be out of date. */
  private readonly byExternalId = new Map<string, string>();
  private readonly profiles = new Map<number, ProfileRecord>();
  private readonly ranges: GeneratedRange[] = [];
  private readonly stored: Tables | undefined;
  private readonly start: number;
  /** The last SQNs of those that have been removed, which the store has only as of their leases. */
  private readonly removed = new Map<string, number>();

  constructor(
    private readonly store: Store | undefined,
    private readonly serves: Served,
  ) {
    this.stored = store && {
      subscribers: store.table("subscribers"),
      groups: store.table("groups"),
      profiles: store.table("profiles"),
      ranges: store.table("ranges"),
    };
    const counters = store?.table<number>("counters");
    this.start = (counters?.get("starts") ?? 0) + 1;
    counters?.putNow("starts", this.start);
    if (serves === "run") for (const range of this.stored?.ranges.values() ?? []) this.holdRange(range);
    else this.stored?.ranges.clear();
  }

  get size(): number {
    return this.ranges.reduce((size, { record }) => size + record.count, this.byImsi.size);
  }

  /** Takes every subscriber from that MME, and gives their number. */
  forget(mme: DiameterPeer): number {
    const served = this.byImsi.values().filter(({ servingMme }) => servingMme === mme);
    for (const subscriber of served) subscriber.servingMme = undefined;
    return this.ranges.reduce((count, range) => count + range.forget(mme), served.length);
  }

  withImsi(imsi: string): Subscriber | undefined {
    if (!isImsi(imsi)) return undefined;
    let known = this.byImsi.get(imsi);
    for (const range of this.ranges) known ??= range.withImsi(imsi);
    const stored = known || this.serves === "provisioned" ? undefined : this.stored?.subscribers.get(imsi);
    return stored ? this.hold(stored, this.sqnAfter(stored)) : known;
  }

  withGroup(group: number): Subscriber | undefined {
    let known = this.byGroup.get(group);
    for (const range of this.ranges) known ??= range.withNumber(group);
    const imsi = known ? undefined : this.stored?.groups.get(String(group));
    return imsi ? this.withImsi(imsi) : known;
  }

  withExternalId(id: string): Subscriber | undefined {
    const subscriber = this.withImsi(this.byExternalId.get(id) ?? id.replace(`@${EXTERNAL_DOMAIN}`, ""));
    return subscriber && (subscriber.externalId ?? `${subscriber.imsi}@${EXTERNAL_DOMAIN}`) === id
      ? subscriber
      : undefined;
  }

  profileOf({ profileId }: Subscriber): ProfileRecord | undefined {
    const profile = this.profiles.get(profileId) ?? this.stored?.profiles.get(String(profileId));
    if (profile) this.profiles.set(profileId, profile);
    return profile;
  }

  /** Provisioning a subscriber again never turns its SQN back. */
  *provision(profile: ProfileRecord, records: SubscriberRecord[]): Procedure {
    this.keepProfile(profile);
    const held = records.map((record) => {
      const former = this.byImsi.get(record.imsi);
      const subscriber = this.hold(record, Math.max(record.sqn, this.lastSqnOf(record.imsi)));
      subscriber.servingMme = former?.servingMme;
      // A new lease counts only once it is on the disk.
      subscriber.leaseEnd = former?.leaseEnd ?? 0;
      this.byGroup.set(record.externalGroup, subscriber);
      this.stored?.groups.put(String(record.externalGroup), record.imsi);
      this.save(subscriber);
      return [subscriber, subscriber.sqn] as const;
    });
    if (this.store) yield* this.store.flushed();
    for (const [subscriber, sqn] of held) subscriber.leaseEnd = sqn + SQN_LEASE;
  }

  remove(imsi: string): Subscriber | undefined {
    const subscriber = this.byImsi.get(imsi);
    if (!subscriber) return undefined;
    this.removed.set(imsi, subscriber.sqn);
    this.byImsi.delete(imsi);
    this.byGroup.delete(subscriber.externalGroup);
    return subscriber;
  }

  *provisionRange(profile: ProfileRecord, range: SubscriberRange): Procedure {
    this.keepProfile(profile);
    this.holdRange(range);
    this.stored?.ranges.put(String(range.first), range);
    if (this.store) yield* this.store.flushed();
  }

  /** Must come between advancing an SQN and giving out its vector. False if the store has failed. */
  *secureSqn(subscriber: Subscriber): Procedure<boolean> {
    const { sqn } = subscriber;
    if (sqn <= subscriber.leaseEnd || !this.store) return true;
    try {
      this.save(subscriber);
      yield* this.store.flushed();
    } catch {
      return false;
    }
    subscriber.leaseEnd = sqn + SQN_LEASE;
    return true;
  }

  private lastSqnOf(imsi: string): number {
    const known = this.withImsi(imsi);
    const stored = known ? undefined : this.stored?.subscribers.get(imsi);
    return known?.sqn ?? this.removed.get(imsi) ?? (stored ? this.sqnAfter(stored) : 0);
  }

  private keepProfile(profile: ProfileRecord): void {
    this.profiles.set(profile.subscription.id, profile);
    this.stored?.profiles.put(String(profile.subscription.id), profile);
  }

  private save(subscriber: Subscriber): void {
    this.stored?.subscribers.put(subscriber.imsi, { ...recordOf(subscriber), start: this.start });
  }

  /** Beyond any that an earlier start can have used. Without a record, that is as if it was 0 at the first. */
  private sqnAfter({ sqn, start }: { sqn: number; start: number } = { sqn: 0, start: 1 }): number {
    return sqn + (this.start - start) * SQN_LEASE;
  }

  private holdRange(range: SubscriberRange): void {
    const firstSqnOf = (imsi: string) =>
      Math.max(this.sqnAfter(), this.sqnAfter(this.stored?.subscribers.get(imsi)));
    this.ranges.push(new GeneratedRange(range, firstSqnOf));
  }

  private hold(record: SubscriberRecord, sqn: number): Subscriber {
    const { imsi, algorithm, amf, qci, staticAddress, externalGroup, profileId } = record;
    // Copies, because the originals are views that would keep a whole control message alive.
    const k = new Uint8Array(record.k);
    const opc = new Uint8Array(record.opc);
    const subscriber: Subscriber = {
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
      barred: record.barred,
      externalId: record.externalId,
    };
    if (record.externalId) this.byExternalId.set(record.externalId, imsi);
    this.byImsi.set(imsi, subscriber);
    return subscriber;
  }
}
