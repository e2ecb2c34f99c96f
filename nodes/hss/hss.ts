import { diameter, type s6a, type s6m } from "#messages";
import { ofLength } from "../../proto/codec.ts";
import type { NodeCalls } from "../../proto/control.ts";
import { generateVector, MAX_SQN, recoverSqn, SQN_STEP } from "../../proto/security/eps-aka.ts";
import { obey } from "../../runtime/commands.ts";
import type { CallHandlers, Host, NodeLogic } from "../../runtime/host.ts";
import {
  type DiameterPeer,
  joinHandlers,
  type Reply,
  SUCCESS,
  undeliverable,
} from "../../runtime/links/diameter-peer.ts";
import { DiameterServer } from "../../runtime/links/diameter-server.ts";
import { type FleetInUse, mechanismsIn } from "../../runtime/mechanism-parts.ts";
import {
  RESYNCHRONISATIONS,
  SQNS_EXHAUSTED,
  SUBSCRIBERS,
  VECTORS,
} from "../../runtime/metrics/core-metrics.ts";
import { isDeferred, type Procedure } from "../../runtime/procedure.ts";
import type { HssFacet, HssPolicies, HssVector } from "./seams.ts";
import type { Subscriber } from "./subscriber.ts";
import { SubscriberTable } from "./subscriber-table.ts";

const { ResultCode } = diameter;
const USER_UNKNOWN = { result: ResultCode.USER_UNKNOWN };

/** The Home Subscriber Server: S6a (TS 29.272), and S6m and S6t (TS 29.336). */
export class Hss implements NodeLogic {
  private readonly subscribers: SubscriberTable;
  private readonly mechanisms: { name: string; policies: HssPolicies; fleets: readonly FleetInUse[] }[];
  private registered = 0;
  private server: DiameterServer | undefined;

  readonly calls: CallHandlers<NodeCalls> = {
    provisionSubscribers: ({ profile, subscribers }) => this.subscribers.provision(profile, subscribers),
    command: (command) =>
      obey(this.host, this.mechanisms.find(({ name }) => name === command.mechanism)?.policies, command),
    openForService: () => this.listen(),
    removeSubscribers: (imsis) => {
      for (const imsi of imsis) if (this.subscribers.remove(imsi)?.servingMme) this.registered--;
    },
    provisionRange: ({ profile, range }) => this.subscribers.provisionRange(profile, range),
  };

  constructor(private readonly host: Host) {
    const { serving, restartCounter } = host.settings;
    this.subscribers = new SubscriberTable(
      host.store,
      serving ? "provisioned" : restartCounter > 0 ? "run" : "stored",
    );
    const peers: Pick<DiameterServer, "request"> = {
      request: (...request) => this.server?.request(...request) ?? undeliverable(),
    };
    this.mechanisms = mechanismsIn<HssFacet>(host).map(({ mechanism, ...use }) => ({
      name: mechanism.name,
      policies: mechanism.hss?.({ ...use, peers }) ?? {},
      fleets: use.fleets,
    }));
    host.metrics.derive(SUBSCRIBERS, () => this.subscribers.size);
    if (!serving) this.listen();
  }

  private listen(): void {
    this.server ??= new DiameterServer(
      this.host,
      {
        ...joinHandlers(this.mechanisms.map(({ policies }) => policies.handlers)),
        authenticationInformation: (request) => this.authenticationInformation(request),
        updateLocation: (request, mme) => this.updateLocation(request, mme),
        notify: (request, mme) => this.notify(request, mme),
        purgeUe: (request, mme) => this.purgeUe(request, mme),
        subscriberInformation: (request) => this.subscriberInformation(request),
      },
      (lost) => this.forgetMme(lost),
    );
  }

  held(): number {
    return this.registered;
  }

  /** §5.2.3.1 */
  private *authenticationInformation(
    request: s6a.AuthenticationInformationRequest,
  ): Procedure<Reply<"authenticationInformation">> {
    const plmnId = ofLength(request.visitedPlmnId, 3, "visitedPlmnId");
    const subscriber = this.subscribers.withImsi(request.imsi);
    if (!subscriber) return USER_UNKNOWN;
    for (const { policies, fleets } of this.mechanisms) {
      const fleet = fleets.find(({ number }) => number === subscriber.profileId);
      const answer = fleet && policies.gate?.(subscriber, fleet, request);
      const backoff = isDeferred(answer) ? yield* answer : answer;
      if (backoff !== undefined) return { result: ResultCode.IMSI_DISABLED, body: { backoff } };
    }

    if (request.resynchronizationInfo.length > 0)
      this.resynchronise(subscriber, request.resynchronizationInfo);
    if (subscriber.sqn + SQN_STEP > MAX_SQN) {
      this.host.metrics.counter(SQNS_EXHAUSTED).inc();
      return { result: ResultCode.AUTHENTICATION_DATA_UNAVAILABLE };
    }
    subscriber.sqn += SQN_STEP;
    let vector: HssVector = generateVector(subscriber, this.host.unpredictableBytes(16), plmnId);
    for (const { policies, fleets } of this.mechanisms) {
      const fleet = policies.vector && fleets.find(({ number }) => number === subscriber.profileId);
      vector = (fleet && policies.vector?.(subscriber, fleet, request, vector)) ?? vector;
    }
    if (!(yield* this.subscribers.secureSqn(subscriber))) return this.refuseUnsaved();
    this.host.metrics.counter(VECTORS).inc();
    return { result: ResultCode.SUCCESS, body: { vector } };
  }

  private refuseUnsaved(): Reply<"authenticationInformation"> {
    const line =
      "the HSS cannot write to its store, and gives out no SQN that it might give again; is the disk full?";
    this.host.emit({ kind: "journal", line });
    return { result: ResultCode.AUTHENTICATION_DATA_UNAVAILABLE };
  }

  /** TS 33.102 §6.3.5: an AUTS that is not genuine changes nothing. */
  private resynchronise(subscriber: Subscriber, info: Uint8Array): void {
    ofLength(info, 30, "resynchronizationInfo");
    const sqn = recoverSqn(subscriber, info.subarray(0, 16), info.subarray(16));
    if (sqn === undefined) return;
    // A real USIM also refuses an SQN that is too far ahead. On a shared IMSI, other USIMs may be further on.
    subscriber.sqn = this.host.settings.serving ? sqn : Math.max(subscriber.sqn, sqn);
    this.host.metrics.counter(RESYNCHRONISATIONS).inc();
  }

  /** §5.2.1.1 */
  private updateLocation({ imsi }: s6a.UpdateLocationRequest, mme: DiameterPeer): Reply<"updateLocation"> {
    const subscriber = this.subscribers.withImsi(imsi);
    const profile = subscriber && this.subscribers.profileOf(subscriber)?.subscription;
    if (!subscriber || !profile) return USER_UNKNOWN;
    if (subscriber.barred && this.host.settings.serving) return { result: ResultCode.AUTHORIZATION_REJECTED };
    const { servingMme, qci, staticAddress, externalGroup } = subscriber;
    if (servingMme && servingMme !== mme)
      servingMme.insist("cancelLocation", { imsi }, imsi, () => subscriber.servingMme !== servingMme);
    this.setServingMme(subscriber, mme);
    return { result: ResultCode.SUCCESS, body: { profile, qci, staticAddress, externalGroup } };
  }

  /** Notify. As an extension, a subscriber that no MME serves is taken to be the sender's. */
  private notify({ imsi }: s6a.User, mme: DiameterPeer): Reply<"notify"> {
    const subscriber = this.subscribers.withImsi(imsi);
    if (!subscriber) return USER_UNKNOWN;
    if ((subscriber.servingMme ?? mme) !== mme) return { result: ResultCode.UNKNOWN_SERVING_NODE };
    this.setServingMme(subscriber, mme);
    return SUCCESS;
  }

  /** §5.2.1.3 */
  private purgeUe({ imsi }: s6a.User, mme: DiameterPeer): Reply<"purgeUe"> {
    const subscriber = this.subscribers.withImsi(imsi);
    if (!subscriber) return USER_UNKNOWN;
    if (subscriber.servingMme === mme) this.setServingMme(subscriber, undefined);
    return SUCCESS;
  }

  private subscriberInformation({ externalGroup, externalId }: s6m.Group): Reply<"subscriberInformation"> {
    const subscriber = externalId
      ? this.subscribers.withExternalId(externalId)
      : this.subscribers.withGroup(externalGroup);
    if (!subscriber) return USER_UNKNOWN;
    const sharedImsi = this.subscribers.profileOf(subscriber)?.subscription.sharedImsi;
    const body = {
      imsi: subscriber.imsi,
      servingMme: subscriber.servingMme?.name,
      sharedImsi,
      externalGroup: externalId ? subscriber.externalGroup : 0,
    };
    return { result: ResultCode.SUCCESS, body };
  }

  /** An MME that comes back with its contexts registers them again. */
  private forgetMme(lost: DiameterPeer): void {
    if (lost.application === "S6a") this.registered -= this.subscribers.forget(lost);
  }

  private setServingMme(subscriber: Subscriber, mme: DiameterPeer | undefined): void {
    this.registered += Number(mme !== undefined) - Number(subscriber.servingMme !== undefined);
    subscriber.servingMme = mme;
  }
}
