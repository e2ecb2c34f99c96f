import type { nas } from "#messages";
import { s1ap } from "#messages";
import { NextHops } from "../../../proto/security/key-chain.ts";
import type { Timer } from "../../../runtime/clock.ts";
import type { Host } from "../../../runtime/host.ts";
import { PAGES_OUTSIDE_WINDOW } from "../../../runtime/metrics/paging-metrics.ts";
import type { Procedure } from "../../../runtime/procedure.ts";
import { subscriberOf } from "../../../scenario/blueprint/devices.ts";
import { AccessFailure } from "../../access-failure.ts";
import type { ProcedureName, Refuser } from "../../records/records.ts";
import { Attempt } from "../../records/records.ts";
import type { HomeFleet } from "../home-fleet.ts";
import type { Application, Modem, Outgoing } from "../modem.ts";
import type { Cell, Establishment, Rrc, RrcUser } from "../rrc.ts";
import type { AccessPolicy } from "./access-policy.ts";
import { Agenda } from "./agenda.ts";
import type { Emm } from "./emm.ts";
import { Identity } from "./identity.ts";
import { NasSignalling } from "./signalling.ts";

const SWITCHED_OFF = new AccessFailure("switched-off", "silence");
/** Lists are replaced and never changed, so that all idle devices can share this one. */
const NONE: readonly never[] = [];

/** The device that the entity is a part of. */
interface EmmOwner {
  readonly host: Host;
  readonly fleet: HomeFleet;
  readonly index: number;
  readonly number: number;
  readonly access: AccessPolicy;
  readonly rrc: Rrc;
  readonly application: Application;
  departed(): void;
  cameToPause(): void;
  trace(message: string): void;
}

function requireUpdate(emm: EmmEntity): void {
  emm.updateDue = true;
  emm.act();
}

/** A device's EMM and ESM: their state, the timers of idle mode and PSM (TS 24.301 §5.3), and the packets that wait. */
export class EmmEntity implements Emm, Modem, RrcUser {
  readonly signalling = new NasSignalling(this);
  readonly agenda = new Agenda(this);
  identity: Identity;
  /** The IMSIs that it has used before its present one. */
  formerIdentities: Identity[] | undefined = undefined;
  outbox: readonly Outgoing[] = NONE;
  attempt: Attempt | undefined = undefined;
  granted: nas.PowerSaving | null = null;
  t3324: Timer | undefined = undefined;
  t3412: Timer | undefined = undefined;
  carriesData = false;
  updateDue = false;
  releasesAfterReply = false;
  /** While the application reads that reply. */
  isAboutToRelease = false;
  movingTo: Cell | undefined = undefined;
  stalled = false;
  leaving = false;
  poweringDown = false;
  isOn = false;
  private onImsiSince: number | undefined = undefined;

  constructor(private readonly ue: EmmOwner) {
    this.identity = new Identity(ue.fleet.blueprint, subscriberOf(ue.fleet.blueprint, ue.index));
  }

  get host() {
    return this.ue.host;
  }
  get fleet() {
    return this.ue.fleet;
  }
  get index() {
    return this.ue.index;
  }
  get number() {
    return this.ue.number;
  }
  get rrc() {
    return this.ue.rrc;
  }
  get access() {
    return this.ue.access;
  }
  get application() {
    return this.ue.application;
  }
  get imsi() {
    return this.identity.imsi;
  }
  get challengedAt() {
    return this.signalling.challengedAt;
  }

  /** Call it whenever something has changed. */
  act(): void {
    this.agenda.review();
  }

  send(packet: Outgoing): void {
    this.outbox = packet.expectsReply ? [packet, ...this.outbox] : this.outbox.concat(packet);
  }

  withdraw(isWithdrawn: (packet: Outgoing) => boolean): void {
    this.outbox = this.outbox.filter((packet) => !isWithdrawn(packet));
  }

  reattach(): void {
    this.identity.deregister();
    this.carriesData = false;
    this.access.failed("attach", new AccessFailure("timeout", "silence"));
  }

  *connect(establishment: Establishment, earlyBytes?: number): Procedure {
    const { rrc } = this;
    const isWanted = () => this.isOn || establishment === "final";
    if (!isWanted()) throw SWITCHED_OFF;
    if (establishment !== "attach") this.useImsi();
    try {
      yield* rrc.establish(establishment, earlyBytes);
    } catch (error) {
      // No connection came about, so the timers have run on.
      const activeTimeIsOver = this.t3324 !== undefined && this.t3324.deadline <= this.host.clock.now;
      if (!this.identity.registered || activeTimeIsOver) this.sleep();
      throw error;
    }
    // Only a connection stops T3324 and T3412, and only its end starts them (§5.3.5).
    this.stopTimers();
    if (isWanted()) return;
    rrc.abort();
    throw SWITCHED_OFF;
  }

  connectionReleased(cause: s1ap.Cause): void {
    const { clock } = this.host;
    const { activeTime, periodicUpdate } = this.granted ?? {};
    this.carriesData = this.releasesAfterReply = false;
    this.t3324 = undefined;
    // There is no S10 to fetch its context over, so it moves to another MME by attaching there.
    if (cause === s1ap.Cause.LOAD_BALANCING_TAU_REQUIRED) this.identity.deregister();
    if (!this.identity.registered) this.sleep();
    else {
      if (typeof activeTime === "number")
        this.t3324 = clock.after(activeTime, () => this.rrc.mode === "listening" && this.sleep());
      if (periodicUpdate) this.t3412 = clock.afterFor(this, periodicUpdate, requireUpdate);
    }
    this.signalling.connectionReleased(cause);
    this.act();
  }

  beginAttempt(procedure: ProcedureName, purpose: Attempt["purpose"]): void {
    this.identity.initiate(procedure);
    this.attempt = new Attempt(this.index, this.rrc.cell.number, procedure, purpose, this.host.clock.now);
    this.fleet.underWay[procedure]++;
  }

  /** Writes its record, unless that was done as the device was switched off. */
  endAttempt(outcome: string, refusedBy?: Refuser): void {
    const { attempt, fleet } = this;
    if (!attempt) return;
    this.identity.conclude();
    this.attempt = undefined;
    fleet.underWay[attempt.procedure]--;
    attempt.end = this.host.clock.now;
    attempt.outcome = outcome;
    attempt.refusedBy = refusedBy;
    fleet.books.attempt(attempt);
  }

  /** Returns whether the device heard the page, which it does only in idle mode with its receiver on. */
  hearPage(): boolean {
    const { rrc, granted } = this;
    if (!this.isOn || rrc.mode !== "listening" || !this.identity.registered) return false;
    if (granted?.edrx && rrc.isBetweenWindows(granted.edrx)) {
      this.fleet.count(PAGES_OUTSIDE_WINDOW);
      return false;
    }
    rrc.paged();
    this.agenda.paged = true;
    this.access.paged();
    this.act();
    return true;
  }

  /** A device that is busy, or connected without handover, stays where it is. */
  moveTo(cell: Cell): void {
    const { rrc, agenda } = this;
    if (!agenda.busy && !rrc.connection) this.enter(cell);
    else if (this.fleet.profile.handover) {
      this.movingTo = cell === rrc.cell ? undefined : cell;
      if (this.movingTo && this.carriesData) this.act();
    }
  }

  /** In PSM the radio is off, and notices no border (§5.3.11). */
  enter(cell: Cell): void {
    const noticesBorder = cell.tac !== this.rrc.tac && !this.rrc.asleep && this.identity.registered;
    this.movingTo = undefined;
    const wasBarred = this.rrc.reselect(cell);
    if (noticesBorder) {
      this.access.areaChanged();
      if (!this.identity.isRegisteredIn(this.rrc.tac)) this.updateDue = true;
    }
    if (noticesBorder || wasBarred) this.act();
  }

  read(pdu: Uint8Array): nas.Message | undefined {
    return this.signalling.read(pdu);
  }

  receive(message: nas.Message): void {
    this.signalling.receive(message);
  }

  nextHops(): NextHops | undefined {
    const { security } = this.identity;
    return security && new NextHops(security, this.signalling.keyCount);
  }

  bearerEstablished(): void {
    this.signalling.bearerEstablished();
  }

  /** Without an `app`, a packet for another port, or of another protocol, is passed over. */
  receivePacket(bytes: Uint8Array): void {
    const { packets, blueprint, profile } = this.fleet;
    const packet = packets.decode(bytes, false);
    const ip = !packet && (blueprint.appPlan || profile.nonIp) ? packets.unwrap(bytes, false) : undefined;
    if (packet) this.application.receive(packet.payload);
    else if (ip) {
      // The MME has kept the connection for it, whatever the device had said.
      if (this.identity.controlPlane && this.rrc.state === "connected") this.carriesData = true;
      this.isAboutToRelease = this.releasesAfterReply;
      this.application.receiveIp(ip);
      this.isAboutToRelease = false;
    } else return;
    if (this.releasesAfterReply && this.outbox.length === 0 && !this.application.hasReports)
      this.rrc.release();
    this.act();
  }

  keptConnected(): void {
    this.carriesData = true;
    this.act();
  }

  useGuti(guti: nas.Guti | undefined, accept?: nas.AttachAccept): void {
    this.rrc.stopListening();
    this.identity.guti = guti;
    if (guti) this.rrc.listen(accept);
  }

  useSubscriber(subscriber: number): void {
    if (subscriber === this.identity.subscriber) return;
    this.rrc.stopListening();
    this.formerIdentities = [...(this.formerIdentities ?? []), this.identity];
    this.identity = new Identity(this.fleet.blueprint, subscriber);
  }

  useImsi(): void {
    if (this.fleet.blueprint.sharesImsi) this.onImsiSince ??= this.host.clock.now;
  }

  /** Stops where it is, without a word to the network. `outcome` is that of the attempt under way. */
  switchOff(outcome = "unfinished", keepsConnection = false): void {
    this.isOn = false;
    this.agenda.cancelAlarm();
    this.endAttempt(outcome);
    if (!keepsConnection) this.rrc.abort();
    this.stopTimers();
    this.sleep();
  }

  /** It keeps its GUTI and keys, as a USIM does, and nothing else. */
  losePower(outcome: string): void {
    this.switchOff(outcome);
    this.poweringDown = false;
    this.agenda.paged = false;
    this.identity.deregister();
  }

  depart(): void {
    this.isOn = false;
    this.ue.departed();
  }

  cameToPause(): void {
    this.ue.cameToPause();
  }

  trace(message: string): void {
    this.ue.trace(message);
  }

  private stopTimers(): void {
    this.t3324?.cancel();
    this.t3412?.cancel();
  }

  private sleep(): void {
    const { onImsiSince } = this;
    this.rrc.sleep();
    if (onImsiSince !== undefined)
      this.fleet.noteImsiUse(this.identity.subscriber, this.index, onImsiSince, this.host.clock.now);
    this.onImsiSince = undefined;
  }
}
