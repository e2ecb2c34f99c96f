// Into and out of ECM-IDLE: TS 23.401 §4.6.4.
import { PAGING_OUTCOMES } from "../../../runtime/metrics/core-metrics.ts";
import type { Mme } from "../mme.ts";
import type { UeContext } from "../ue-context.ts";
import { startPaging } from "./paging.ts";
import { stopIdleTimers, timeToImplicitDetach } from "./reachability.ts";
import { implicitDetach } from "./remove-context.ts";

export function enterIdle(mme: Mme, ue: UeContext): void {
  ue.idleTimer = mme.host.clock.afterFor(ue, timeToImplicitDetach(ue), mme.onIdleTimer);
  mme.iwf.notifyIdle(ue);
  mme.monitoring?.wentIdle(ue);
  if (ue.downlinkWaiting || mme.toDetach.has(ue)) startPaging(mme, ue);
}

export function idleTimerExpired(mme: Mme, ue: UeContext): void {
  mme.host.spawn(implicitDetach(mme, ue, "unreachable", () => !ue.connection));
}

export function leaveIdle(mme: Mme, ue: UeContext): void {
  if (ue.stopPaging) mme.host.metrics.counter(PAGING_OUTCOMES, "answered").inc();
  stopIdleTimers(ue);
  ue.backoff = 0;
  mme.monitoring?.leftIdle(ue);
  // TS 23.682 §5.13.3: the "Not Reachable for NIDD" flag.
  if (ue.nonIp?.isAwaited) ue.downlinkWaiting = true;
}
