// The subscribers of a served core, and what a change of their file does to it.
import { formatIpv4 } from "../../proto/identities.ts";
import type { SubscriberRecord } from "../../proto/provisioning.ts";
import { sameBytes } from "../../proto/security/bytes.ts";
import { AT_ONCE, Pending, type Procedure } from "../../runtime/procedure.ts";
import { coreSettings, profileRecord, subscriberRecord } from "../../scenario/blueprint/records.ts";
import type { Blueprint, FleetBlueprint } from "../../scenario/blueprint/types.ts";
import { SUBSCRIBERS_PER_BATCH } from "../run/provisioning.ts";
import type { Testbed } from "../run/testbed.ts";

export interface Reload {
  subscribers: number;
  added: string[];
  changed: string[];
  removed: string[];
  warnings: string[];
}

const fleetOf = ({ fleets }: Blueprint) => fleets[0] as FleetBlueprint;

function recordsOf(blueprint: Blueprint): SubscriberRecord[] {
  const fleet = fleetOf(blueprint);
  return Array.from({ length: fleet.subscribers }, (_, i) => subscriberRecord(fleet, i));
}

/** All that an attached device's keys and session rest on. */
function isAlike(one: SubscriberRecord, other: SubscriberRecord): boolean {
  const plain = ["algorithm", "amf", "qci", "staticAddress", "barred"] as const;
  return (
    plain.every((key) => one[key] === other[key]) &&
    sameBytes(one.k, other.k) &&
    sameBytes(one.opc, other.opc)
  );
}

export class SubscriberList {
  private byImsi: Map<string, SubscriberRecord>;
  /** A subscriber keeps its number, wherever its row moves. */
  private nextGroup: number;
  private lastTurn = AT_ONCE;

  constructor(private readonly testbed: Testbed) {
    this.byImsi = new Map(recordsOf(testbed.blueprint).map((record) => [record.imsi, record]));
    this.nextGroup = fleetOf(testbed.blueprint).firstSubscriber + this.byImsi.size;
  }

  /** For an HSS that has started again. */
  restore(): Procedure {
    return this.inTurn(this.provisionAll());
  }

  reload(blueprint: Blueprint): Procedure<Reload> {
    return this.inTurn(this.replace(blueprint));
  }

  private *provisionAll(): Procedure {
    yield* this.provision([...this.byImsi.values()]);
    yield* this.testbed.call(this.testbed.member("hss"), "openForService");
  }

  /** A node that is down gets the new list when it is back. */
  private *replace(blueprint: Blueprint): Procedure<Reload> {
    const { testbed, byImsi: before } = this;
    const records = recordsOf(blueprint);
    for (const record of records)
      record.externalGroup = before.get(record.imsi)?.externalGroup ?? this.nextGroup++;
    this.byImsi = new Map(records.map((record) => [record.imsi, record]));
    testbed.blueprint = blueprint;
    const added = records.filter(({ imsi }) => !before.has(imsi));
    const former = (record: SubscriberRecord) => before.get(record.imsi) ?? record;
    const outdated = records.filter((record) => !isAlike(record, former(record)));
    const changed = records.filter(
      (record) =>
        !isAlike(record, former(record)) ||
        record.sqn !== former(record).sqn ||
        record.externalId !== former(record).externalId,
    );
    const removed = [...before.keys()].filter((imsi) => !this.byImsi.has(imsi));
    const warnings = [...blueprint.warnings];

    const [hss, mme] = [testbed.member("hss"), testbed.member("mme")];
    yield* testbed.call(testbed.member("pgw"), "reserveAddresses", coreSettings(blueprint).staticAddresses);
    yield* testbed.call(hss, "removeSubscribers", removed);
    yield* testbed.call(testbed.member("scef"), "removeSubscribers", removed);
    try {
      yield* this.provision([...added, ...changed]);
    } catch {
      warnings.push(
        "the HSS cannot write to its store, and serves the new and the changed subscribers only once it can",
      );
    }
    const leaving = testbed.call(mme, "detachDevices", { imsis: removed, reattach: false });
    yield* testbed.call(mme, "detachDevices", { imsis: imsisOf(outdated), reattach: true });
    yield* leaving;
    warnings.push(...(yield* this.addressesInUse(records)));
    return {
      subscribers: records.length,
      added: imsisOf(added),
      changed: imsisOf(changed),
      removed,
      warnings,
    };
  }

  private *addressesInUse(records: SubscriberRecord[]): Procedure<string[]> {
    const owners = new Map(
      records.flatMap(({ staticAddress, imsi }) =>
        staticAddress ? [[formatIpv4(staticAddress), imsi] as const] : [],
      ),
    );
    const listed =
      owners.size > 0
        ? yield* this.testbed.call(this.testbed.member("mme"), "listDevices", Number.MAX_SAFE_INTEGER)
        : undefined;
    return (listed?.devices ?? []).flatMap(({ address, imsi }) => {
      const owner = owners.get(address ?? "") ?? imsi;
      return owner === imsi
        ? []
        : `${owner} cannot attach while ${imsi} has its address ${address}; detach that one`;
    });
  }

  /** Every batch is tried, and the first failure is thrown at the end. */
  private *provision(records: SubscriberRecord[]): Procedure {
    const { testbed } = this;
    const profile = profileRecord(fleetOf(testbed.blueprint));
    let failure: unknown;
    for (let first = 0; first < records.length; first += SUBSCRIBERS_PER_BATCH) {
      const subscribers = records.slice(first, first + SUBSCRIBERS_PER_BATCH);
      try {
        yield* testbed.call(testbed.member("hss"), "provisionSubscribers", { profile, subscribers });
      } catch (error) {
        failure ??= error;
      }
    }
    if (failure) throw failure;
  }

  private *inTurn<Value>(procedure: Procedure<Value>): Procedure<Value> {
    const [before, own] = [this.lastTurn, new Pending<void>()];
    this.lastTurn = own;
    yield* before;
    try {
      return yield* procedure;
    } finally {
      own.resolve();
    }
  }
}

const imsisOf = (records: SubscriberRecord[]) => records.map(({ imsi }) => imsi);
