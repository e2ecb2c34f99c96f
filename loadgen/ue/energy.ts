import type { nas } from "#messages";
import type { OutgoingNas } from "../../proto/security/nas-pdu.ts";
import type { Timer } from "../../runtime/clock.ts";
import { AWAKE_SECONDS, COVERAGE_JOULES, ON_AIR_SECONDS } from "../../runtime/metrics/loadgen-metrics.ts";
import type { CoverageClass } from "../../scenario/energy-schema.ts";
import type { Establishment, Load } from "../enb/air/air.ts";
import { finishLastCycle } from "../energy/last-cycle.ts";
import type { EnergyMeter } from "../energy/meter.ts";
import type { Activity } from "../energy/usage.ts";
import type { HomeFleet } from "./home-fleet.ts";
import { sentLoad } from "./loads.ts";
import type { Outgoing } from "./modem.ts";
import { bytesOf } from "./modem.ts";
import type { Rrc, RrcListener } from "./rrc.ts";

/** What is read of a device besides its RRC. */
export interface Metered {
  readonly rrc: Rrc;
  readonly emm: {
    readonly identity: { readonly registered: boolean };
    readonly outbox: readonly Outgoing[];
    readonly granted: nas.PowerSaving | null;
    readonly t3324: Timer | undefined;
    readonly t3412: Timer | undefined;
  };
}

interface MeteredFleet extends Pick<HomeFleet, "host" | "count" | "blueprint"> {
  device(index: number): Metered | undefined;
}

/**
 * Charges a fleet's devices for what their RRC does. A first attach takes in the registration with the server, the
 * wait for release and the active time, and ends early if the device has something else to do.
 */
export class UeEnergy implements RrcListener {
  constructor(
    readonly meter: EnergyMeter,
    private readonly fleet: MeteredFleet,
  ) {}

  modeEnds(rrc: Rrc, seconds: number): void {
    const { mode } = rrc;
    this.account(rrc);
    if (mode === "on-air") this.fleet.count(ON_AIR_SECONDS, seconds);
    if (mode !== "asleep") this.fleet.count(AWAKE_SECONDS, seconds);
  }

  coverageOf(index: number): CoverageClass {
    return this.meter.coverageOf(index);
  }

  establishing(rrc: Rrc, establishment: Establishment): number {
    const emm = this.emmOf(rrc);
    if (establishment !== "attach" && !emm?.outbox[0]?.expectsReply) this.endFirstAttach(rrc);
    return this.wake(rrc, establishment, emm?.granted?.edrx);
  }

  spent({ index }: Rrc, activity: Activity, transmit: number, receive: number): void {
    const {
      host,
      blueprint: {
        name,
        config: { battery },
      },
    } = this.fleet;
    this.meter.spent(index, activity, transmit, receive);
    host.metrics
      .counter(COVERAGE_JOULES, name, this.coverageOf(index))
      .inc(transmit * battery.transmit + receive * battery.receive);
  }

  accessed({ index }: Rrc, preambles: number, succeeded: boolean): void {
    this.meter.randomAccess(index, preambles, succeeded);
  }

  bearerSetUp({ index }: Rrc): void {
    this.meter.exchange(index, "signalling", "security");
    this.meter.exchange(index, "signalling", "reconfiguration");
  }

  exchanged({ index }: Rrc, name: "completion" | "handover" | "release" | "suspension"): void {
    this.meter.exchange(index, "signalling", name);
  }

  released(rrc: Rrc, by: "release" | "suspension"): void {
    this.exchanged(rrc, by);
    if (typeof this.emmOf(rrc)?.granted?.activeTime !== "number") this.fellAsleep(rrc);
  }

  fellAsleep(rrc: Rrc): void {
    const emm = this.emmOf(rrc);
    if (emm?.identity.registered && emm.outbox.length === 0) this.endFirstAttach(rrc);
  }

  paged(rrc: Rrc): void {
    this.endFirstAttach(rrc);
    this.meter.exchange(rrc.index, "paging", "page");
  }

  /** A packet inside it has been paid for as it went on air. */
  sentNas({ index }: Rrc, message: OutgoingNas): void {
    this.meter.sent(index, "signalling", sentLoad(message).bytes);
  }

  heard({ index }: Rrc, { activity, bytes }: Load): void {
    this.meter.heard(index, activity, bytes);
  }

  sending(rrc: Rrc, packet: Outgoing, inNas: boolean): number {
    if (packet.report) this.endFirstAttach(rrc);
    return this.meter.sendPacket(rrc.index, bytesOf(packet), packet.airtime, inNas);
  }

  /** From here on, what it uses is its daily cost. */
  endFirstAttach(rrc: Rrc): void {
    this.account(rrc);
    this.meter.accounts.endFirstAttach(rrc.index);
  }

  /** What it uses from now on belongs to that report. */
  reportFellDue(rrc: Rrc, dueAt: number): void {
    const { observation, accounts } = this.meter;
    const wasObserved = Number.isFinite(observation.from(rrc.index));
    observation.noteDue(rrc.index, dueAt, accounts.isPastFirstAttach(rrc.index));
    if (!wasObserved) this.account(rrc);
  }

  /** It has had its last report or has left, and so `isDone`; or the run is over. */
  closeAccount({ rrc, emm }: Metered, isDone: boolean): void {
    const { meter } = this;
    const { index, connection } = rrc;
    const { registered } = emm.identity;
    const { now } = this.fleet.host.clock;
    if (!meter.accounts.isOpen(index)) return;
    this.account(rrc);
    const waitsForRelease =
      connection?.tunnel !== undefined || this.fleet.blueprint.config.releaseAssistance === false;
    finishLastCycle(meter, {
      index,
      now,
      granted: registered ? emm.granted : null,
      releasedAt: connection && Math.max(now, (waitsForRelease ? connection.inactiveAt : undefined) ?? now),
      releaseIsPaid: connection?.isEarly === true && connection.isReleased && !connection.scheduler?.isBusy,
      sleepsAt: rrc.asleep || !registered ? now : emm.t3324?.deadline,
      updatesAt: registered ? emm.t3412?.deadline : undefined,
      isDone,
    });
    meter.accounts.close(index);
  }

  /** Gives the seconds that finding the cell takes on the scenario clock. */
  protected wake(
    { index, mode }: Rrc,
    _establishment: Establishment,
    edrx: nas.Edrx | null | undefined,
  ): number {
    this.meter.wake(index, mode, edrx);
    return 0;
  }

  private account(rrc: Rrc): void {
    const { mode, index } = rrc;
    this.meter.elapse(index, mode, mode === "listening" ? this.emmOf(rrc)?.granted?.edrx : undefined);
  }

  private emmOf({ index }: Rrc): Metered["emm"] | undefined {
    return this.fleet.device(index)?.emm;
  }
}

/** On NB-IoT and LTE-M the air itself tells of each transmission, so no message is charged by its size. */
export class ScheduledEnergy extends UeEnergy {
  override accessed(): void {}
  override bearerSetUp(): void {}
  override sentNas(): void {}
  override heard(): void {}
  override exchanged(): void {}

  override sending(rrc: Rrc, { report }: Outgoing): number {
    if (report) this.endFirstAttach(rrc);
    return 0;
  }

  /** A device that has heard a page has found its cell. */
  protected override wake(
    { index, mode }: Rrc,
    establishment: Establishment,
    edrx: nas.Edrx | null | undefined,
  ): number {
    if (establishment === "page" || establishment === "final") return 0;
    const seconds = this.meter.wake(index, mode, edrx);
    this.meter.passOnAir(index, seconds);
    return seconds;
  }
}
