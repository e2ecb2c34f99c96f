import type { Clock } from "../runtime/clock.ts";
import type { Procedure } from "../runtime/procedure.ts";
import { all, begin } from "../runtime/procedure.ts";
import { AccessFailure } from "./access-failure.ts";
import type { Emm } from "./ue/nas/emm.ts";
import { detach } from "./ue/nas/mobility-procedures.ts";
import type { Ue } from "./ue/ue.ts";

const ATTEMPTS = 6;
const RETRY_INTERVAL = 2;

/** How many detaches may be under way, and how many may begin in a wall second. */
export interface Pace {
  inFlight: number;
  rate: number;
  /** After so many devices in a row have failed, the rest are left attached. */
  patience: number;
}

export const OWN_CORE: Pace = {
  inFlight: 512,
  rate: Number.POSITIVE_INFINITY,
  patience: Number.POSITIVE_INFINITY,
};
/** Another core is being measured, its detaches too, and must not be flooded by our tidying up. */
export const OTHER_CORE: Pace = { inFlight: 8, rate: 200, patience: 8 };

/** Detaches devices that have been switched off, under every IMSI that they have attached with. */
export function* detachAll(
  devices: readonly Ue[],
  clock: Clock,
  { inFlight, rate, patience }: Pace,
): Procedure {
  const queue = devices.values();
  const gap = clock.timeline.speed / rate;
  let nextTurn = clock.now;
  let failures = 0;
  function* worker(): Procedure {
    for (const { emm } of queue) {
      const last = emm.identity;
      for (const identity of [last, ...(emm.formerIdentities ?? [])]) {
        if (failures >= patience) emm.rrc.abort();
        if (!identity.guti || failures >= patience) continue;
        const turn = Math.max(nextTurn, clock.now);
        nextTurn = turn + gap;
        if (turn > clock.now) yield* clock.until(turn);
        emm.identity = identity;
        yield* detachPatiently(emm);
        failures = identity.guti ? failures + 1 : 0;
      }
      emm.identity = last;
    }
  }
  yield* all(Array.from({ length: inFlight }, () => begin(worker())));
}

/** Gives up after a while, since what it waits for may never come. */
export function* waitUntil(clock: Clock, isOver: () => boolean): Procedure {
  const giveUpAt = clock.now + clock.guard(RETRY_INTERVAL);
  while (clock.now < giveUpAt && !isOver()) yield* clock.sleep(clock.guard(0.02));
}

function* detachPatiently(emm: Emm): Procedure {
  const { clock } = emm.host;
  if (emm.rrc.connection) {
    emm.rrc.release();
    yield* waitUntil(clock, () => !emm.rrc.connection);
  }
  for (let attempt = 0; attempt < ATTEMPTS && emm.identity.guti; attempt++) {
    // A random access that was under way when the device was switched off has still to end.
    while (emm.rrc.state === "connecting") yield* clock.sleep(0.1);
    emm.rrc.abort();
    emm.beginAttempt("detach", "final");
    try {
      yield* detach(emm, "final", attempt > 0);
      emm.endAttempt("accepted");
    } catch (error) {
      if (!(error instanceof AccessFailure)) throw error;
      emm.endAttempt(error.reason, error.refusedBy);
      yield* clock.sleep(clock.guard(RETRY_INTERVAL));
    }
  }
}
