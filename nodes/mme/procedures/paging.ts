// Network-triggered service request, TS 23.401 §5.3.4.3.
import { gtpc } from "#messages";
import { PAGES, PAGING_OUTCOMES } from "../../../runtime/metrics/core-metrics.ts";
import { PAGE_WAIT } from "../../../runtime/metrics/paging-metrics.ts";
import type { Mme } from "../mme.ts";
import { pagingTime } from "../policies/edrx.ts";
import type { UeContext } from "../ue-context.ts";
import { dataAwaitsWaking, isReachable } from "./reachability.ts";

/** Step 2. A device that is connected gets its data with Modify Bearer, or is paged once it is idle. */
export function downlinkDataNotification(mme: Mme, ue: UeContext | undefined): gtpc.Cause {
  if (!ue) return gtpc.Cause.CONTEXT_NOT_FOUND;
  if (!isReachable(mme, ue) && !dataAwaitsWaking(mme, ue)) {
    mme.host.metrics.counter(PAGING_OUTCOMES, "unreachable").inc();
    return gtpc.Cause.UNABLE_TO_PAGE_UE;
  }
  ue.downlinkWaiting = true;
  if (ue.idleTimer && !ue.stopPaging) startPaging(mme, ue);
  return gtpc.Cause.REQUEST_ACCEPTED;
}

/** Steps 3 to 5. */
export function startPaging(mme: Mme, ue: UeContext, repeats = 0, since = mme.host.clock.now): void {
  const { clock, metrics, settings } = mme.host;
  ue.stopPaging = undefined;
  const reachable = isReachable(mme, ue);
  if (!reachable && dataAwaitsWaking(mme, ue)) return;
  if (repeats > settings.core.pagingRetries || !reachable) {
    metrics.counter(PAGING_OUTCOMES, repeats > 0 ? "unanswered" : "unreachable").inc();
    if (ue.downlinkWaiting || !mme.toDetach.has(ue)) mme.gatewayOf(ue).abandonDownlink(ue);
    return;
  }
  // Under eDRX the SGW holds the data until the device's window opens (TS 23.682 §4.5.13).
  const time = pagingTime(ue, mme.enbs, clock.now);
  if (time && clock.now < time.from) {
    const opening = clock.at(time.from, () => startPaging(mme, ue, repeats, since));
    ue.stopPaging = () => {
      opening.cancel();
      noteWait(mme, ue, since);
    };
    return;
  }
  // The answer must not be refused (TS 24.301 §5.3.9), so the data waits for a tunnel.
  if (mme.tunnels.free > 0) page(mme, ue, repeats, since);
  else ue.stopPaging = mme.tunnels.whenFree(() => startPaging(mme, ue, repeats, since));
}

function page(mme: Mme, ue: UeContext, repeats: number, since: number): void {
  mme.host.metrics.counter(PAGES).inc();
  const { profile } = ue;
  if (!profile) return;
  const stop = profile.pager.page(ue, (tooLate) =>
    startPaging(mme, ue, tooLate ? repeats : repeats + 1, since),
  );
  ue.stopPaging = () => {
    stop();
    noteWait(mme, ue, since);
  };
}

function noteWait({ host }: Mme, { connection, profile }: UeContext, since: number): void {
  if (connection && profile) host.metrics.histogram(PAGE_WAIT, profile.label).observe(host.clock.now - since);
}
