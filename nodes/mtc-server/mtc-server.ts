import { application, sgi } from "#messages";
import { encode } from "../../proto/codec.ts";
import type { NodeCalls, Poll } from "../../proto/control.ts";
import { parseIpv4 } from "../../proto/identities.ts";
import type { FleetRecord } from "../../proto/provisioning.ts";
import { obey } from "../../runtime/commands.ts";
import type { CallHandlers, Host, NodeLogic } from "../../runtime/host.ts";
import { DiameterClient } from "../../runtime/links/diameter-client.ts";
import { joinHandlers, SUCCESS } from "../../runtime/links/diameter-peer.ts";
import { ScefLink } from "../../runtime/links/scef-link.ts";
import { SgiSocket } from "../../runtime/links/sgi-socket.ts";
import { type FleetInUse, mechanismsIn } from "../../runtime/mechanism-parts.ts";
import { firstFor } from "../../runtime/mechanisms.ts";
import { REGISTERED_DEVICES } from "../../runtime/metrics/iot-metrics.ts";
import { AT_ONCE, all, type Procedure } from "../../runtime/procedure.ts";
import type { ApplicationApi } from "./application-api.ts";
import { Fleet } from "./fleet.ts";
import { Registry } from "./registry.ts";
import { ReportSink } from "./report-sink.ts";
import { scefHandlers } from "./scef-requests.ts";
import { StandInServer } from "./stand-in.ts";
import { Triggering } from "./triggering.ts";
import { type ServerFacet, type ServerPolicies, Turns } from "./turns.ts";

/** The application's side of the network: it receives reports, and asks for them. */
export class MtcServer implements NodeLogic {
  readonly fleets: Fleet[] = [];
  readonly iwf: DiameterClient;
  readonly scef: ScefLink | undefined;
  readonly registry: Registry;
  readonly triggering: Triggering;
  /** The run is ending: no trigger goes out. */
  stopped = false;
  private readonly reports: ReportSink;
  private readonly sgi: SgiSocket;
  /** By port. */
  private readonly standIns = new Map<number, StandInServer>();
  private readonly mechanisms: { name: string; policies: ServerPolicies; fleets: readonly FleetInUse[] }[];

  readonly calls: CallHandlers<NodeCalls> = {
    connect: () => (this.host.settings.otherCore ? undefined : this.connect()),
    provisionFleet: (record) => this.provision(record),
    start: () => {
      this.registry.restore();
      for (const fleet of this.fleets) fleet.turns.start();
    },
    poll: (poll) => this.poll(poll),
    command: (command) =>
      obey(this.host, this.mechanisms.find(({ name }) => name === command.mechanism)?.policies, command),
    stopTraffic: () => {
      this.stopped = true;
    },
  };

  constructor(
    readonly host: Host,
    readonly api?: ApplicationApi,
  ) {
    const iwf: Pick<DiameterClient, "request"> = { request: (...request) => this.iwf.request(...request) };
    this.mechanisms = mechanismsIn<ServerFacet>(host).map(({ mechanism, ...use }) => ({
      name: mechanism.name,
      policies: mechanism.server?.({ ...use, iwf, hasStopped: () => this.stopped }) ?? {},
      fleets: use.fleets,
    }));
    this.iwf = new DiameterClient(host, "mtc-iwf", "Tsp", {
      ...joinHandlers(this.mechanisms.map(({ policies }) => policies.handlers)),
      deviceNotification: ({ referenceNumber, outcome }) => {
        this.triggering.finish(referenceNumber, outcome);
        return SUCCESS;
      },
      timerNotification: (notification) => {
        this.triggering.deviceWentIdle(notification);
        return SUCCESS;
      },
    });
    this.registry = new Registry(this);
    this.triggering = new Triggering(this);
    this.reports = new ReportSink(this);
    this.scef = ScefLink.ifPresent(
      host,
      (message, imsi) => this.receive(message, 0, imsi),
      scefHandlers(this),
    );
    this.sgi = new SgiSocket(
      host,
      sgi.Server.MTC_SERVER,
      (message, address) => this.receive(message, address),
      (packet) => {
        const { ueAddress, imsi, port } = packet;
        this.standIns
          .get(port)
          ?.fromNat(packet, (payload) => this.sgi.sendDatagram({ ueAddress, imsi, port, payload }));
      },
    );
  }

  held(): number {
    return this.triggering.outstanding;
  }

  fleetOf(device: number): Fleet | undefined {
    return this.fleets.find((fleet) => fleet.hasDevice(device));
  }

  /** The device with that external id. */
  find(externalId: string): { fleet: Fleet; device: number } | undefined {
    const device = Number(/^\d+\.(\d+)@/.exec(externalId)?.[1]);
    const fleet = this.fleetOf(device);
    return fleet?.externalIdOf(device) === externalId ? { fleet, device } : undefined;
  }

  fleetOfGroup(group: number): Fleet | undefined {
    return this.fleets.find((fleet) => fleet.hasGroup(group));
  }

  private *connect(): Procedure {
    yield* all([this.iwf.connect(), this.scef?.connect() ?? AT_ONCE]);
  }

  /** A device without IP has the address 0, and goes by its IMSI. */
  private receive(message: application.Message, address: number, imsi?: string): void {
    if (message.report) this.reports.receive(message.report);
    if (message.registration) this.host.spawn(this.register(message.registration, address));
    if (message.deregistration) this.deregister(message.deregistration, address, imsi);
  }

  private provision(record: FleetRecord): void {
    const turns = firstFor(this.mechanisms, this.fleets.length, ({ policies }, use) =>
      policies.turns?.(record, use),
    );
    const fleet = new Fleet(record, turns ?? new Turns(record));
    this.fleets.push(fleet);
    this.host.metrics.derive(REGISTERED_DEVICES, () => fleet.registered, record.name);
    if (!record.standIn) return;
    const standIn = new StandInServer(this.host, record, record.standIn, () => this.stopped);
    const address = parseIpv4(this.host.settings.otherCore?.server ?? "");
    this.standIns.set(record.standIn.port, standIn);
    if (address !== undefined) standIn.listenAt(address);
  }

  /** A device that gets no turn gets no answer, and attaches again. */
  private *register(request: application.Registration, address: number): Procedure {
    const registration = yield* this.registry.register(request, address);
    if (!registration) return;
    const { device, imsi } = registration;
    const turn = this.fleetOf(device)?.turns.tellDevice(registration);
    this.send(address, { registrationAccept: { device, ...turn } }, imsi);
  }

  private deregister({ device }: application.Registration, address: number, imsi?: string): void {
    this.registry.deregister(device);
    this.send(address, { registrationAccept: { device } }, imsi);
  }

  private poll(poll: Poll): void {
    const { address, imsi } = this.registry.get(poll.device) ?? {};
    if (address !== undefined) this.send(address, { reportRequest: poll }, imsi);
    else
      this.host.emit({ kind: "trigger-failed", id: poll.id, device: poll.device, cause: "not-registered" });
  }

  private send(address: number, message: application.Message.$Properties, imsi?: string): void {
    const payload = encode(application.Message, message);
    if (address === 0) this.scef?.send(imsi ?? "", payload);
    else this.sgi.send(address, payload, imsi);
  }
}
