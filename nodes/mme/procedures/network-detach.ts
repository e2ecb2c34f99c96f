// MME-initiated detach: TS 23.401 §5.3.8.3 and TS 24.301 §5.5.2.3.
import { s1ap } from "#messages";
import type { ReattachOrder } from "../../../proto/faults.ts";
import { PROCEDURES } from "../../../runtime/metrics/core-metrics.ts";
import { all, begin, Failure, type Procedure } from "../../../runtime/procedure.ts";
import { victimsOf } from "../../../runtime/victims.ts";
import type { Mme } from "../mme.ts";
import type { S1Connection } from "../s1-connection.ts";
import type { UeContext } from "../ue-context.ts";
import { startPaging } from "./paging.ts";
import { isReachable } from "./reachability.ts";
import { implicitDetach, removeContext } from "./remove-context.ts";
import { type Ending, releaseS1 } from "./s1-release.ts";

/** The operator's order, for the devices that are registered here now. Each is told at its own time. */
export function* orderReattach(mme: Mme, order: ReattachOrder): Procedure {
  const { clock, settings } = mme.host;
  const registered = mme.ues.all().filter((ue) => ue.registered);
  const byGroup = new Map(registered.map((ue) => [ue.externalGroup, ue.imsi]));
  for (const { index, after } of victimsOf(settings.seed, order, order.groups)) {
    if (order.at + after > clock.now) yield* clock.until(order.at + after);
    const ue = mme.ues.withImsi(byGroup.get(order.firstGroup + index) ?? "");
    if (ue?.registered) mme.host.spawn(reach(mme, ue));
  }
}

/** Only for so long is an idle device waited for, and asked after this often. */
const PAGING_PATIENCE = 6;
const CHECK_INTERVAL = 0.05;

/** A lab's order. A device that cannot be told soon is detached implicitly, and finds out at its next access. */
export function* detachDevices(
  mme: Mme,
  imsis: string[],
  reattach: boolean,
): Procedure<{ attached: number; told: number }> {
  const { clock } = mme.host;
  const ues = imsis.flatMap((imsi) => mme.ues.withImsi(imsi) ?? []);
  const giveUpAt = clock.now + PAGING_PATIENCE;
  for (const ue of ues) mme.host.spawn(reach(mme, ue, reattach));
  const mayHear = (ue: UeContext) => !ue.removed && isReachable(mme, ue);
  while (clock.now < giveUpAt && ues.some(mayHear)) yield* clock.sleep(CHECK_INTERVAL);
  const told = ues.filter(({ removed }) => removed).length;
  for (const ue of ues) ue.connection?.abort();
  yield* all(ues.map((ue) => begin(implicitDetach(mme, ue, "ordered"))));
  return { attached: ues.length, told };
}

/** An idle device is paged. One that sleeps, or does not answer, is told when it next connects. */
function* reach(mme: Mme, ue: UeContext, reattach = true): Procedure {
  mme.toDetach.set(ue, reattach);
  yield* ue.lock();
  const { connection } = ue;
  if (connection && !connection.closing && mme.toDetach.has(ue)) {
    const ending = yield* networkDetach(mme, connection, ue, "stay-connected");
    ue.unlock();
    return yield* releaseS1(mme, connection, ending);
  }
  if (ue.idleTimer && !ue.stopPaging && isReachable(mme, ue)) startPaging(mme, ue);
  ue.unlock();
}

/** The caller holds the lock. A normal release stays one, since it is what accepts data that came in NAS. */
export function* networkDetach(
  mme: Mme,
  connection: S1Connection,
  ue: UeContext,
  ending: Ending,
): Procedure<s1ap.Cause> {
  const message = { networkDetachRequest: { reattach: mme.toDetach.get(ue) } };
  const { metrics } = mme.host;
  connection.sendNas(message);
  try {
    yield* connection.answerTo(message, connection.timers.T3422, "detachAccept");
    metrics.counter(PROCEDURES, "network-detach", "accepted", "none").inc();
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    metrics.counter(PROCEDURES, "network-detach", "aborted", error.reason).inc();
  }
  mme.journal?.detached(ue, "by order");
  removeContext(mme, ue);
  return ending === "stay-connected" ? s1ap.Cause.DETACH : ending;
}
