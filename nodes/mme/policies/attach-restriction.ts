import type { Clock } from "../../../runtime/clock.ts";
import type { Enb } from "../enb-table.ts";

/** A cell is told again no sooner than this. */
const REPEAT_INTERVAL = 0.1;
/** A cell that was last told this long ago no longer takes a share of the window. */
const OVERLOAD_MEMORY = 2;

/** Refusing an attach costs the MME a good part of serving it, so the cells that flood it are asked to hold back. */
export class AttachRestriction {
  /** The longest ago comes first. */
  private readonly toldAt = new Map<Enb, number>();

  constructor(private readonly clock: Clock) {}

  /** `window` attaches at once are shared among the cells that have overloaded the MME of late. */
  impose(enb: Enb, window: number): void {
    const { clock, toldAt } = this;
    if (clock.now < (toldAt.get(enb) ?? Number.NEGATIVE_INFINITY) + clock.guard(REPEAT_INTERVAL)) return;
    toldAt.delete(enb);
    toldAt.set(enb, clock.now);
    for (const [other, time] of toldAt) {
      if (clock.now < time + clock.guard(OVERLOAD_MEMORY)) break;
      toldAt.delete(other);
    }
    enb.link.send({ attachRestriction: { window: Math.max(1, Math.floor(window / toldAt.size)) } });
  }
}
