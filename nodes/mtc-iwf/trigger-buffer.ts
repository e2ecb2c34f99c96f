import { tsp } from "#messages";
import { causeName } from "../../proto/codec.ts";
import type { Timer } from "../../runtime/clock.ts";
import type { Host } from "../../runtime/host.ts";
import { TRIGGER_OUTCOMES, TRIGGERS_BUFFERED, TRIGGERS_WAITING } from "../../runtime/metrics/iot-metrics.ts";

const { DeliveryOutcome } = tsp;

const MAX_TRIGGERS = 2_000_000;
/** How long after its validity a trigger that was sent may still be confirmed. */
const RECEIPT_TIMEOUT = 15;

export interface Trigger {
  readonly request: tsp.DeviceTrigger;
  imsi?: string;
  sent: boolean;
  expiry: Timer;
}

/** The triggers that have not been confirmed. Each leaves with exactly one delivery report. */
export class TriggerBuffer {
  private readonly byReference = new Map<number, Trigger>();
  private readonly byGroup = new Map<number, Set<Trigger>>();

  constructor(
    private readonly host: Host,
    private readonly report: (report: tsp.DeliveryReport.$Properties, imsi?: string) => void,
  ) {
    host.metrics.derive(TRIGGERS_WAITING, () => this.size);
    host.metrics.counter(TRIGGERS_BUFFERED);
  }

  get size(): number {
    return this.byReference.size;
  }

  /** Undefined when the buffer is full. A reference number that is here already keeps its trigger. */
  add(request: tsp.DeviceTrigger): Trigger | undefined {
    const known = this.byReference.get(request.referenceNumber);
    if (known || this.size >= MAX_TRIGGERS) return known;
    const { clock } = this.host;
    const expiry = clock.at(request.validUntil || 0, () => {
      if (trigger.sent)
        trigger.expiry = clock.after(clock.guard(RECEIPT_TIMEOUT + request.radioAllowance), () =>
          this.expire(trigger),
        );
      else this.expire(trigger);
    });
    const trigger: Trigger = { request, sent: false, expiry };
    this.byReference.set(request.referenceNumber, trigger);
    this.byGroup.set(
      request.externalGroup,
      (this.byGroup.get(request.externalGroup) ?? new Set<Trigger>()).add(trigger),
    );
    return trigger;
  }

  has({ request }: Trigger): boolean {
    return this.byReference.has(request.referenceNumber);
  }

  /** TS 23.682 §5.2.3. False if it has left already. */
  recall(referenceNumber: number): boolean {
    const isWaiting = this.byReference.get(referenceNumber)?.sent === false;
    if (isWaiting) this.finish(referenceNumber, DeliveryOutcome.RECALLED);
    return isWaiting;
  }

  forGroup(group: number): Iterable<Trigger> {
    return this.byGroup.get(group) ?? [];
  }

  finish(referenceNumber: number, outcome: tsp.DeliveryOutcome): void {
    const trigger = this.byReference.get(referenceNumber);
    if (!trigger) return;
    const group = this.byGroup.get(trigger.request.externalGroup);
    this.byReference.delete(referenceNumber);
    group?.delete(trigger);
    if (group?.size === 0) this.byGroup.delete(trigger.request.externalGroup);
    trigger.expiry.cancel();
    this.host.metrics.counter(TRIGGER_OUTCOMES, causeName(DeliveryOutcome, outcome)).inc();
    this.report({ referenceNumber, outcome }, trigger.imsi);
  }

  expireAll(): void {
    for (const trigger of this.byReference.values()) this.expire(trigger);
  }

  private expire({ request, sent }: Trigger): void {
    this.finish(request.referenceNumber, sent ? DeliveryOutcome.UNCONFIRMED : DeliveryOutcome.EXPIRED);
  }
}
