// Early data transmission, TS 36.300 §7.3b: a packet in the third message of random access, and the end in the fourth.
import type { Clock } from "../../../runtime/clock.ts";
import type { Timeout } from "../../../runtime/timeouts.ts";
import type { CarrierConfig } from "../../../scenario/carrier-schema.ts";
import type { Arrive, Load, Scheduler } from "./air.ts";
import { EXCHANGES, roomIn } from "./rrc-sizes.ts";

/** So long does a cell keep the fourth message back, for the core's answer. */
const LONGEST_WAIT = 2;
/** The fourth message names whose request it answers: TS 36.321 §6.1.3.4. */
const CONTENTION_RESOLUTION_BYTES = 6;

export const fitsEarly = ({ earlyDataBits }: CarrierConfig, bytes: number): boolean =>
  EXCHANGES.connection[0] + bytes <= roomIn(earlyDataBits);

/**
 * A connection whose fourth message is still to come. That ends it, with one packet for the device if there is one.
 * Anything else makes it an ordinary connection, whose set-up then goes first.
 */
export class EarlyScheduler implements Scheduler {
  onChange = () => {};
  private isWaiting = true;
  private reply: { load: Load; arrive: Arrive } | undefined = undefined;
  private readonly wait: Timeout;

  /** `carried` is the size of what the third message had. */
  constructor(
    clock: Clock,
    private readonly ordinary: Scheduler,
    private carried: number | undefined,
  ) {
    ordinary.onChange = () => this.onChange();
    this.wait = clock.timeout(LONGEST_WAIT, () => this.connect());
  }

  get isBusy(): boolean {
    return this.isWaiting || this.ordinary.isBusy;
  }

  get holdsReply(): boolean {
    return this.isWaiting && this.reply !== undefined;
  }

  up(load: Load, arrive: Arrive): void {
    const hasArrived = this.isWaiting && load.activity === "data" && load.bytes === this.carried;
    this.carried = undefined;
    if (hasArrived) return void arrive();
    this.connect();
    this.ordinary.up(load, arrive);
  }

  down(load: Load, arrive: Arrive): void {
    if (this.isWaiting && load.isLast) this.end(load, arrive);
    else if (this.isWaiting && load.activity === "data" && !this.reply) this.reply = { load, arrive };
    else {
      this.connect();
      this.ordinary.down(load, arrive);
    }
  }

  after(then: Arrive): void {
    this.ordinary.after(then);
  }

  close(): void {
    this.stopWaiting();
    this.ordinary.close();
  }

  private end(release: Load, arrive: Arrive): void {
    const { reply } = this;
    this.stopWaiting();
    const bytes = CONTENTION_RESOLUTION_BYTES + release.bytes + (reply?.load.bytes ?? 0);
    this.ordinary.down({ activity: reply ? "data" : "signalling", bytes }, () => {
      reply?.arrive();
      arrive();
    });
  }

  private connect(): void {
    if (!this.isWaiting) return;
    this.stopWaiting();
    this.ordinary.down({ activity: "signalling", bytes: EXCHANGES.connection[1] }, () => {});
    this.ordinary.up({ activity: "signalling", bytes: EXCHANGES.completion[0] }, () => {});
    if (this.reply) this.ordinary.down(this.reply.load, this.reply.arrive);
  }

  private stopWaiting(): void {
    this.isWaiting = false;
    this.wait.cancel();
  }
}
