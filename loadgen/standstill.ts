// Without a `duration`, a run that can get no further would never end.

import { NAS_ATTEMPTS, NAS_TIMER_RANGES } from "../proto/nas-timers.ts";
import type { Clock } from "../runtime/clock.ts";
import type { Procedure } from "../runtime/procedure.ts";
import type { Blueprint } from "../scenario/blueprint/types.ts";
import { formatDuration } from "../scenario/input/duration.ts";
import { barringSteps } from "../scenario/radio-schema.ts";
import type { Fleet } from "./fleet.ts";
import { totalOf } from "./records/time-bins.ts";
import type { Ue } from "./ue/ue.ts";

const REVIEW_INTERVAL = 600;
/** The longest back-off that a device draws, T3247. */
const PATIENCE = NAS_TIMER_RANGES.T3247[1];
/** The last device on a shared IMSI has one slot in hundreds to hit, and is meant to try until it does. */
const ATTEMPTS_ON_SHARED_IMSI = 10_000;

/** Ends when nothing that the run waits for can come about any more, and says what that is. */
export function* awaitStandstill(
  clock: Clock,
  { scenario, fleets: all }: Blueprint,
  fleets: readonly Fleet[],
): Procedure<string> {
  const { faults, core, radio } = scenario;
  const lastChange = Math.max(
    0,
    ...faults.map(({ until }) => until),
    ...core.mme.changes.map(({ at }) => at),
    ...[...barringSteps(radio.barring), ...barringSteps(radio.extendedBarring)].map(
      ({ start, until }) => until ?? start,
    ),
  );
  // A connection that is about to end frees its tunnel, and a trigger may be a cycle away.
  const longestWait = Math.max(
    ...all.map(
      ({ config: { inactivity, traffic } }) =>
        inactivity + (traffic?.kind === "triggered" ? traffic.start + 2 * traffic.period : 0),
    ),
  );
  for (let reviews = 1; ; ) {
    yield* clock.sleep(reviews * REVIEW_INTERVAL);
    const waitedFor = fleets.filter(({ config, progress }) => !config.background && !progress.isFinished);
    const since = Math.max(lastChange, ...waitedFor.map(({ progress }) => progress.advancedAt));
    const areStuck = waitedFor.length > 0 && waitedFor.every(isStuck);
    // Reviews before the next event would all find the same.
    reviews = areStuck
      ? 1
      : Math.max(1, Math.ceil((clock.timeline.quietUntil() - clock.now) / REVIEW_INTERVAL));
    if (!areStuck || clock.now < since + PATIENCE + longestWait) continue;
    const span = formatDuration(Math.floor((clock.now - since) / 60) * 60);
    return `nothing had moved for ${span}: ${waitedFor.map(describe).join("; ")}`;
  }
}

function waitingDevices({ devices, progress }: Fleet): Ue[] {
  return devices.filter(({ index, application }) => progress.awaits(index) || application.outbox.length > 0);
}

function isStuck(fleet: Fleet): boolean {
  const attempts = fleet.blueprint.sharesImsi ? ATTEMPTS_ON_SHARED_IMSI : NAS_ATTEMPTS;
  if (fleet.progress.planned > 0 || fleet.ledger.hasTimeouts) return false;
  return waitingDevices(fleet).every(
    ({ emm: { isOn, agenda } }) => isOn && (agenda.isDormant || agenda.fruitless >= attempts),
  );
}

function describe(fleet: Fleet): string {
  const devices = waitingDevices(fleet);
  if (devices.length === 0) return `no trigger came for ${fleet.name}`;
  const wish = devices.some(({ identity }) => identity.registered) ? "get through" : "attach";
  const { turnedAway } = fleet.books.tally().timelines;
  const [cause] = Object.entries(turnedAway).sort(([, a], [, b]) => totalOf(b) - totalOf(a))[0] ?? [];
  return `${devices.length} of ${fleet.name} could not ${wish}${cause ? `, mostly turned away by ${cause}` : ""}`;
}
