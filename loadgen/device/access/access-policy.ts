import type { nas } from "#messages";
import { ATTACH_ATTEMPTS, NAS_TIMERS } from "../../../proto/nas-timers.ts";
import type { AccessFailure } from "../access-failure.ts";
import type { Device } from "../device.ts";
import type { Identity } from "../identity.ts";

/** What a device can be doing. `data` and `page` are service requests; `transmit` needs no new connection. */
export type Job = "attach" | "update" | "data" | "page" | "transmit" | "detach";

/**
 * The seam for when a device may reach for the network, and what it does after a failure.
 * This class is the standard's behaviour (TS 24.301); a mechanism overrides parts of it.
 */
export class AccessPolicy {
  protected notBefore = Number.NEGATIVE_INFINITY;
  private failedAttaches = 0;
  private failedAccesses = 0;

  constructor(protected readonly device: Device) {}

  /** Sent with an Attach Request. */
  get ownsSlot(): boolean {
    return false;
  }

  /** Sent with a Service Request. */
  get retry(): boolean {
    return false;
  }

  /** The IMSIs that the device has used before its present one. */
  get formerIdentities(): readonly Identity[] {
    return [];
  }

  /** The earliest time at which the job may start. The answer to a page does not ask. */
  nextAccess(_job: Job): number {
    return this.notBefore;
  }

  /** The device is idle and has no job. A policy may give it one. */
  nothingToDo(): Job | undefined {
    return undefined;
  }

  reportDue(_dueAt: number): void {}

  serviceAccepted(_timer: nas.ExtendedBackoff | undefined): void {}

  slotAssigned(_slotStart: number): void {}

  succeeded(job: Job): void {
    const { device } = this;
    if (job === "attach") {
      device.stalled = false;
      this.failedAttaches = 0;
    }
    // A connection that comes up says nothing of a report that keeps failing on it.
    if (job === "transmit" || device.application.outbox.length === 0) this.failedAccesses = 0;
  }

  failed(job: Job, failure: AccessFailure): void {
    const { device } = this;
    if (failure.isFinal) this.giveUp(Number.POSITIVE_INFINITY);
    else if (failure.wait !== undefined) this.waitFor(failure.wait);
    else if (failure.needsAttach || job === "page") return;
    else if (job === "attach" && ++this.failedAttaches >= ATTACH_ATTEMPTS) this.giveUp(NAS_TIMERS.T3402);
    else if (job === "attach" || ++this.failedAccesses <= device.fleet.config.retries)
      this.waitFor(NAS_TIMERS.T3411);
    else {
      this.failedAccesses = 0;
      device.application.failReports(failure.reason);
      if (job === "update" || device.application.outbox.length > 0) this.waitFor(NAS_TIMERS.T3411);
    }
  }

  protected waitFor(seconds: number): void {
    this.notBefore = this.device.host.clock.now + seconds;
  }

  private giveUp(seconds: number): void {
    const { device } = this;
    this.failedAttaches = 0;
    this.waitFor(seconds);
    device.stalled = true;
    device.application.failReports("not-attached");
    device.fleet.progress.noteStall(device, Number.isFinite(seconds));
  }
}
