import { application, diameter, sgi, type t6a } from "#messages";
import { decode } from "../../proto/codec.ts";
import type { NodeCalls } from "../../proto/control.ts";
import { BARE_PACKETS, PROTOBUF_PACKETS } from "../../proto/packet.ts";
import type { CallHandlers, Host, NodeLogic } from "../../runtime/host.ts";
import { DiameterClient } from "../../runtime/links/diameter-client.ts";
import { type DiameterPeer, SUCCESS } from "../../runtime/links/diameter-peer.ts";
import { DiameterServer } from "../../runtime/links/diameter-server.ts";
import { NON_IP_UPLINK } from "../../runtime/metrics/scef-metrics.ts";
import type { Procedure } from "../../runtime/procedure.ts";
import type { Identities } from "./bodies.ts";
import { MonitoringApi } from "./monitoring-api.ts";
import { NiddApi } from "./nidd-api.ts";
import { NonIp } from "./non-ip.ts";
import type { Surroundings } from "./resources.ts";
import { Dates, type Device, type Notifier, Problem, unsupported } from "./resources.ts";
import { TriggeringApi } from "./triggering-api.ts";

const { ResultCode } = diameter;

const SERVERS = { [sgi.Server.MTC_SERVER]: "mtc-server", [sgi.Server.MTC_IWF]: "mtc-iwf" } as const;

/** The Service Capability Exposure Function: TS 23.682 §4.4.8. Its host carries T8 over HTTP. */
export class Scef implements NodeLogic, Surroundings {
  readonly dates: Dates;
  readonly peers: DiameterServer;
  readonly nidd: NiddApi;
  readonly triggering: TriggeringApi;
  readonly monitoring: MonitoringApi;
  private readonly hss: DiameterClient;
  private readonly nonIp: NonIp;
  /** There are devices to ask about. */
  private isOpen = false;

  readonly calls: CallHandlers<NodeCalls> = {
    connect: () => this.hss.connect(),
    start: () => {
      this.isOpen = !this.host.settings.rehearsal;
    },
    stopTraffic: () => {
      this.isOpen = false;
      this.terminate(() => true);
      this.nonIp.withdrawAll();
    },
    removeSubscribers: (imsis) => {
      const removed = new Set(imsis);
      this.terminate(({ imsi }) => removed.has(imsi), "TERMINATED_UE_NOT_AUTHORIZED");
    },
  };

  constructor(
    readonly host: Host,
    readonly notifier: Notifier = { send: (_destination, _order, _body, onEnd) => onEnd("unreachable") },
  ) {
    const done = (_: unknown) => SUCCESS;
    this.dates = new Dates(host);
    this.hss = new DiameterClient(host, "hss", "S6t");
    this.nonIp = new NonIp(host);
    this.peers = new DiameterServer(
      host,
      {
        connectionManagement: (request, mme) => done(this.nonIp.manage(request, mme)),
        moData: (request) => done(this.uplink(request)),
        mtData: (request, server) => done(this.fromOwnServer(request, server)),
        reportingInformation: (report) => done(this.monitoring.reported(report)),
        deviceNotification: (report) => done(this.triggering.reported(report)),
      },
      (lost) => this.nonIp.forget(lost),
      (peer) => peer.application === "T6a" && this.monitoring.configureAll(peer),
    );
    this.nidd = new NiddApi(this, this.nonIp, (host.settings.serving ? BARE_PACKETS : PROTOBUF_PACKETS).wrap);
    this.triggering = new TriggeringApi(this);
    this.monitoring = new MonitoringApi(this);
  }

  held(): number {
    const { nonIp, nidd, triggering, monitoring } = this;
    return (
      nonIp.size + nidd.configurations.size + triggering.transactions.size + monitoring.subscriptions.size
    );
  }

  /** In a run the MTC server knows the device, and the HSS its group. Under `epclab serve` the HSS knows the whole id. */
  *identify({ externalId, msisdn, externalGroupId }: Identities, needs?: "own IMSI"): Procedure<Device> {
    if ([externalId, msisdn, externalGroupId].filter((id) => id !== undefined).length !== 1)
      throw new Problem(400, "exactly one of externalId, msisdn and externalGroupId is needed");
    if (externalId === undefined) throw unsupported("any identity but externalId");
    if (!this.isOpen) throw NO_RUN;
    if (externalId === "") throw UNKNOWN;
    const inRun = this.host.settings.serving
      ? undefined
      : found(
          "MTC server",
          yield* this.peers.request(this.nameOf("mtc-server"), "deviceLookup", { externalId }),
        );
    const asked = inRun ? { externalGroup: inRun.externalGroup } : { externalId };
    const { imsi, sharedImsi, externalGroup } = found(
      "HSS",
      yield* this.hss.request("subscriberInformation", asked),
    );
    if (!this.isOpen) throw NO_RUN;
    if (sharedImsi && needs)
      throw new Problem(
        403,
        "the device shares its IMSI, and so can only be triggered",
        "OPERATION_PROHIBITED",
      );
    const identity = { externalId, imsi };
    return inRun
      ? { ...identity, number: inRun.device, externalGroup: inRun.externalGroup, hasIp: !inRun.nonIp }
      : { ...identity, externalGroup, hasIp: false };
  }

  /** TS 23.682 §5.13.4. In a run it goes to epclab's own server, and an application gets the bytes of each report. */
  private uplink({ imsi, data }: t6a.NonIpData): void {
    const packet = this.host.settings.serving ? undefined : PROTOBUF_PACKETS.decode(data, true);
    const server = packet && SERVERS[packet.server];
    if (server) this.peers.request(this.nameOf(server), "moData", { imsi, data: packet.payload }, imsi);
    const isWanted = this.nidd.uplink(imsi, () =>
      packet ? decode(application.Message, packet.payload).report?.data : data,
    );
    this.host.metrics.counter(NON_IP_UPLINK, server || isWanted ? "forwarded" : "dropped").inc();
  }

  private fromOwnServer({ imsi, data: payload }: t6a.NonIpData, { name }: DiameterPeer): void {
    const server = name === this.nameOf("mtc-iwf") ? sgi.Server.MTC_IWF : sgi.Server.MTC_SERVER;
    const packets = this.host.settings.serving ? BARE_PACKETS : PROTOBUF_PACKETS;
    const data = packets.encode({ ueAddress: 0, server, payload }, false);
    this.nonIp.send(imsi, {
      data,
      waitsForWaking: false,
      waitsForConnection: false,
      followsSubscription: true,
    });
  }

  private nameOf(role: "mtc-server" | "mtc-iwf"): string {
    return this.host.topology[role].name;
  }

  private terminate(isMeant: (device: Device) => boolean, niddStatus?: string): void {
    const { nidd, triggering, monitoring } = this;
    const meant = <One extends { device: Device }>(resources: One[]) =>
      resources.filter(({ device }) => isMeant(device));
    for (const configuration of meant(nidd.configurations.all())) nidd.terminate(configuration, niddStatus);
    for (const transaction of meant(triggering.transactions.all())) triggering.terminate(transaction);
    for (const subscription of meant(monitoring.subscriptions.all())) monitoring.terminate(subscription);
  }
}

export const NO_RUN = new Problem(404, "there are no devices, since no run is in progress", "USER_NOT_FOUND");
const UNKNOWN = new Problem(404, "no device has this external id", "USER_NOT_FOUND");

function found<Body>(
  node: string,
  { result, body }: { result: diameter.ResultCode; body?: Body | null },
): Body {
  if (result === ResultCode.SUCCESS && body) return body;
  throw result === ResultCode.USER_UNKNOWN ? UNKNOWN : new Problem(503, `the ${node} does not answer`);
}
