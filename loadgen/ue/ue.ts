import type { application, s1ap } from "#messages";
import type { Host } from "../../runtime/host.ts";
import { ACCESS_FAILURES } from "../../runtime/metrics/loadgen-metrics.ts";
import { PAGES_MISSED } from "../../runtime/metrics/paging-metrics.ts";
import type { CoverageClass } from "../../scenario/energy-schema.ts";
import type { Enb } from "../enb/enb.ts";
import type { Terminal } from "../enb/terminal.ts";
import type { ReportRecord } from "../records/records.ts";
import { applicationFor } from "./app/applications.ts";
import type { Reports } from "./app/reports.ts";
import type { UeEnergy } from "./energy.ts";
import type { HomeFleet } from "./home-fleet.ts";
import type { Modem } from "./modem.ts";
import type { AccessPolicy, PolicyDevice } from "./nas/access-policy.ts";
import { EmmEntity } from "./nas/emm-entity.ts";
import { Rrc } from "./rrc.ts";

export interface UeFleet extends HomeFleet {
  readonly energy: UeEnergy;
  accessPolicyFor(device: PolicyDevice): AccessPolicy;
  /** Where devices switch off or lose power in mid-run. */
  readonly power:
    | { causeIfOff(index: number): string | undefined; wentOff(device: Ue): void; review(device: Ue): void }
    | undefined;
}

/** One device. It makes its layers, and shows each of them, the eNB and a mechanism the part that they may use. */
export class Ue implements Terminal, PolicyDevice {
  readonly host: Host;
  readonly rrc: Rrc;
  readonly emm: EmmEntity;
  readonly application: Reports;
  readonly access: AccessPolicy;

  /** `index` counts within the fleet. */
  constructor(
    readonly fleet: UeFleet,
    readonly index: number,
    enb: Enb,
  ) {
    this.host = fleet.host;
    this.rrc = new Rrc(this, enb.cellOf(fleet.blueprint.config.rat));
    this.emm = new EmmEntity(this);
    this.application = applicationFor(this);
    this.access = fleet.accessPolicyFor(this);
  }

  /** Its number in the scenario. */
  get number(): number {
    return this.fleet.blueprint.firstDevice + this.index;
  }

  get isIdle(): boolean {
    return !this.emm.agenda.busy && !this.rrc.connection;
  }

  get identity() {
    return this.emm.identity;
  }
  get modem(): Modem {
    return this.emm;
  }
  get nas() {
    return this.rrc;
  }
  get power() {
    return this.rrc;
  }
  get leaving() {
    return this.emm.leaving;
  }
  get updateDue() {
    return this.emm.updateDue;
  }
  set updateDue(isDue) {
    this.emm.updateDue = isDue;
  }
  get stalled() {
    return this.emm.stalled;
  }
  set stalled(isStalled) {
    this.emm.stalled = isStalled;
  }

  /** Notes for `--trace` a message of this device, or with no `wire` something that befell it. */
  trace(message: string, wire = "", from = "cell", to = from): void {
    this.host.trace(this.identity.imsi, from, to, wire, message, undefined, this.number);
  }

  powerOn(): void {
    const { emm } = this;
    emm.isOn = !emm.leaving;
    if (emm.isOn) this.fleet.energy.meter.accounts.open(this.index, this.host.clock.now);
    emm.act();
  }

  /** `cause` is what its attempt and its reports fail of. */
  losePower(cause: string): void {
    this.emm.losePower(cause);
    this.application.failReports(cause);
    if (this.emm.leaving) this.departed();
  }

  restart(): void {
    this.access.restarted();
    this.emm.isOn = !this.emm.leaving;
    this.emm.act();
  }

  switchOff(): void {
    this.fleet.energy.closeAccount(this, false);
    const { emm, rrc, host } = this;
    // A connection that ends by suspension takes fewer messages, and another core must not get all releases at once.
    const maySuspend = rrc.connection?.bearer?.maySuspend === true;
    const endsInOrder = !emm.agenda.busy && (maySuspend || host.settings.otherCore !== undefined);
    emm.switchOff("unfinished", endsInOrder);
    if (endsInOrder && !host.settings.otherCore) rrc.release();
  }

  /** Leaves for good: tells the MTC server, and detaches unless others are using the IMSI. */
  leave(): void {
    const { emm, fleet } = this;
    emm.leaving = true;
    this.closeAccountIfDone();
    if (fleet.blueprint.registers && emm.identity.guti) this.application.deregister();
    emm.act();
    if (emm.isOn) return;
    fleet.books.absences?.end(this.index, this.host.clock.now);
    fleet.progress.noteDeparture(this.index);
  }

  departed(): void {
    if (this.emm.poweringDown) {
      this.fleet.power?.wentOff(this);
      return;
    }
    this.fleet.energy.closeAccount(this, true);
    this.application.failReports("left");
    this.fleet.books.absences?.end(this.index, this.host.clock.now);
    this.fleet.progress.noteDeparture(this.index);
  }

  /** By reselection, or by handover. */
  moveTo(enb: Enb): void {
    this.emm.moveTo(enb.cellOf(this.rrc.cell.rat));
  }

  hearPage(): boolean {
    const isHeard = this.emm.hearPage();
    if (isHeard) this.fleet.ledger.pageHeard(this);
    return isHeard;
  }

  missPage(): void {
    this.fleet.count(PAGES_MISSED);
    // On a full carrier the MME may page again while the device's answer is still on its way.
    const isAnswering = this.emm.attempt?.purpose === "page" && this.fleet.profile.rat !== "lte";
    if (!isAnswering) this.application.pageFailed("paging");
  }

  connectionReleased(cause: s1ap.Cause): void {
    this.rrc.released(cause);
  }

  cameToPause(): void {
    this.closeAccountIfDone();
    this.fleet.power?.review(this);
  }

  /** Why it takes no reports now, if it does not. */
  get unableCause(): string | undefined {
    return this.fleet.power?.causeIfOff(this.index) ?? (this.emm.stalled ? "not-attached" : undefined);
  }

  stall(triesAgain: boolean): void {
    this.emm.stalled = true;
    this.fleet.energy.endFirstAttach(this.rrc);
    this.application.failReports("not-attached");
    this.fleet.progress.noteStall(this.index, triesAgain);
  }

  useSubscriber(subscriber: number): void {
    this.emm.useSubscriber(subscriber);
  }

  registered(accept: application.RegistrationAccept): void {
    this.access.registered(accept);
    this.fleet.progress.settle(this.index);
  }

  notePreambles(count: number, level: CoverageClass | undefined): void {
    const { attempt } = this.emm;
    if (!attempt) return;
    attempt.preambles += count;
    attempt.level = level ?? attempt.level;
  }

  /** The metric does not wait for the attempt's end, which may be long in coming. */
  noteAccessFailure(cause: string): void {
    this.emm.attempt?.noteAccessFailure(cause);
    this.fleet.countByCause(ACCESS_FAILURES, cause);
  }

  reportFellDue(dueAt: number): void {
    this.fleet.energy.reportFellDue(this.rrc, dueAt);
  }

  reportEnded({ outcome, due }: ReportRecord): void {
    if (outcome === "delivered") this.fleet.energy.meter.accounts.noteDelivery(this.index, due);
    this.closeAccountIfDone();
  }

  /** Once it has nothing more to send, how long other fleets keep the run going must not bear on its energy. */
  closeAccountIfDone(): void {
    const { fleet, emm } = this;
    if (!emm.leaving && !fleet.trafficIsOver && !fleet.energy.meter.observation.hadLastReport(this.index))
      return;
    if (!emm.agenda.busy && !emm.isAboutToRelease && !this.application.hasReports)
      fleet.energy.closeAccount(this, true);
  }
}
