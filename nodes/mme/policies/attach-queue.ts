import { nas } from "#messages";
import { NAS_TIMERS } from "../../../proto/nas-timers.ts";
import type { Clock } from "../../../runtime/clock.ts";
import { Fifo } from "../../../runtime/fifo.ts";
import type { Host } from "../../../runtime/host.ts";
import { ATTACH_QUEUE } from "../../../runtime/metrics/core-metrics.ts";
import { AT_ONCE, Pending, type Procedure } from "../../../runtime/procedure.ts";
import { Rejection } from "../rejection.ts";
import type { Enb } from "./views.ts";
import type { Workload } from "./workload.ts";

/** The rate is taken over one to two spans. Each has this many seconds at least, and sees all jobs in progress replaced. */
const SPAN = 1;

/** How fast a queue has been served of late. */
class Throughput {
  private finished = 0;
  private older = { time: 0, finished: 0 };
  private newer = this.older;

  constructor(private readonly clock: Clock) {}

  /** A queue has formed. What went before shows only how much was asked for. */
  restart(): void {
    this.newer = { time: this.clock.now, finished: this.finished };
    this.older = this.newer;
  }

  noteFinished(): void {
    this.finished++;
  }

  /** Jobs a second. Many may end together, so until as many have ended as are in progress, those count as done. */
  rate(inProgress: number): number {
    const { clock, finished } = this;
    if (clock.now >= this.newer.time + clock.guard(SPAN) && finished - this.newer.finished >= inProgress) {
      this.older = this.newer;
      this.newer = { time: clock.now, finished };
    }
    return Math.max(1, finished - this.older.finished, inProgress) / (clock.now - this.older.time);
  }
}

/** Unless `core.mme.maxAttaches` says otherwise. */
export const MAX_IN_PROGRESS = 2048;
const MAX_WAITING = 262_144;
/** With more seconds of attaches on its hands than this, the MME is overloaded. */
export const OVERLOAD_BACKLOG = 1;
/** An attach that waits for longer is in danger of ending after its device has given it up. */
const longestWait = (t3410: number) => (t3410 * 2) / 3;

export type QueueLength = Pick<AttachQueue, "backlog" | "hasWaiting">;

/** The seam for how the cells are made to hold a flood of attaches back. */
export interface FloodDefence {
  /** An attach from this cell has joined the queue, or found no room in it. */
  attachArrived(queue: QueueLength, enb: Enb): void;
}

/** The attaches that the MME has taken on. Cause 22 is for those that it could not finish in time. */
export class AttachQueue {
  private inProgress = 0;
  private readonly waiting = new Fifo<Pending<void>>();
  private readonly throughput: Throughput;
  /** When the last device that was turned away will be back, if it trusts its back-off. */
  private lastReturn = 0;

  constructor(
    private readonly host: Host,
    private readonly workload: Workload,
    private readonly defence: FloodDefence | undefined,
    private readonly limits = { inProgress: MAX_IN_PROGRESS, rejectsLate: true },
  ) {
    this.throughput = new Throughput(host.clock);
    host.metrics.derive(ATTACH_QUEUE, () => this.waiting.length);
  }

  get size(): number {
    return this.inProgress + this.waiting.length;
  }

  get hasWaiting(): boolean {
    return this.waiting.length > 0;
  }

  /** Seconds of work that attaches are queued for. Time on the links is no part of it. */
  backlog(): number {
    const { waiting, workload } = this;
    const atProcessor = Math.max(0, Math.min(this.inProgress, workload.jobs) - 1);
    return (waiting.length + atProcessor) / this.rate() + workload.unread;
  }

  /** Returns when the attach may start, and `leave` must then follow; or throws the reject. */
  *enter(enb: Enb, t3410: number = NAS_TIMERS.T3410): Procedure {
    const arrivedAt = this.host.clock.now;
    const turn = this.waiting.length < MAX_WAITING ? this.takePlace() : undefined;
    this.defence?.attachArrived(this, enb);
    if (!turn) throw this.rejection();
    yield* turn;
    if (!this.limits.rejectsLate) return;
    const { clock } = this.host;
    if (clock.now - arrivedAt + this.workload.backlog <= clock.guard(longestWait(t3410))) return;
    this.passOn();
    throw this.rejection();
  }

  leave(): void {
    this.throughput.noteFinished();
    this.passOn();
  }

  private takePlace(): Pending<void> {
    if (this.inProgress < this.limits.inProgress) {
      this.inProgress++;
      return AT_ONCE;
    }
    if (!this.hasWaiting) this.throughput.restart();
    const turn = new Pending<void>();
    this.waiting.push(turn);
    return turn;
  }

  private passOn(): void {
    const next = this.waiting.shift();
    if (next) next.resolve();
    else this.inProgress--;
  }

  /** Attaches a second. Only a queue shows what the machine can do. */
  private rate(): number {
    const measured = this.hasWaiting ? this.throughput.rate(this.inProgress) : Number.POSITIVE_INFINITY;
    return Math.min(measured, this.workload.maxRate ?? Number.POSITIVE_INFINITY);
  }

  /** The back-offs bring devices back one after another, once the work in hand is done. */
  private rejection(): Rejection {
    const { clock } = this.host;
    const free = clock.now + Math.max(clock.guard(OVERLOAD_BACKLOG), this.workload.backlog);
    this.lastReturn = Math.max(this.lastReturn, free) + 1 / this.rate();
    return new Rejection(nas.EmmCause.CONGESTION, { t3346: this.lastReturn - clock.now });
  }
}
