import { nas } from "#messages";
import { Fifo } from "../../../runtime/fifo.ts";
import type { Host } from "../../../runtime/host.ts";
import { ATTACH_QUEUE } from "../../../runtime/metrics/core-metrics.ts";
import { Pending, type Procedure } from "../../../runtime/procedure.ts";
import type { Enb } from "../enb-table.ts";
import { Rejection } from "../rejection.ts";
import { AttachRestriction } from "./attach-restriction.ts";
import type { Workload } from "./workload.ts";

const MAX_IN_PROGRESS = 2048;
const MAX_WAITING = 65_536;
/** The cells are given less than the MME could hold, so that its queue empties. */
const WINDOW_FILL = 0.75;
/** An attach that would wait longer than this is turned away. */
const MAX_QUEUE_DELAY = 1;
/**
 * Attaches a wall second that an MME is taken to manage until it has shown more. It errs high: a device that
 * comes back too soon is paced again, but one that was sent away for too long leaves the core idle.
 */
const ASSUMED_RATE = 7000;

/** Sheds new attaches by their queue delay, so that those in progress finish in good time. */
export class AttachQueue {
  private inProgress = 0;
  private readonly waiting = new Fifo<Pending<void>>();
  private readonly restriction: AttachRestriction;
  private second = 0;
  private finishedThisSecond = 0;
  private bestRate: number;
  /** When the last device that was turned away will be back. */
  private lastReturn = 0;

  constructor(
    private readonly host: Host,
    private readonly workload: Workload,
  ) {
    this.restriction = new AttachRestriction(host.clock);
    this.bestRate = ASSUMED_RATE / host.clock.timeline.speed;
    host.metrics.derive(ATTACH_QUEUE, () => this.waiting.length);
  }

  get size(): number {
    return this.inProgress + this.waiting.length;
  }

  /** Returns when the attach may start, and `leave` must then follow; or throws the reject. */
  *enter(enb: Enb, sentAt: number): Procedure {
    const shed = this.isStale(sentAt) || this.waiting.length >= MAX_WAITING;
    if (!shed && this.inProgress < MAX_IN_PROGRESS) {
      this.inProgress++;
      return;
    }
    this.restriction.impose(enb, this.window());
    if (shed) throw this.rejection();
    const turn = new Pending<void>();
    this.waiting.push(turn);
    yield* turn;
    if (!this.isStale(sentAt)) return;
    this.passOn();
    throw this.rejection();
  }

  leave(): void {
    const second = Math.floor(this.host.clock.now);
    this.finishedThisSecond = second === this.second ? this.finishedThisSecond + 1 : 1;
    this.second = second;
    this.bestRate = Math.max(this.bestRate, this.finishedThisSecond);
    this.passOn();
  }

  private passOn(): void {
    const next = this.waiting.shift();
    if (next) next.resolve();
    else this.inProgress--;
  }

  /** As many attaches as can be in progress without a queue or a reject. */
  private window(): number {
    const { maxRate = Number.POSITIVE_INFINITY } = this.workload;
    return WINDOW_FILL * Math.min(MAX_IN_PROGRESS, maxRate * MAX_QUEUE_DELAY);
  }

  private isStale(sentAt: number): boolean {
    const { clock, settings } = this.host;
    const queued = clock.now - sentAt - settings.links.delay - settings.links.jitter;
    return queued > clock.guard(MAX_QUEUE_DELAY) || this.workload.backlog > MAX_QUEUE_DELAY;
  }

  /** The back-offs bring devices back one after another, as fast as the MME has shown that it can take them. */
  private rejection(): Rejection {
    const { now } = this.host.clock;
    this.lastReturn =
      Math.max(this.lastReturn, now + MAX_QUEUE_DELAY) + 1 / (this.workload.maxRate ?? this.bestRate);
    return new Rejection(nas.EmmCause.CONGESTION, { t3346: this.lastReturn - now });
  }
}
