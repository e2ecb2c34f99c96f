import type { Timer } from "../../../runtime/clock.ts";
import type { Procedure } from "../../../runtime/procedure.ts";
import { AccessFailure } from "../../access-failure.ts";
import type { ProcedureName } from "../../records/records.ts";
import type { Cell } from "../rrc.ts";
import type { Job } from "./access-policy.ts";
import { serviceRequest, transmit } from "./data-transfer.ts";
import type { Emm } from "./emm.ts";
import { attach, detach, handOver, trackingAreaUpdate } from "./mobility-procedures.ts";

const PROCEDURE_OF: Partial<Record<Job, ProcedureName>> = {
  attach: "attach",
  data: "service",
  page: "service",
  update: "update",
  detach: "detach",
};

/** What a device does next, and when. It has one job at a time, and costs nothing while it has none. */
export class Agenda {
  busy = false;
  /** A page is still to be answered. */
  paged = false;

  private alarm: Timer | undefined = undefined;
  /** Attempts that have brought neither its attach nor its reports to an end. */
  fruitless = 0;

  constructor(private readonly emm: Emm) {}

  /** It will do nothing unless something happens to it. */
  get isDormant(): boolean {
    return !this.busy && !this.alarm && !this.emm.rrc.connection;
  }

  /** Starts the next job, or sets the alarm for when it may. */
  review(): void {
    const { emm } = this;
    if (!emm.isOn || this.busy) return;
    const { application, access } = emm;
    const { clock } = emm.host;
    this.cancelAlarm();
    application.failReports("deadline", clock.now);
    if (emm.rrc.connection) {
      this.reviewConnected(emm.rrc.connection);
      return;
    }
    if (emm.movingTo) {
      emm.enter(emm.movingTo);
      this.review();
      return;
    }
    if (emm.poweringDown) {
      this.powerDown();
      return;
    }
    const waiting = this.nextJob() ?? access.nothingToDo();
    if (!waiting) return;
    const opportunity = this.opportunityFor(waiting);
    // Asked again, because the start of a turn can put an update or an attach first.
    const job = opportunity <= clock.now ? this.nextJob() : undefined;
    const wakeAt = emm.outbox.reduce((first, { deadline = first }) => Math.min(first, deadline), opportunity);
    if (job) this.start(job, this.procedureFor(job));
    else if (Number.isFinite(wakeAt)) this.alarm = clock.at(wakeAt, () => this.review());
    else if (emm.leaving) emm.depart();
  }

  cancelAlarm(): void {
    this.alarm?.cancel();
    this.alarm = undefined;
  }

  private reviewConnected(connection: NonNullable<Emm["rrc"]["connection"]>): void {
    const { emm } = this;
    const { profile, trafficStopped } = emm.fleet;
    const usable = emm.carriesData && !connection.releasing;
    const updates =
      usable &&
      emm.updateDue &&
      (profile.updatesWhileConnected ||
        (profile.handover !== undefined && !emm.identity.isRegisteredIn(emm.rrc.tac)));
    if (usable && !updates && emm.movingTo && connection.bearer && !trafficStopped) {
      this.move(emm.movingTo);
      return;
    }
    const outgoing = usable ? emm.outbox[0] : undefined;
    const detaches = usable && emm.poweringDown;
    connection.setActive(updates || detaches || outgoing !== undefined);
    if (updates) this.start("update", trackingAreaUpdate(emm));
    else if (outgoing) this.start("transmit", transmit(emm, outgoing));
    else if (detaches) this.powerDown();
  }

  /** §5.5.2.1. It waits for no timer, and leaves a shared IMSI's context to the others. */
  private powerDown(): void {
    const { emm } = this;
    const mayDetach = emm.identity.registered && !emm.fleet.blueprint.sharesImsi;
    if (mayDetach && (emm.rrc.connection || this.opportunityFor("detach") <= emm.host.clock.now))
      this.start("detach", detach(emm, "detach"));
    else emm.depart();
  }

  private nextJob(): Job | undefined {
    const { emm } = this;
    const {
      identity,
      leaving,
      fleet,
      updateDue,
      rrc: { tac },
    } = emm;
    if (leaving && emm.outbox.length === 0) {
      if (identity.registered && !fleet.blueprint.sharesImsi) return "detach";
      emm.depart();
      return undefined;
    }
    if (fleet.trafficStopped && !this.paged && emm.outbox.length === 0) return undefined;
    if (!identity.registered) return "attach";
    if (this.paged) return "page";
    const hasData = emm.outbox.length > 0;
    // One that has slept finds out where it is only when it wakes.
    if (updateDue || (hasData && !identity.isRegisteredIn(tac))) return "update";
    return hasData ? "data" : undefined;
  }

  private opportunityFor(job: Job): number {
    const { emm } = this;
    const { now } = emm.host.clock;
    const barredUntil = emm.rrc.barredUntil(job === "page");
    if (now < barredUntil) return barredUntil;
    return job === "page" ? now : emm.access.nextAccess(job);
  }

  private procedureFor(job: Job): Procedure {
    const { emm } = this;
    this.paged = false;
    if (job === "attach") return attach(emm);
    if (job === "update") return trackingAreaUpdate(emm);
    return job === "detach" ? detach(emm, "detach") : serviceRequest(emm, job === "page");
  }

  private start(job: Job, procedure: Procedure): void {
    this.busy = true;
    this.emm.host.spawn(this.run(job, procedure));
  }

  private move(cell: Cell): void {
    this.busy = true;
    this.emm.host.spawn(this.runHandover(cell));
  }

  /** It is no job of the access policy's, since the network asks for it. */
  private *runHandover(cell: Cell): Procedure {
    const { emm } = this;
    emm.beginAttempt("handover", "handover");
    try {
      yield* handOver(emm, cell);
      if (emm.isOn) emm.endAttempt("accepted");
    } catch (error) {
      if (!(error instanceof AccessFailure)) throw error;
      if (emm.isOn) emm.endAttempt(error.reason);
      emm.trace(`handover failed: ${error.reason}`);
    } finally {
      this.busy = false;
    }
    this.review();
    emm.cameToPause();
  }

  private *run(job: Job, procedure: Procedure): Procedure {
    const { emm } = this;
    const name = emm.rrc.stored && PROCEDURE_OF[job] === "service" ? "resume" : PROCEDURE_OF[job];
    if (name && job !== "transmit") emm.beginAttempt(name, job);
    const next = emm.outbox[0];
    if (next || emm.fleet.progress.awaits(emm.index)) this.fruitless++;
    try {
      yield* procedure;
      if (job === "page" && this.isTooLate()) emm.application.pageFailed("late-answer");
      if (emm.isOn) emm.endAttempt("accepted");
      if (next?.report && !emm.outbox.includes(next)) this.fruitless = 0;
      emm.access.succeeded(job);
      if (job === "detach" && emm.poweringDown) emm.depart();
    } catch (error) {
      if (!(error instanceof AccessFailure)) throw error;
      if (emm.isOn) this.recover(job, error);
    } finally {
      this.busy = false;
      if (job === "attach") emm.fleet.onAttachAttempt(emm.index);
    }
    // Its farewell is no part of a device's daily cost.
    if (emm.leaving) emm.cameToPause();
    this.review();
    emm.cameToPause();
  }

  /** On NB-IoT and LTE-M the answer to a page can outlast the MME's wait for it, which then drops the data. */
  private isTooLate(): boolean {
    const { attempt, fleet, host } = this.emm;
    return (
      fleet.profile.rat !== "lte" &&
      attempt !== undefined &&
      host.clock.now - attempt.start > fleet.blueprint.pagingTime
    );
  }

  private recover(job: Job, failure: AccessFailure): void {
    const { emm } = this;
    const { fleet, identity } = emm;
    const { reason, t302, wait = t302, by, consequence } = failure;
    emm.endAttempt(reason, failure.refusedBy);
    // Chance will let it in some time.
    if (reason === "class-barring" && this.fruitless > 0) this.fruitless--;

    if (emm.host.traces(identity.imsi))
      emm.trace(`${job} failed: ${reason}${wait ? `, back-off ${wait.toFixed(3)} s` : ""}`);

    if (job === "attach" && by !== "cell") fleet.findings.attachFailed(reason, failure.reject);

    // An MME that only lets the answer go, for want of a tunnel, still has the data.
    if (job === "page" && reason !== "released") emm.application.pageFailed(reason);
    if (consequence === "attach-again" || consequence === "not-allowed") identity.deregister();
    emm.access.failed(job, failure);
    // TS 24.301 §5.5.2.2.4: a detach that is barred is tried again, and one that fails is done locally.
    const hasLeft = emm.leaving && (emm.stalled || (job === "detach" && t302 === undefined));
    if (hasLeft || (job === "detach" && emm.poweringDown)) emm.depart();
  }
}
