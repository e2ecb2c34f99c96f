import type { nas } from "#messages";
import { s1ap } from "#messages";
import type { PacketCodec } from "../../proto/packet.ts";
import { pagingWindow, WINDOW_ROUNDING } from "../../proto/paging-windows.ts";
import { DeviceKeys, type NextHops, type PhysicalCell } from "../../proto/security/key-chain.ts";
import type { OutgoingNas } from "../../proto/security/nas-pdu.ts";
import { LONG_PAST } from "../../runtime/clock.ts";
import type { Host } from "../../runtime/host.ts";
import type { Procedure } from "../../runtime/procedure.ts";
import { Pending } from "../../runtime/procedure.ts";
import type { CoverageClass } from "../../scenario/energy-schema.ts";
import { AccessFailure } from "../access-failure.ts";
import type { Establishment, Load } from "../enb/air/air.ts";
import type { AccessWish, Cell } from "../enb/cell.ts";
import { s1Handover, x2Handover } from "../enb/handover.ts";
import { resume } from "../enb/suspension.ts";
import type { Terminal, UeRadio } from "../enb/terminal.ts";
import type { UeContext } from "../enb/ue-context.ts";
import type { Mode } from "../energy/accounts.ts";
import type { Activity } from "../energy/usage.ts";
import { heardNasLoad, heardPacketLoad, packetLoad, resumeLoad, sentLoad } from "./loads.ts";
import type { Application, Outgoing } from "./modem.ts";

export type { Cell, Establishment };

/** RRC_IDLE, the connection establishment of TS 36.331 §5.3.3, RRC_CONNECTED, and idle with a suspended connection. */
export type RrcState = "idle" | "connecting" | "connected" | "suspended";

/** What RRC passes up to NAS. */
export interface RrcUser {
  read(nasPdu: Uint8Array): nas.Message | undefined;
  receive(message: nas.Message): void;
  receivePacket(packet: Uint8Array): void;
  bearerEstablished(): void;
  connectionReleased(cause: s1ap.Cause): void;
  /** From the keys that NAS has now. */
  nextHops(): NextHops | undefined;
}

/** Hears of RRC's transitions and of the bytes that cross the air. */
export interface RrcListener {
  /** Before each change of `mode`, which has lasted so long. */
  modeEnds(rrc: Rrc, seconds: number): void;
  /** Gives the seconds that finding the cell takes on the scenario clock. */
  establishing(rrc: Rrc, establishment: Establishment): number;
  spent(rrc: Rrc, activity: Activity, transmit: number, receive: number): void;
  coverageOf(index: number): CoverageClass;
  accessed(rrc: Rrc, preambles: number, succeeded: boolean): void;
  bearerSetUp(rrc: Rrc): void;
  exchanged(rrc: Rrc, name: "completion" | "handover"): void;
  released(rrc: Rrc, by: "release" | "suspension"): void;
  fellAsleep(rrc: Rrc): void;
  paged(rrc: Rrc): void;
  sentNas(rrc: Rrc, message: OutgoingNas): void;
  heard(rrc: Rrc, load: Load): void;
  /** Gives the seconds that it takes on the scenario clock. */
  sending(rrc: Rrc, packet: Outgoing, inNas: boolean): number;
}

/** The device that RRC is a part of. */
interface RrcOwner extends Terminal {
  readonly host: Pick<Host, "clock" | "settings" | "spawn" | "traces" | "wire">;
  readonly fleet: Terminal["fleet"] & { readonly energy: RrcListener; readonly packets: PacketCodec };
  readonly emm: RrcUser;
  readonly application: Terminal["application"] & Pick<Application, "onAir">;
  notePreambles(count: number, level: CoverageClass | undefined): void;
}

const CONNECTION_LOST = new AccessFailure("released", "silence");

/** A device's side of the radio resource control: TS 36.331 §5.3, and idle mode by TS 36.304. */
export class Rrc implements UeRadio {
  state: RrcState = "idle";
  /** The eNB's end, while it is connected. */
  connection: UeContext | undefined = undefined;
  /** In PSM, and while the device is not registered, the access stratum is switched off. */
  asleep = true;
  /** The context that its eNB has kept, while it is suspended. */
  stored: AccessWish["stored"] = undefined;
  /** Where its fleet suspends or hands over. */
  private keys: DeviceKeys | undefined = undefined;
  /** Until then it asks for no connection: §5.3.3.2. */
  private t302Ends = LONG_PAST;
  /** What runs is the timer of barring, T303 or T305, which does not stop the answer to a page. */
  private sparesPages = false;
  private modeSince = 0;
  /** On NB-IoT and LTE-M: the packet that goes in its first NAS message. */
  private riding: Outgoing | undefined = undefined;
  /** And the wait for any other packet to cross the air. */
  private crossing: Pending<void> | undefined = undefined;

  constructor(
    private readonly ue: RrcOwner,
    public cell: Cell,
  ) {}

  get index(): number {
    return this.ue.index;
  }

  get fleetName(): string {
    return this.ue.fleet.blueprint.name;
  }

  get coverage(): CoverageClass {
    return this.ue.fleet.energy.coverageOf(this.index);
  }

  /** Of the cell that it camps on. */
  get tac(): number {
    return this.cell.tac;
  }

  get mode(): Mode {
    if (this.asleep) return "asleep";
    return this.state === "idle" || this.state === "suspended" ? "listening" : "on-air";
  }

  get hasBearer(): boolean {
    return this.connection?.tunnel !== undefined;
  }

  /**
   * Random access and connection establishment. Throws AccessFailure. If the cell has found its suspended context,
   * the connection has a bearer at once, and `resume` must follow.
   */
  *establish(establishment: Establishment, earlyBytes?: number): Procedure {
    const { ue } = this;
    if (establishment === "attach" || establishment === "final") this.stored = undefined;
    const wish = this.stored || earlyBytes ? { stored: this.stored, earlyBytes } : undefined;
    this.endMode();
    const synchronisation = ue.fleet.energy.establishing(this, establishment);
    this.asleep = false;
    this.state = "connecting";
    try {
      if (synchronisation > 0) yield* ue.host.clock.sleep(synchronisation);
      this.connection = yield* this.cell.connect(ue, establishment, wish);
      this.stored = undefined;
      this.state = "connected";
    } catch (error) {
      this.endMode();
      this.state = this.stored ? "suspended" : "idle";
      if (error instanceof AccessFailure && establishment !== "final") this.noteFailure(error);
      throw error;
    }
  }

  /** RRC Connection Resume Complete, with the packet that `transmit` has been given. */
  resume(packet?: Uint8Array): void {
    const { ue, connection, riding } = this;
    if (!connection) return;
    this.riding = undefined;
    ue.fleet.energy.exchanged(this, "completion");
    const arrive = () => {
      if (riding) ue.application.onAir(riding);
      ue.host.spawn(resume(connection, packet));
    };
    if (connection.scheduler) connection.scheduler.up(resumeLoad(riding), arrive);
    else arrive();
  }

  /** Throws AccessFailure. `arrived` is called once it is in the other cell. */
  *handOver(kind: "x2" | "s1", cell: Cell, arrived: () => void): Procedure {
    if (!this.connection) throw CONNECTION_LOST;
    yield* (kind === "x2" ? x2Handover : s1Handover)(this.connection, cell, (target) => {
      this.connection = target;
      arrived();
    });
  }

  commandedToMove(): void {
    this.ue.fleet.energy.exchanged(this, "handover");
  }

  keyFor(cell: PhysicalCell, chainingCount: number): Uint8Array | undefined {
    return this.keys?.moveTo(cell, chainingCount);
  }

  /** Asks the network to end the connection. */
  release(): void {
    this.connection?.requestRelease(s1ap.Cause.USER_INACTIVITY);
  }

  /** Gives the connection up, and does not wait for the network. */
  abort(): void {
    this.connection?.abort();
  }

  sleep(): void {
    this.endMode();
    this.asleep = true;
    this.ue.fleet.energy.fellAsleep(this);
  }

  sendNas(pdu: Uint8Array, message: OutgoingNas): void {
    const { ue, connection } = this;
    if (!connection) return;
    ue.fleet.energy.sentNas(this, message);
    const name = ue.host.traces(ue.identity.imsi) ? Object.keys(message)[0] : undefined;
    const { scheduler } = connection;
    // `transmit` has taken an ESM Data Transport over the air, with its packet.
    if (!scheduler || message.esmDataTransport) return void connection.sendNas(pdu, name);
    const { riding } = this;
    this.riding = undefined;
    scheduler.up(sentLoad(message, riding), () => {
      if (riding) ue.application.onAir(riding);
      connection.sendNas(pdu, name);
    });
  }

  /** Takes a packet's time on air, and fails if the connection does not last. */
  *transmit(packet: Outgoing, inNas: boolean): Procedure {
    const { ue, connection } = this;
    const seconds = ue.fleet.energy.sending(this, packet, inNas);
    if (seconds > 0) yield* ue.host.clock.sleep(seconds);
    else if (connection?.scheduler && !connection.opened) this.riding = packet;
    else if (connection?.scheduler) {
      const crossing = new Pending<void>();
      this.crossing = crossing;
      connection.scheduler.up(packetLoad(packet, inNas), () => crossing.resolve());
      yield* crossing;
      this.crossing = undefined;
      if (connection.isReleased) throw CONNECTION_LOST;
    }
    if (!connection || connection !== this.connection) throw CONNECTION_LOST;
  }

  /** The earliest time at which it may ask for a connection. */
  barredUntil(answersPage: boolean): number {
    if (answersPage && this.sparesPages) this.t302Ends = LONG_PAST;
    return this.t302Ends;
  }

  /** Cell reselection, which stops T302 (§7.3). Returns whether that was running. */
  reselect(cell: Cell): boolean {
    const wasBarred = this.ue.host.clock.now < this.t302Ends;
    this.cell.leave(this.ue);
    this.cell = cell;
    cell.camp(this.ue);
    this.t302Ends = LONG_PAST;
    return wasBarred;
  }

  /** The cell finds its devices by S-TMSI, so one stops listening before that changes, and then listens anew. */
  stopListening(): void {
    this.cell.leave(this.ue);
  }

  listen(accept?: nas.AttachAccept): void {
    this.cell.camp(this.ue, accept);
  }

  /** Under eDRX its receiver is off for most of idle mode. */
  isBetweenWindows(edrx: nas.Edrx): boolean {
    const { identity, host } = this.ue;
    // Its frames lag the cell's by the time that the air takes. A page may come at the very end of a window.
    const time = host.clock.now - (host.settings.links.delays?.radio ?? 0) - this.cell.air.pageDelay;
    return (
      pagingWindow(edrx, identity.guti?.mTmsi ?? 0, time - 3 * WINDOW_ROUNDING).opens > time + WINDOW_ROUNDING
    );
  }

  paged(): void {
    this.ue.fleet.energy.paged(this);
  }

  spend(activity: Activity, transmit: number, receive: number): void {
    this.ue.fleet.energy.spent(this, activity, transmit, receive);
  }

  loadOf(heard: nas.Message | Uint8Array | undefined): Load {
    const { fleet } = this.ue;
    const nonIp = fleet.blueprint.config.pdn === "non-ip";
    const isPacket = heard instanceof Uint8Array;
    const packet = isPacket ? heard : heard?.esmDataTransport?.userData;
    const own =
      packet && (fleet.blueprint.appPlan || nonIp) ? fleet.packets.unwrap(packet, false) : undefined;
    return isPacket ? heardPacketLoad(own) : heardNasLoad(heard, own, nonIp);
  }

  accessed(preambles: number, succeeded: boolean, level?: CoverageClass): void {
    this.ue.notePreambles(preambles, level);
    this.ue.fleet.energy.accessed(this, preambles, succeeded);
  }

  read(pdu: Uint8Array): nas.Message | undefined {
    const message = this.ue.emm.read(pdu);
    this.ue.fleet.energy.heard(this, this.loadOf(message));
    return message;
  }

  receive(message: nas.Message): void {
    this.ue.emm.receive(message);
  }

  receivePacket(packet: Uint8Array): void {
    this.ue.fleet.energy.heard(this, this.loadOf(packet));
    this.ue.emm.receivePacket(packet);
  }

  bearerSetUp(): void {
    const hops = this.connection?.bearer && this.ue.emm.nextHops();
    this.keys = hops && new DeviceKeys(hops);
    this.ue.fleet.energy.bearerSetUp(this);
  }

  bearerEstablished(): void {
    this.ue.emm.bearerEstablished();
  }

  suspended(chainingCount: number): void {
    this.stored = this.connection && { context: this.connection, chainingCount };
    this.released(s1ap.Cause.USER_INACTIVITY);
  }

  released(cause: s1ap.Cause): void {
    this.endMode();
    this.connection = this.riding = undefined;
    this.state = this.stored ? "suspended" : "idle";
    this.ue.fleet.energy.released(this, this.stored ? "suspension" : "release");
    this.ue.emm.connectionReleased(cause);
    this.crossing?.resolve();
  }

  private noteFailure({ reason, t302, sparesPages }: AccessFailure): void {
    this.ue.noteAccessFailure(reason);
    if (t302 === undefined) return;
    this.t302Ends = this.ue.host.clock.now + t302;
    this.sparesPages = sparesPages;
  }

  private endMode(): void {
    const { now } = this.ue.host.clock;
    this.ue.fleet.energy.modeEnds(this, now - this.modeSince);
    this.modeSince = now;
  }
}
