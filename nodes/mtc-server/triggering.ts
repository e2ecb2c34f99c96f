import { application, diameter, type t5, type t8, tsp } from "#messages";
import { causeName, encode } from "../../proto/codec.ts";
import { FIRST_TRIGGER_ID, nextOccurrence } from "../../proto/provisioning.ts";
import type { Timer } from "../../runtime/clock.ts";
import { IdAllocator } from "../../runtime/id-allocator.ts";
import type { Procedure } from "../../runtime/procedure.ts";
import type { Fleet } from "./fleet.ts";
import type { MtcServer } from "./mtc-server.ts";
import type { Registration } from "./registry.ts";
import type { Turn } from "./turns.ts";

const { DeliveryOutcome } = tsp;

/** How long after a trigger's validity its delivery report may take. */
const REPORT_TIMEOUT = 30;

type Submitted = { referenceNumber: number; reportBy: number };

interface Outstanding {
  /** Undefined under `epclab serve`. */
  device: number | undefined;
  trigger: tsp.DeviceTrigger.$Properties;
  timeout: Timer;
}

/** Device triggering over Tsp: each cycle for `triggered` fleets, and whenever an application asks. */
export class Triggering {
  /** The triggers whose reports the SCEF wants. */
  readonly ofScef = new Set<number>();
  private readonly awaitingTurn = new Map<number, { device: number; timer: Timer }>();
  private readonly byId = new Map<number, Outstanding>();
  private readonly ids: IdAllocator;

  constructor(private readonly server: MtcServer) {
    this.ids = new IdAllocator(server.host.settings.restartCounter);
    server.iwf.onReconnect = () => {
      for (const [id, { trigger }] of this.byId) server.host.spawn(this.submit(id, trigger));
    };
  }

  get outstanding(): number {
    return this.byId.size;
  }

  startCycle(fleet: Fleet, registration: Registration): void {
    this.server.host.spawn(this.triggerEachCycle(fleet, registration));
  }

  /** At once, or for a device on a shared IMSI in its next turn. */
  triggerOnce(
    fleet: Fleet,
    device: number,
    validity = fleet.record.triggerValidity,
  ): Submitted | { refusal: string } {
    const { clock } = this.server.host;
    const place = this.server.registry.get(device) ?? { device };
    const { refusal } = fleet.turns.tellApplication(place);
    if (refusal) return { refusal };
    const id = this.newId();
    const turn = fleet.turns.next(place, clock.now, validity);
    const timer = clock.at(turn.awakeFrom, () => {
      this.awaitingTurn.delete(id);
      this.send(id, fleet, device, turn, false);
    });
    this.awaitingTurn.set(id, { device, timer });
    return { referenceNumber: id, reportBy: this.reportBy(turn.validUntil, fleet.record.radioAllowance) };
  }

  /** For a real device, which gets the application's own payload. */
  triggerSubscriber({ externalGroup, validity, payload, port, sourcePort }: t8.TriggerSubmission): Submitted {
    const referenceNumber = this.newId();
    const validUntil = this.server.host.clock.now + validity;
    this.open(undefined, { referenceNumber, externalGroup, validUntil, payload, port, sourcePort });
    return { referenceNumber, reportBy: this.reportBy(validUntil) };
  }

  /** False if it has left the network already. */
  *recall(id: number): Procedure<boolean> {
    const waiting = this.awaitingTurn.get(id);
    if (!waiting) {
      const { result } = yield* this.server.iwf.request("triggerRecall", { referenceNumber: id });
      return result === diameter.ResultCode.SUCCESS;
    }
    waiting.timer.cancel();
    this.awaitingTurn.delete(id);
    this.announce(id, waiting.device, DeliveryOutcome.RECALLED);
    return true;
  }

  /** The delivery report. */
  finish(id: number, outcome: tsp.DeliveryOutcome): void {
    const outstanding = this.byId.get(id);
    if (!outstanding) return;
    const { device, timeout } = outstanding;
    this.byId.delete(id);
    timeout.cancel();
    if (device !== undefined && outcome !== DeliveryOutcome.SUCCESS) {
      const cause = `trigger-${causeName(DeliveryOutcome, outcome)}`;
      this.server.host.emit({ kind: "trigger-failed", id, device, cause });
    }
    this.announce(id, device, outcome);
  }

  /** The MME's report of the timers. A device with an IMSI of its own is next triggered as T3412 wakes it. */
  deviceWentIdle(notification: t5.TimerNotification): void {
    const { server } = this;
    const { externalGroup, releasedAt, activeTime, periodicUpdate } = notification;
    const fleet = server.fleetOfGroup(externalGroup);
    if (!fleet) return;
    const { firstDevice, firstGroup, triggers } = fleet.record;
    fleet.turns.wentIdle(notification);
    if (fleet.turns.givenOnRegistration || activeTime === null || periodicUpdate !== triggers?.period) return;
    const registration = server.registry.get(firstDevice + externalGroup - firstGroup);
    if (registration) registration.nextDue = releasedAt + periodicUpdate;
  }

  private *triggerEachCycle(fleet: Fleet, registration: Registration): Procedure {
    const { host, registry } = this.server;
    const { triggers, triggerValidity } = fleet.record;
    if (!triggers) return;
    const { device } = registration;
    const { start, period, cycles = Number.POSITIVE_INFINITY } = triggers;
    registration.nextDue = nextOccurrence(
      registration.nextDue,
      period,
      Math.max(start, host.clock.now + 1e-6),
    );
    while (registration.cycles < cycles) {
      const { nextDue } = registration;
      const after = fleet.turns.givenOnRegistration ? Math.max(start, host.clock.now) : nextDue;
      const turn = fleet.turns.next(registration, after, triggerValidity);
      yield* host.clock.until(turn.awakeFrom);
      if (registry.get(device) !== registration || this.server.stopped) return;
      if (registration.nextDue !== nextDue) continue;
      registration.cycles++;
      registration.nextDue = turn.dueAt + period;
      this.send(this.newId(), fleet, device, turn, true);
      registry.save(registration);
    }
  }

  private send(
    id: number,
    fleet: Fleet,
    device: number,
    { dueAt, awakeFrom, validUntil }: Turn,
    periodic: boolean,
  ) {
    const { host } = this.server;
    if (this.server.stopped) return this.announce(id, device, DeliveryOutcome.EXPIRED);
    const payload = encode(application.Message, { reportRequest: { id, device, dueAt } });
    const { radioAllowance } = fleet.record;
    const trigger = {
      referenceNumber: id,
      externalGroup: fleet.turns.groupOf(device, dueAt),
      awakeFrom,
      validUntil,
      payload,
      radioAllowance,
    };
    host.emit({ kind: "triggered", id, device, dueAt, validUntil, periodic });
    this.open(device, trigger);
  }

  private open(
    device: number | undefined,
    trigger: tsp.DeviceTrigger.$Properties & { referenceNumber: number; validUntil: number },
  ): void {
    const { host } = this.server;
    const { referenceNumber: id, validUntil, radioAllowance } = trigger;
    const timeout = host.clock.at(this.reportBy(validUntil, radioAllowance ?? 0), () =>
      this.finish(id, DeliveryOutcome.UNCONFIRMED),
    );
    this.byId.set(id, { device, trigger, timeout });
    host.spawn(this.submit(id, trigger));
  }

  private reportBy(validUntil: number, radioAllowance = 0): number {
    return validUntil + this.server.host.clock.guard(REPORT_TIMEOUT + radioAllowance);
  }

  private announce(id: number, device: number | undefined, outcome: tsp.DeliveryOutcome): void {
    const { server } = this;
    if (device !== undefined)
      server.api?.publishDelivery(server, device, id, causeName(DeliveryOutcome, outcome));
    if (this.ofScef.delete(id)) server.scef?.request("deviceNotification", { referenceNumber: id, outcome });
  }

  /** While the MTC-IWF is down the trigger is kept, and submitted again when that is back. */
  private *submit(id: number, trigger: tsp.DeviceTrigger.$Properties): Procedure {
    const { result } = yield* this.server.iwf.request("deviceAction", trigger);
    const { SUCCESS, UNABLE_TO_DELIVER } = diameter.ResultCode;
    if (result !== SUCCESS && result !== UNABLE_TO_DELIVER) this.finish(id, DeliveryOutcome.TEMPORARY_ERROR);
  }

  private newId(): number {
    return FIRST_TRIGGER_ID + this.ids.next();
  }
}
