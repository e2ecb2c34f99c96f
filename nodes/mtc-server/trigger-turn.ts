import { nextOccurrence } from "../../proto/provisioning.ts";
import type { Fleet } from "./fleet.ts";
import type { Registration } from "./registry.ts";

/** When a trigger's report falls due, and between which times the MTC-IWF may release it. */
export interface Turn {
  dueAt: number;
  awakeFrom: number;
  validUntil: number;
}

/** A trigger for a shared IMSI goes out half a guard early, and must never reach a neighbour's turn. */
export function nextTurn(
  fleet: Fleet,
  { device, slotStart }: Pick<Registration, "device" | "slotStart">,
  after: number,
  validity: number,
): Turn {
  const window = fleet.windowOf(device, after);
  if (window) {
    const dueAt = nextOccurrence(window.start, window.period, after);
    return { dueAt, awakeFrom: dueAt, validUntil: dueAt + window.duration / 2 };
  }
  if (!fleet.slots || slotStart === undefined)
    return { dueAt: after, awakeFrom: after, validUntil: after + validity };
  const { cycle, slot, guard } = fleet.slots.policy;
  const dueAt = nextOccurrence(slotStart, cycle, after + guard / 2 + 1e-6);
  return { dueAt, awakeFrom: dueAt - guard / 2, validUntil: dueAt + slot + guard / 2 };
}
