import { s1ap } from "#messages";
import { IMPLICIT_DETACHES } from "../../../runtime/metrics/core-metrics.ts";
import type { Counter } from "../../../runtime/metrics/metrics.ts";
import type { Procedure } from "../../../runtime/procedure.ts";
import type { Mme } from "../mme.ts";
import type { UeContext } from "../ue-context.ts";
import { stopIdleTimers } from "./reachability.ts";

/** TS 23.401 §5.3.8.3. The device finds out at its next access. `stillDue` is asked once the context is ours. */
export function* implicitDetach(mme: Mme, ue: UeContext, reason: string, stillDue = () => true): Procedure {
  yield* ue.lock();
  if (!ue.removed && stillDue()) {
    mme.host.metrics.counter(IMPLICIT_DETACHES, reason).inc();
    mme.journal?.detached(
      ue,
      reason === "ordered" ? "by order, without being told" : `implicitly, ${reason}`,
    );
    ue.connection?.release(s1ap.Cause.DETACH);
    ue.connection = undefined;
    removeContext(mme, ue, reason === "moved" ? reason : "purged");
  }
  ue.unlock();
}

/** The one way out of the MME, so that nothing is left here or in its peers. The caller holds the lock. */
export function removeContext(
  mme: Mme,
  ue: UeContext,
  how: "detached" | "purged" | "moved" = "detached",
): void {
  if (ue.removed) return;
  mme.monitoring?.detached(ue, how);
  mme.ues.remove(ue);
  mme.toDetach.delete(ue);
  stopIdleTimers(ue);
  releaseSuspended(ue, s1ap.Cause.DETACH);
  ue.profile?.admission.forget?.(ue);
  mme.hss.purgeUe(ue, () => !mme.ues.withImsi(ue.imsi));
  mme.host.spawn(endSession(mme, ue, ue.connection?.messages));
}

/** The context that an eNB has kept for the device is of no more use: TS 23.401 §5.3.4A. */
export function releaseSuspended(ue: UeContext, cause: s1ap.Cause): void {
  const { suspended } = ue;
  ue.suspended = undefined;
  suspended?.enb.connections.setSuspended(suspended, false);
  suspended?.release(cause);
}

function* endSession(mme: Mme, ue: UeContext, messages: Counter | undefined): Procedure {
  if (ue.hasSession) yield* mme.gatewayOf(ue).deleteSession(ue, messages);
  mme.tunnels.giveBack(ue);
}
