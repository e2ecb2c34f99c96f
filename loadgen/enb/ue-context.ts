import type { nas } from "#messages";
import { type gtpu, s1ap } from "#messages";
import { mandatory, nameOf } from "../../proto/codec.ts";
import type { Rat } from "../../proto/rat.ts";
import type { PhysicalCell } from "../../proto/security/key-chain.ts";
import type { Timer } from "../../runtime/clock.ts";
import type { OutgoingS1ap } from "../../runtime/links/s1-link.ts";
import { sgwS1Address } from "../../runtime/links/s1-user-plane.ts";
import { Pending } from "../../runtime/procedure.ts";
import type { AirLink, Arrive, Establishment, Load, Scheduler } from "./air/air.ts";
import { EXCHANGES } from "./air/rrc-sizes.ts";
import type { AttachWindow } from "./attach-window.ts";
import { Bearer } from "./bearer.ts";
import type { ForwardedPackets } from "./forwarded-packets.ts";
import type { EnbHost, Terminal } from "./terminal.ts";
import type { UeContextTable } from "./ue-context-table.ts";

/** A packet that left the SGW before the release comes by another socket than the command, and may be read after it. */
const TUNNEL_LINGER = 0.5;

/** TS 24.301 Annex D */
export function causeOf(establishment: Establishment, delayTolerant: boolean): s1ap.EstablishmentCause {
  const { MT_ACCESS, MO_SIGNALLING, MO_DATA, DELAY_TOLERANT_ACCESS } = s1ap.EstablishmentCause;
  if (establishment === "page") return MT_ACCESS;
  if (establishment === "detach" || establishment === "final") return MO_SIGNALLING;
  if (delayTolerant) return DELAY_TOLERANT_ACCESS;
  return establishment === "data" ? MO_DATA : MO_SIGNALLING;
}

/** What a connection needs of its association with an MME. */
export interface S1Side {
  readonly name: string;
  readonly mmeCode: number;
  readonly connections: UeContextTable<UeContext>;
  /** It has dropped a connection without a word. */
  forgetful: boolean;
  /** Zero while it leaves the pool. */
  readonly relativeCapacity: number;
  send(pdu: OutgoingS1ap): void;
}

/** And of its cell. */
export interface CellSide extends PhysicalCell {
  /** From 0. */
  readonly number: number;
  readonly around: EnbHost;
  readonly rat: Rat;
  readonly tac: number;
  /** The inactivity timer of that device, in seconds. */
  inactivityOf(device: Terminal): number;
  pagingCoverage(device: Terminal): s1ap.PagingCoverage.$Properties | undefined;
  /** In place of the release of a quiet connection. */
  suspend(context: UeContext): void;
}

export const signalling = (bytes: number): Load => ({ activity: "signalling", bytes });

/** A device as its eNB holds it: the ids of its S1 connection, its tunnel, and its link over the air. */
export class UeContext {
  mmeUeS1apId: number | null = null;
  /** The SGW's end of S1-U, once the bearer is up. */
  tunnel: gtpu.Endpoint | undefined = undefined;
  /** Its release has been asked for. */
  releasing = false;
  /** The MME has been sent its first message. */
  opened = false;
  /** The MME has ended the connection, and the device is still to hear of that. */
  isReleased = false;
  /** Where the fleet suspends or hands over. */
  bearer: Bearer | undefined = undefined;
  /** Whether the device is on it. The target of a handover is `awaited`, and then its source is `left`. */
  place: "serving" | "suspended" | "awaited" | "left" | "closed" = "serving";
  /** Its first packet came in the third message of random access. */
  isEarly = false;
  /** At the source of a handover, from its command on: where downlink packets go. */
  forwardsTo: Pick<ForwardedPackets, "fromSource" | "end"> | undefined = undefined;
  /** At the target. */
  inbound: ForwardedPackets | undefined = undefined;
  /** The source's inactivity timer runs on until there is traffic, or a device that kept moving would never go idle. */
  quietUntil: number | undefined = undefined;
  onClose: (() => void) | undefined = undefined;
  private suspends = false;
  private expected: { types: s1ap.Pdu["message"][]; answer: Pending<s1ap.Pdu | undefined> } | undefined =
    undefined;
  /** The device has nothing to do. */
  private isQuiet = false;
  private inactivity: Timer | undefined = undefined;
  readonly around: EnbHost;
  readonly link: AirLink;
  /** On NB-IoT and LTE-M. Without it, messages take no time on the air. */
  scheduler: Scheduler | undefined = undefined;

  constructor(
    readonly cell: CellSide,
    readonly mme: S1Side,
    readonly device: Terminal,
    air: { link: AirLink; scheduler: Scheduler | undefined },
    readonly establishment: Establishment,
    /** An attach has a place in it until its bearer is up or it is released. */
    private window: AttachWindow | undefined,
    /** Both the eNB UE S1AP id and the downlink TEID. */
    readonly id = cell.around.connectionIds.next(),
  ) {
    this.around = cell.around;
    this.link = air.link;
    this.useScheduler(air.scheduler);
    mme.connections.set(id, this);
  }

  useScheduler(scheduler: Scheduler | undefined): void {
    this.scheduler = scheduler;
    if (scheduler) scheduler.onChange = () => this.setActive(!this.isQuiet);
  }

  /** The eNB's end of S1-U. */
  get endpoint(): gtpu.Endpoint.$Properties {
    return { address: this.around.userPlane.address, teid: this.id };
  }

  openTunnel(sgw: gtpu.Endpoint | undefined): void {
    this.tunnel = sgw;
    this.around.tunnels.set(this.id, this);
  }

  /** The MME's next message of these types. Undefined if the time runs out, the connection ends, or another wait begins. */
  expect(seconds: number | undefined, ...types: s1ap.Pdu["message"][]): Pending<s1ap.Pdu | undefined> {
    const answer = new Pending<s1ap.Pdu | undefined>();
    const overtaken = this.expected;
    this.expected = { types, answer };
    overtaken?.answer.resolve(undefined);
    if (seconds === undefined) return answer;
    const timeout = this.around.host.clock.timeout(seconds, () => answer.resolve(undefined));
    answer.wake({ resume: () => timeout.cancel() });
    return answer;
  }

  offer(pdu: s1ap.Pdu): void {
    this.trace("down", pdu.message ?? "");
    if (this.expected?.types.includes(pdu.message)) this.expected.answer.resolve(pdu);
  }

  /** When the inactivity timer runs out, if it has been started. */
  get inactiveAt(): number | undefined {
    if (this.releasing) return undefined;
    const startsSoon = this.isQuiet && this.scheduler?.isBusy;
    return startsSoon
      ? this.around.host.clock.now + this.cell.inactivityOf(this.device)
      : this.inactivity?.deadline;
  }

  get pagingCoverage(): s1ap.PagingCoverage.$Properties | undefined {
    return this.cell.pagingCoverage(this.device);
  }

  /** The message has crossed the air. `name` is the NAS message's, for the trace. */
  sendNas(nasPdu: Uint8Array, name: string | undefined): void {
    const { around, device, establishment, cell } = this;
    const area = cell.rat === "nb-iot" ? { plmn: around.host.wire.plmn, tac: cell.tac } : undefined;
    this.trace("up", this.opened ? "uplinkNasTransport" : "initialUeMessage", name);
    if (this.opened) this.send({ uplinkNasTransport: { nasPdu, area } });
    else {
      const sTmsi = establishment === "attach" ? undefined : device.identity.guti;
      const establishmentCause = causeOf(establishment, device.fleet.blueprint.delayTolerant);
      const ceModeB = cell.rat === "lte-m" || undefined;
      const sentAt = around.host.clock.now;
      this.send({
        initialUeMessage: {
          nasPdu,
          sTmsi,
          establishmentCause,
          sentAt,
          area,
          ceModeB,
          earlyData: this.isEarly || undefined,
        },
      });
      around.findings.awaitAnswer();
    }
    this.opened = true;
  }

  receiveNas(nasPdu: Uint8Array): void {
    this.signal(() => {
      // The MME repeats what a device that has left does not answer.
      if (this.forwardsTo) return;
      const { rrc } = this.device;
      // Its size must not depend on the wire, and so follows from what it says.
      const message = rrc.read(nasPdu);
      this.trace("down", "downlinkNasTransport", message?.message);
      if (this.scheduler) this.scheduler.down(rrc.loadOf(message), () => message && rrc.receive(message));
      else if (message) rrc.receive(message);
    });
  }

  setUpBearer(request: s1ap.InitialContextSetupRequest): void {
    this.signal(() => this.exchange("security", undefined, () => this.configureBearer(request)));
  }

  receivePacket(packet: Uint8Array): void {
    if (this.inbound) this.inbound.fromSgw(packet);
    else this.deliver(packet);
  }

  deliver(packet: Uint8Array): void {
    const { rrc } = this.device;
    this.link.packetDown(() => {
      this.quietUntil = undefined;
      if (this.forwardsTo) this.forwardsTo.fromSource(packet);
      else if (this.scheduler) this.scheduler.down(rrc.loadOf(packet), () => rrc.receivePacket(packet));
      else rrc.receivePacket(packet);
      if (this.scheduler?.holdsReply) this.requestRelease(s1ap.Cause.USER_INACTIVITY);
    });
  }

  receiveEndMarker(): void {
    this.link.packetDown(() => this.forwardsTo?.end());
  }

  sendPacket(packet: Uint8Array): void {
    const { tunnel } = this;
    if (!tunnel) return;
    this.quietUntil = undefined;
    this.link.packetUp(() => {
      this.device.trace("uplinkData", "S1-U", "cell", this.sgwName());
      this.around.userPlane.send("S1-U", tunnel.address, tunnel.teid, packet);
    });
  }

  /** The inactivity timer runs while the device has nothing to do, and nothing is on the air. */
  setActive(active: boolean): void {
    this.isQuiet = !active;
    this.inactivity?.cancel();
    if (active || this.releasing || this.scheduler?.isBusy) return;
    const { clock } = this.around.host;
    const deadline = this.quietUntil ?? clock.now + this.cell.inactivityOf(this.device);
    this.inactivity = clock.at(deadline, () => this.requestRelease(s1ap.Cause.USER_INACTIVITY));
  }

  requestRelease(cause: s1ap.Cause): void {
    if (this.releasing) return;
    this.releasing = true;
    this.inactivity?.cancel();
    this.askForRelease(cause);
  }

  /** The device has given the connection up, and does not wait for the MME. */
  abort(): void {
    if (this.opened) this.requestRelease(s1ap.Cause.RADIO_CONNECTION_WITH_UE_LOST);
    this.close(s1ap.Cause.RADIO_CONNECTION_WITH_UE_LOST);
  }

  /** The MME has ended the connection, and the device is told. */
  release(cause: s1ap.Cause): void {
    // An MME balances the pool by the standard's shares, which would undo a policy's choice at every release.
    const stays =
      cause === s1ap.Cause.LOAD_BALANCING_TAU_REQUIRED &&
      this.mme.relativeCapacity > 0 &&
      this.around.placed.has(this.device);
    this.suspends = false;
    this.expected?.answer.resolve(undefined);
    if (this.place !== "serving" || this.forwardsTo) this.close(cause);
    else this.dismiss("release", () => this.close(stays ? s1ap.Cause.NORMAL_RELEASE : cause));
  }

  /** The MME has agreed. If it ends the connection before the device has heard, nothing is kept. */
  suspend(): void {
    this.suspends = true;
    this.dismiss("suspension", () => {
      if (!this.suspends) return this.close(s1ap.Cause.NORMAL_RELEASE);
      this.around.suspendedIds.add(this.id);
      this.vacate("suspended");
      this.device.rrc.suspended(this.bearer?.nextCount ?? 0);
    });
  }

  /** The device is no longer on it. Packets that are on their way still find its tunnel. */
  vacate(place: "suspended" | "left" | "closed"): void {
    const { tunnels, host } = this.around;
    const { id } = this;
    this.place = place;
    if (this.tunnel && place !== "left")
      host.clock.timeout(TUNNEL_LINGER, () => tunnels.get(id) === this && tunnels.delete(id));
    this.inactivity?.cancel();
    this.scheduler?.close();
  }

  close(cause: s1ap.Cause): void {
    const { place, id } = this;
    if (place === "closed") return;
    this.mme.connections.delete(id);
    if (place === "suspended") this.around.suspendedIds.delete(id);
    this.vacate("closed");
    if (place === "serving") this.device.rrc.released(cause);
    this.leaveWindow();
    this.expected?.answer.resolve(undefined);
    this.onClose?.();
  }

  trace(direction: "up" | "down", s1apMessage: string, nasMessage?: string): void {
    const { host } = this.around;
    const { imsi } = this.device.identity;
    if (!host.traces(imsi)) return;
    const [from, to] = direction === "up" ? ["cell", this.mme.name] : [this.mme.name, "cell"];
    this.device.trace(nasMessage ? `${s1apMessage} (${nasMessage})` : s1apMessage, "S1-MME", from, to);
  }

  protected configureBearer(request: s1ap.InitialContextSetupRequest): void {
    const { rrc } = this.device;
    const tunnel = mandatory(request.sgw, "sgw");
    const message = request.nasPdu.length > 0 ? rrc.read(request.nasPdu) : undefined;
    this.trace("down", "initialContextSetupRequest", message?.message);
    this.exchange("reconfiguration", message, () => {
      const { bearer, mobility } = this.device.fleet.blueprint.config;
      if (bearer === "suspend" || mobility?.handover)
        this.bearer = new Bearer(request.bearerId, request.maySuspend, {
          key: request.securityKey,
          chainingCount: 0,
        });
      this.openTunnel(tunnel);
      rrc.bearerSetUp();
      this.confirmBearer(request, message);
      this.leaveWindow();
    });
  }

  /** Answers the MME, and then gives the device the NAS message that came with the request, if one did. */
  protected confirmBearer(request: s1ap.InitialContextSetupRequest, message: nas.Message | undefined): void {
    this.answerSetUp(request);
    if (message) this.device.rrc.receive(message);
    else this.device.rrc.bearerEstablished();
  }

  protected answerSetUp({ bearerId }: s1ap.InitialContextSetupRequest): void {
    this.tell({ initialContextSetupResponse: { enb: this.endpoint, bearerId } });
  }

  protected askForRelease(cause: s1ap.Cause): void {
    if (cause === s1ap.Cause.USER_INACTIVITY && this.bearer?.maySuspend) this.cell.suspend(this);
    else this.tell({ ueContextReleaseRequest: { cause } });
  }

  /** An RRC command, with the NAS message that rides in it, and the device's answer. */
  private exchange(
    name: "security" | "reconfiguration",
    riding: nas.Message | undefined,
    then: Arrive,
  ): void {
    const { scheduler } = this;
    if (!scheduler) return void then();
    const [answer, command] = EXCHANGES[name];
    const bytes = command + (riding ? this.device.rrc.loadOf(riding).bytes : 0);
    scheduler.down(signalling(bytes), () =>
      scheduler.up(signalling(answer), () => this.isReleased || then()),
    );
  }

  private dismiss(message: "release" | "suspension", end: Arrive): void {
    const { scheduler } = this;
    this.signal(() => {
      // The device has gone elsewhere, or been suspended, while the command was on its way.
      if (!scheduler || this.forwardsTo || this.place !== "serving") return end();
      if (this.isReleased) return;
      this.isReleased = this.releasing = true;
      this.inactivity?.cancel();
      // A packet that the command has overtaken still gets through.
      scheduler.down({ ...signalling(EXCHANGES[message][1]), isLast: true }, () => scheduler.after(end));
    });
  }

  private signal(arrive: Arrive): void {
    this.link.signalDown(() => this.place !== "closed" && arrive());
  }

  /** For the trace. */
  private sgwName(): string {
    const { host } = this.around;
    if (!host.traces(this.device.identity.imsi)) return "";
    return host.topology.sgws.find((sgw) => sgwS1Address(host, sgw) === this.tunnel?.address)?.name ?? "sgw";
  }

  tell(pdu: OutgoingS1ap): void {
    if (this.around.host.traces(this.device.identity.imsi)) this.trace("up", nameOf(pdu));
    this.send(pdu);
  }

  private leaveWindow(): void {
    const { window } = this;
    this.window = undefined;
    window?.leave();
  }

  private send(pdu: OutgoingS1ap): void {
    this.link.signalUp(() => this.relay(pdu), Boolean(pdu.initialUeMessage));
  }

  /** For what the eNB says by itself, without a word from the device. */
  say(pdu: OutgoingS1ap): void {
    this.trace("up", nameOf(pdu));
    this.relay(pdu);
  }

  private relay(pdu: OutgoingS1ap): void {
    if (this.isReleased) return;
    pdu.enbUeS1apId = this.id;
    pdu.mmeUeS1apId = this.mmeUeS1apId;
    const canBeSaid =
      this.mmeUeS1apId !== null || pdu.initialUeMessage || this.around.host.wire.takesEnbIdAlone;
    if (canBeSaid) this.mme.send(pdu);
    else if (pdu.ueContextReleaseRequest) {
      this.mme.connections.abandon(this.id);
      this.close(s1ap.Cause.RADIO_CONNECTION_WITH_UE_LOST);
    }
  }
}
