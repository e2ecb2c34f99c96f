import type { Spell } from "../proto/control.ts";
import { Pending } from "./procedure.ts";
import { type Timeout, Timeouts } from "./timeouts.ts";
import { type Queued, TimerQueue } from "./timer-queue.ts";

/** Scenario time while a run is being set up. */
export const SETUP_TIME = -1;

/** A deadline that is over at any time. Unlike −∞, a field holds it without 16 bytes beside it. */
export const LONG_PAST = SETUP_TIME - 1;

/** Timers that guard a socket run at most this much faster than wall time. */
const MAX_GUARD_SPEED = 5;

/** Above the delay of a link in sim, and below nearly every timer. */
const SOON = 0.002;

/** Scenario time and the timers on it. Each host advances it in its own way. */
export abstract class Timeline {
  /** Inside a timer this is the timer's deadline, so that lateness does not add up. */
  now = SETUP_TIME;
  /** The furthest that a timer has run behind. */
  maxLag = 0;
  /** A timer that falls due after this is outside the run, so its lateness is no lag. */
  endsAt = Number.POSITIVE_INFINITY;
  readonly timers = new TimerQueue<Timer>();
  /** Where all nodes share the timeline: how many of them have stopped, and who wants to hear of the next. */
  readonly stops: { count: number; listeners: Set<() => void> } | undefined = undefined;

  constructor(readonly speed: number) {}

  add(timer: Timer): void {
    this.timers.add(timer, timer.deadline - this.now < SOON);
  }

  /** Lets time run, with scenario time 0 at that reading of the monotonic clock. */
  start(_epochMilliseconds: number): void {}

  /** The Unix time of scenario time 0. A virtual clock starts in 1970. */
  unixStart(): number {
    return 0;
  }

  /** Nothing can happen before this. Live, input may come at any time. */
  quietUntil(): number {
    return this.now;
  }

  /** Brings `now` up to date before input is handled. */
  catchUp(): void {}

  /** When the host kept this process from its work. */
  spells(): Spell[] {
    return [];
  }

  /** The clock of one node on this timeline has stopped. */
  release(): void {}

  protected fire(timer: Timer): void {
    this.timers.remove(timer);
    if (timer.deadline > this.now) this.now = timer.deadline;
    timer.fire();
  }
}

export class Timer implements Queued {
  order = 0;
  position = -1;

  constructor(
    readonly deadline: number,
    private readonly callback: (subject: never) => void,
    private readonly subject: unknown,
    private readonly clock: Clock,
  ) {}

  cancel(): void {
    this.clock.timeline.timers.remove(this);
  }

  fire(): void {
    if (this.clock.stopped) return;
    try {
      this.callback(this.subject as never);
    } catch (error) {
      this.clock.onError(error);
    }
  }
}

/** One node's view of scenario time, in seconds. */
export class Clock {
  stopped = false;
  private readonly timeouts = new Map<number, Timeouts>();

  constructor(
    readonly timeline: Timeline,
    readonly onError: (error: unknown) => void,
  ) {}

  get now(): number {
    return this.timeline.now;
  }

  /** A time in the past, or NaN from a peer, fires as soon as possible, but never inside this call. */
  at(time: number, callback: () => void): Timer {
    return this.set(time, callback, undefined);
  }

  after(seconds: number, callback: () => void): Timer {
    return this.at(this.now + seconds, callback);
  }

  /** For a timer that every idle device has. They all share one callback, since a closure is larger than a timer. */
  afterFor<Subject>(subject: Subject, seconds: number, callback: (subject: Subject) => void): Timer {
    return this.set(this.now + seconds, callback, subject);
  }

  until(time: number): Pending<void> {
    const pending = new Pending<void>();
    this.at(time, () => pending.resolve());
    return pending;
  }

  sleep(seconds: number): Pending<void> {
    return this.until(this.now + seconds);
  }

  /**
   * The length of a time-out that waits on a real socket. At high speed all of them stretch alike,
   * so that a garbage-collection pause is no failure and they still expire in the same order.
   */
  guard(seconds: number): number {
    return seconds * Math.max(1, this.timeline.speed / MAX_GUARD_SPEED);
  }

  /** A guard timer of one of a few fixed lengths, which an answer nearly always cancels. */
  timeout(seconds: number, callback: () => void): Timeout {
    let timeouts = this.timeouts.get(seconds);
    if (!timeouts) {
      timeouts = new Timeouts(this, this.guard(seconds));
      this.timeouts.set(seconds, timeouts);
    }
    return timeouts.start(callback);
  }

  /** No timer of this clock fires again. */
  stop(): void {
    this.stopped = true;
    this.timeline.release();
  }

  private set<Subject>(time: number, callback: (subject: Subject) => void, subject: Subject): Timer {
    const deadline = Number.isNaN(time) ? this.now : Math.max(time, this.now);
    const timer = new Timer(deadline, callback, subject, this);
    if (!this.stopped) this.timeline.add(timer);
    return timer;
  }
}
