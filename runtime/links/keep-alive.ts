import type { LinkFault } from "../../proto/faults.ts";
import { longestHop } from "../../proto/link-delay.ts";
import type { Interface } from "../../proto/node-times.ts";
import type { Timer } from "../clock.ts";
import type { Host } from "../host.ts";

/** Below GTP-C's T3, the shortest wait for an answer. */
const PROMPT_ANSWER = 2.5;

/**
 * When to ask a peer again whether it is there. Live, that is after the interval. In sim, rounds that cannot fail are
 * left out: it dozes until a node stops or a fault of the link is near, and then asks when it would have anyway.
 */
export class KeepAlive {
  private timer: Timer | undefined;
  private askedAt = 0;
  private stopsBefore = 0;
  private wake: (() => void) | undefined;

  constructor(
    private readonly host: Host,
    private readonly interval: number,
    private readonly ask: () => void,
  ) {}

  /** Call for the first round, and when one has ended. `link` is given if the peer has answered. */
  next(link?: { wire: string; mayLose: boolean }): void {
    const { clock } = this.host;
    const { stops } = clock.timeline;
    const due = clock.now + clock.guard(this.interval);
    const faults = link && stops && this.faultsToCome(link);
    // A round before the clock's start takes no time, and so does not tell how long the others do.
    if (!faults || this.askedAt <= 0 || stops.count !== this.stopsBefore) return void this.askAt(due);

    const period = due - this.askedAt;
    const roundAfter = (time: number) => due + Math.max(0, Math.ceil((time - due) / period)) * period;
    if (faults.length > 0) this.askAt(roundAfter(Math.min(...faults.map(({ at }) => at)) - period));
    this.wake = () => this.askAt(roundAfter(clock.now));
    stops.listeners.add(this.wake);
  }

  stop(): void {
    this.timer?.cancel();
    if (this.wake) this.host.clock.timeline.stops?.listeners.delete(this.wake);
  }

  private askAt(time: number): void {
    const { clock } = this.host;
    this.stop();
    this.timer = clock.at(time, () => {
      this.stop();
      this.askedAt = clock.now;
      this.stopsBefore = clock.timeline.stops?.count ?? 0;
      this.ask();
    });
  }

  /** Undefined where any round could be lost or late, or would take a node's time. */
  private faultsToCome({ wire, mayLose }: { wire: string; mayLose: boolean }): LinkFault[] | undefined {
    const { links, core } = this.host.settings;
    const { cell: _, device: __, ...ofCore } = core.processing;
    const takesTime = Object.values(ofCore).some((work) => work?.control);
    if (takesTime || mayLose || 2 * longestHop({ ...links, faults: [] }) >= PROMPT_ANSWER) return undefined;
    const faults = links.faults?.filter(
      ({ interfaces, until }) => until > this.askedAt && interfaces.includes(wire as Interface),
    );
    return faults ?? [];
  }
}
