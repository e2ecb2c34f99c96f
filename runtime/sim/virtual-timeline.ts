import { Timeline } from "../clock.ts";

/** Time that jumps from one deadline to the next. All nodes of a simulation share one. */
export class VirtualTimeline extends Timeline {
  override readonly stops = { count: 0, listeners: new Set<() => void>() };

  constructor() {
    super(1);
  }

  override quietUntil(): number {
    return this.timers.first?.deadline ?? this.now;
  }

  override release(): void {
    this.stops.count++;
    for (const listener of this.stops.listeners) listener();
  }

  /** Fires the next timer, if there is one. */
  step(): boolean {
    const timer = this.timers.first;
    if (timer) this.fire(timer);
    return timer !== undefined;
  }

  runUntil(time: number): void {
    while ((this.timers.first?.deadline ?? Number.POSITIVE_INFINITY) <= time) this.step();
    this.now = Math.max(this.now, time);
  }
}
