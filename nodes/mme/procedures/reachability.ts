// Reachability in ECM-IDLE: TS 23.401 §4.3.5.2, and power saving mode in §4.3.22.

import type { nas, t5 } from "#messages";
import { edrxReceivedOn } from "../../../proto/3gpp/edrx.ts";
import { asSignalled } from "../../../proto/3gpp/nas/power-saving.ts";
import { gprsTimer, gprsTimer3 } from "../../../proto/3gpp/nas/timers.ts";
import { NAS_TIMERS } from "../../../proto/nas-timers.ts";
import { pagingWindow } from "../../../proto/paging-windows.ts";
import type { Mme } from "../mme.ts";
import { grantEdrx } from "../policies/edrx.ts";
import type { S1Connection } from "../s1-connection.ts";
import type { UeContext } from "../ue-context.ts";

/** A mechanism's say. The MME must run the timers that the device will, so they are what the wire can signal. */
function offerFor(
  { host }: Mme,
  ue: UeContext,
  asked: nas.PowerSaving | null,
): nas.PowerSaving.$Properties | null {
  const offer = ue.profile?.powerSaving(ue, asked ?? {});
  if (!offer) return asked;
  const { activeTime, periodicUpdate, edrx } = host.wire.name === "3gpp" ? asSignalled(offer) : offer;
  return {
    activeTime: typeof asked?.activeTime === "number" ? activeTime : null,
    periodicUpdate,
    edrx: asked?.edrx && edrx,
  };
}

/** A device without PSM cannot ask for a T3412, and gets that of its subscription (TS 23.401 §4.3.17.3). */
function wishOf(ue: UeContext, asked: nas.PowerSaving | null): nas.PowerSaving | null {
  if (!asked) return null;
  const subscribed = ue.profile?.periodicUpdate;
  if (subscribed) asked.periodicUpdate ??= gprsTimer3.signalled(subscribed);
  if (asked.edrx) asked.edrx = edrxReceivedOn(ue.rat, asked.edrx);
  return asked;
}

/** Grants what the device asks for, where that is a length of time. */
export function agreePowerSaving(
  mme: Mme,
  { enb }: S1Connection,
  ue: UeContext,
  { powerSaving, basicTimers, drxCycle }: nas.AttachRequest | nas.TrackingAreaUpdateRequest,
): nas.PowerSaving.$Properties {
  // TS 24.301 §5.5.1.2.4: the device listens by its own cycle from now on, though not on NB-IoT.
  if (drxCycle !== null || ue.rat === "nb-iot") ue.drxCycle = (ue.rat !== "nb-iot" && drxCycle) || undefined;
  const offer = offerFor(mme, ue, wishOf(ue, powerSaving));
  const wanted = mme.monitoring ? mme.monitoring.adjust(ue, offer) : offer;
  const isDuration = (seconds?: number | null): seconds is number =>
    Number.isFinite(seconds) && Number(seconds) >= 0;
  const { activeTime, periodicUpdate } = wanted ?? {};
  ue.activeTime = isDuration(activeTime) ? activeTime : undefined;
  ue.periodicUpdate = (isDuration(periodicUpdate) && periodicUpdate) || NAS_TIMERS.T3412;
  // TS 24.301 §5.5.1.2.4: an extended T3412 goes only to a device that has said that it can read one.
  if (basicTimers) ue.periodicUpdate = gprsTimer.signalled(ue.periodicUpdate);
  ue.edrx = wanted?.edrx ? grantEdrx(wanted.edrx, ue.rat, enb) : undefined;
  if (ue.edrx) {
    ue.edrx.windowId = ue.profile?.pager.windowId ?? null;
    ue.edrx.epoch = mme.host.hyperframeEpoch();
  }
  return { activeTime: ue.activeTime, periodicUpdate: ue.periodicUpdate, edrx: ue.edrx };
}

/** A device that was told to back off cannot update before that is over: TS 24.301 §5.3.5. */
export function mobileReachableTime(ue: UeContext): number {
  return Math.max(ue.periodicUpdate, ue.backoff) + NAS_TIMERS.mobileReachableMargin;
}

/** One timer stands for the active, mobile reachable and implicit detach timers, which all start together. */
export function timeToImplicitDetach(ue: UeContext): number {
  return mobileReachableTime(ue) + NAS_TIMERS.implicitDetach;
}

/** Undefined while it is connected. */
export function idleSince(ue: UeContext): number | undefined {
  return ue.idleTimer && ue.idleTimer.deadline - timeToImplicitDetach(ue);
}

export function stopIdleTimers(ue: UeContext): void {
  ue.idleTimer?.cancel();
  ue.idleTimer = undefined;
  ue.stopPaging?.();
  ue.stopPaging = undefined;
}

/** Whether a page could be heard, now or in the device's next window. */
export function isReachable(mme: Pick<Mme, "host">, ue: UeContext): boolean {
  if (!ue.idleTimer) return true;
  const { now } = mme.host.clock;
  const window = ue.edrx && ue.activeTime !== undefined ? pagingWindow(ue.edrx, ue.id, now) : undefined;
  const idleFor = Math.max(now, window?.opens ?? now) - (ue.idleTimer.deadline - timeToImplicitDetach(ue));
  return idleFor < (ue.activeTime ?? mobileReachableTime(ue));
}

/** In PSM. */
export function isAsleep(mme: Mme, ue: UeContext): boolean {
  const asleepFrom =
    (idleSince(ue) ?? Number.POSITIVE_INFINITY) + (ue.activeTime ?? Number.POSITIVE_INFINITY);
  return mme.host.clock.now >= asleepFrom;
}

/** Extended buffering, TS 23.401 §4.3.17.7: the SGW or the SCEF keeps its data until it wakes. */
export function dataAwaitsWaking(mme: Mme, ue: UeContext): boolean {
  const isBuffered = mme.host.settings.core.bufferWhileAsleep === true || ue.profile?.buffered === true;
  return (isBuffered || ue.nonIp?.isAwaited === true) && ue.activeTime !== undefined;
}

/** The MTC-IWF has a trigger for the device, and so wants to hear of its next update too. */
export function reportReachability(mme: Mme, imsi: string): t5.ReachabilityAnswer.$Properties | undefined {
  const ue = mme.ues.withImsi(imsi);
  if (!ue) return undefined;
  ue.watched = true;
  return {
    reachable: ue.registered && isReachable(mme, ue),
    pdnAddress: ue.address,
    updatedAt: ue.updatedAt,
  };
}
