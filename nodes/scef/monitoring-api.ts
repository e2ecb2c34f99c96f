// The monitoring event API: TS 29.122 §4.4.2 and §5.3.
import { diameter, t6a } from "#messages";
import type { DiameterPeer } from "../../runtime/links/diameter-peer.ts";
import { all, type Procedure } from "../../runtime/procedure.ts";
import type { MonitoringSubscription } from "./bodies.ts";
import {
  type Answer,
  type Caller,
  checkSameDevice,
  type Device,
  NO_CONTENT,
  Problem,
  type Resource,
  Resources,
  type Surroundings,
  unsupported,
} from "./resources.ts";

const { MonitoringType } = t6a;

/** The three events, Notification_test_event and Subscription_modification. */
const FEATURES = 0b110_0000_0111;
const ACCURACIES = ["CGI_ECGI", "ENODEB", "TA_RA", "PLMN"];

type Subscription = Resource<MonitoringSubscription> & { reports: number; lastPlace: string };

const hex = (value: number, digits: number) => value.toString(16).padStart(digits, "0");

/** It configures every MME directly, as TS 23.682 §5.6.2 allows, since a device may attach at any of a pool. */
export class MonitoringApi {
  readonly subscriptions: Resources<MonitoringSubscription, Pick<Subscription, "reports" | "lastPlace">>;
  /** The last configuration of each device that has one. */
  private readonly configured = new Map<string, t6a.MonitoringConfiguration.$Properties>();

  constructor(private readonly around: Surroundings) {
    this.subscriptions = new Resources(around.host, around.notifier, "monitoring-event", FEATURES);
  }

  list(caller: Caller): Answer {
    return { status: 200, body: this.subscriptions.of(caller).map((one) => this.subscriptions.view(one)) };
  }

  *create(caller: Caller, body: MonitoringSubscription): Procedure<Answer> {
    check(body);
    const device = yield* this.around.identify(body, "own IMSI");
    const endsAt = this.endOf(body);
    if (wantsLastLocation(body)) return { status: 200, body: yield* this.lastLocation(device, body) };
    const subscription = this.subscriptions.add(caller, device, body, { reports: 0, lastPlace: "" });
    const answer = this.subscriptions.created(subscription);
    this.begin(subscription, endsAt);
    return answer;
  }

  read(caller: Caller, id: string): Answer {
    return { status: 200, body: this.subscriptions.view(this.subscriptions.find(caller, id)) };
  }

  /** Its count of reports begins again. */
  replace(caller: Caller, id: string, body: MonitoringSubscription): Answer {
    const subscription = this.subscriptions.find(caller, id);
    checkSameDevice(subscription, body);
    check(body);
    if (wantsLastLocation(body)) throw new Problem(400, "the last known location is asked for with POST");
    const endsAt = this.endOf(body);
    Object.assign(subscription, { body, reports: 0, lastPlace: "" });
    this.begin(subscription, endsAt);
    return { status: 200, body: this.subscriptions.view(subscription) };
  }

  delete(caller: Caller, id: string): Answer {
    this.remove(this.subscriptions.find(caller, id));
    return NO_CONTENT;
  }

  /** TS 23.682 §5.6.3 */
  reported(report: t6a.MonitoringReport): void {
    for (const subscription of this.subscriptions.about(report.imsi)) {
      const { body, device, self } = subscription;
      if (body.monitoringType !== MonitoringType[report.type]) continue;
      const event = this.eventOf(device, body, report);
      const place = JSON.stringify({ ...event.locationInfo, ageOfLocationInfo: undefined });
      if (event.locationInfo && place === subscription.lastPlace) continue;
      subscription.lastPlace = place;
      this.subscriptions.notify(subscription, { subscription: self, monitoringEventReports: [event] });
      if (++subscription.reports === body.maximumNumberOfReports) this.remove(subscription);
    }
  }

  terminate(subscription: Subscription): void {
    this.remove(subscription);
    this.subscriptions.notify(subscription, { subscription: subscription.self, cancelInd: true });
  }

  /** An MME has joined, or come back. */
  configureAll(mme: DiameterPeer): void {
    for (const [imsi, configuration] of this.configured) this.tell(mme, imsi, configuration);
  }

  private begin(subscription: Subscription, endsAt: number | undefined): void {
    this.subscriptions.expireAt(subscription, endsAt, () => this.remove(subscription));
    this.configure(subscription.device.imsi);
  }

  private remove(subscription: Subscription): void {
    this.subscriptions.remove(subscription);
    this.configure(subscription.device.imsi);
  }

  /** Of several subscriptions, the strictest value holds: TS 23.682 §5.6.1.4. */
  private configure(imsi: string): void {
    const bodies = this.subscriptions.about(imsi).map(({ body }) => body);
    const of = (type: keyof typeof MonitoringType) =>
      bodies.filter(({ monitoringType }) => monitoringType === type);
    const extreme = (choose: typeof Math.min, values: (number | undefined)[]) => {
      const given = values.filter((value) => value !== undefined);
      return given.length > 0 ? choose(...given) : null;
    };
    const [reachability, loss] = [of("UE_REACHABILITY"), of("LOSS_OF_CONNECTIVITY")];
    const configuration = {
      imsi,
      reachability: reachability.length > 0,
      lossOfConnectivity: loss.length > 0,
      location: of("LOCATION_REPORTING").length > 0,
      maximumLatency: extreme(
        Math.min,
        reachability.map((body) => body.maximumLatency),
      ),
      maximumResponseTime: extreme(
        Math.max,
        reachability.map((body) => body.maximumResponseTime),
      ),
      maximumDetectionTime: extreme(
        Math.min,
        loss.map((body) => body.maximumDetectionTime),
      ),
    };
    if (bodies.length > 0) this.configured.set(imsi, configuration);
    else this.configured.delete(imsi);
    for (const mme of this.around.peers.peersOn("T6a")) this.tell(mme, imsi, configuration);
  }

  private tell(
    mme: DiameterPeer,
    imsi: string,
    configuration: t6a.MonitoringConfiguration.$Properties,
  ): void {
    const latest = this.configured.get(imsi);
    mme.insist("configurationInformation", configuration, imsi, () => this.configured.get(imsi) === latest);
  }

  private *lastLocation(device: Device, body: MonitoringSubscription): Procedure<object> {
    const { imsi, externalId } = device;
    const answers = yield* all(
      this.around.peers.peersOn("T6a").map((mme) => mme.request("lastLocation", { imsi }, imsi)),
    );
    const report = answers.find(({ result }) => result === diameter.ResultCode.SUCCESS)?.body;
    return report
      ? this.eventOf(device, body, report)
      : { externalId, monitoringType: body.monitoringType, locFailureCause: "NOT_REGISTED_UE" };
  }

  private eventOf({ externalId }: Device, body: MonitoringSubscription, report: t6a.MonitoringReport) {
    const { dates, host } = this.around;
    const { type, availableUntil } = report;
    return {
      externalId,
      monitoringType: body.monitoringType,
      eventTime: dates.of(host.clock.now),
      lossOfConnectReason: type === MonitoringType.LOSS_OF_CONNECTIVITY ? report.reason : undefined,
      reachabilityType: type === MonitoringType.UE_REACHABILITY ? "DATA" : undefined,
      maxUEAvailabilityTime: availableUntil === null ? undefined : dates.of(availableUntil),
      locationInfo:
        type === MonitoringType.LOCATION_REPORTING ? this.placeOf(report, body.accuracy) : undefined,
    };
  }

  private placeOf({ cellId, enbId, tac, seenAt }: t6a.MonitoringReport, accuracy = "CGI_ECGI") {
    const { clock, settings } = this.around.host;
    const { plmn } = settings;
    const within = (level: string, id: string) =>
      ACCURACIES.indexOf(accuracy) <= ACCURACIES.indexOf(level) ? plmn + id : undefined;
    return {
      ageOfLocationInfo: Math.max(0, Math.floor((clock.now - seenAt) / 60)),
      cellId: within("CGI_ECGI", hex(cellId, 7)),
      enodeBId: within("ENODEB", hex(enbId, 5)),
      trackingAreaId: within("TA_RA", hex(tac, 4)),
      plmnId: plmn,
    };
  }

  private endOf({ monitorExpireTime }: MonitoringSubscription): number | undefined {
    return monitorExpireTime === undefined
      ? undefined
      : this.around.dates.toCome(monitorExpireTime, "monitorExpireTime");
  }
}

const wantsLastLocation = ({ monitoringType, locationType }: MonitoringSubscription) =>
  monitoringType === "LOCATION_REPORTING" && locationType === "LAST_KNOWN_LOCATION";

function check(body: MonitoringSubscription): void {
  const {
    monitoringType,
    reachabilityType = "DATA",
    locationType = "CURRENT_LOCATION",
    accuracy = "CGI_ECGI",
  } = body;
  if (!["UE_REACHABILITY", "LOSS_OF_CONNECTIVITY", "LOCATION_REPORTING"].includes(monitoringType))
    throw new Problem(
      400,
      "the events are UE_REACHABILITY, LOSS_OF_CONNECTIVITY and LOCATION_REPORTING",
      "EVENT_FEATURE_MISMATCH",
    );
  if (reachabilityType !== "DATA") throw unsupported("reachability for anything but DATA");
  if (locationType !== "CURRENT_LOCATION" && locationType !== "LAST_KNOWN_LOCATION")
    throw unsupported("any location but CURRENT_LOCATION and LAST_KNOWN_LOCATION");
  if (!ACCURACIES.includes(accuracy)) throw unsupported(`any accuracy but ${ACCURACIES.join(", ")}`);
  for (const key of ["idleStatusIndication", "repPeriod", "minimumReportInterval"] as const)
    if (body[key]) throw unsupported(key);
  if (wantsLastLocation(body) && body.maximumNumberOfReports !== 1)
    throw new Problem(400, "the last known location needs maximumNumberOfReports: 1");
}
