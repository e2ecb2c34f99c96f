// The events that the SCEF has asked for: TS 23.682 §5.6.2 and §5.6.3.
import { type nas, t6a } from "#messages";
import { gprsTimer2, gprsTimer3 } from "../../proto/3gpp/nas/timers.ts";
import { NAS_TIMERS } from "../../proto/nas-timers.ts";
import { pagingWindow } from "../../proto/paging-windows.ts";
import type { Timer } from "../../runtime/clock.ts";
import type { Mme } from "./mme.ts";
import { idleSince, isReachable, mobileReachableTime } from "./procedures/reachability.ts";
import type { T6aClient } from "./t6a-client.ts";
import type { UeContext } from "./ue-context.ts";

const { MonitoringType, LossOfConnectivityReason: Reason } = t6a;

/** No subscription makes a device update more often than this. */
const SHORTEST_UPDATE = 10;
/** So long before a paging window, an application is told of it. */
const WINDOW_NOTICE = 2;

interface Monitor {
  asked: t6a.MonitoringConfiguration;
  reportedCell?: number;
  /** These run while the device is idle. */
  loss?: Timer | undefined;
  window?: Timer | undefined;
}

/** They go by IMSI, so they hold for a device that attaches later, and in whichever MME of a pool it does. */
export class Monitoring {
  private readonly monitors = new Map<string, Monitor>();

  constructor(
    private readonly mme: Pick<Mme, "host" | "ues">,
    private readonly scef: T6aClient,
  ) {}

  configure(asked: t6a.MonitoringConfiguration): void {
    const { imsi, reachability, lossOfConnectivity, location } = asked;
    stopTimers(this.monitors.get(imsi));
    if (!(reachability || lossOfConnectivity || location)) return void this.monitors.delete(imsi);
    this.monitors.set(imsi, { asked });
    const ue = this.mme.ues.withImsi(imsi);
    if (ue?.idleTimer) this.wentIdle(ue);
    else if (ue?.registered) this.located(ue);
  }

  /** The SCEF tells them again when it is back. */
  clear(): void {
    for (const monitor of this.monitors.values()) stopTimers(monitor);
    this.monitors.clear();
  }

  /** §5.6.1.3 and §5.6.1.4: a subscription may shorten T3412, and lengthen T3324. */
  adjust(ue: UeContext, timers: nas.PowerSaving.$Properties | null): nas.PowerSaving.$Properties | null {
    const asked = this.monitors.get(ue.imsi)?.asked;
    if (!asked) return timers;
    const { maximumLatency, maximumDetectionTime, maximumResponseTime } = asked;
    const { activeTime, periodicUpdate } = timers ?? {};
    const longest = Math.min(
      maximumLatency ?? Number.POSITIVE_INFINITY,
      (maximumDetectionTime ?? Number.POSITIVE_INFINITY) - NAS_TIMERS.mobileReachableMargin,
    );
    const isTooLong = (periodicUpdate || NAS_TIMERS.T3412) > longest;
    const isTooShort = typeof activeTime === "number" && activeTime < (maximumResponseTime ?? 0);
    return {
      edrx: timers?.edrx,
      periodicUpdate: isTooLong ? gprsTimer3.signalled(Math.max(longest, SHORTEST_UPDATE)) : periodicUpdate,
      activeTime: isTooShort ? gprsTimer2.signalled(maximumResponseTime ?? 0) : activeTime,
    };
  }

  /** The first procedure of a connection has succeeded. */
  connected(ue: UeContext): void {
    if (!this.monitors.get(ue.imsi) || !ue.registered) return;
    this.reachable(ue, this.mme.host.clock.now);
    this.located(ue);
  }

  located(ue: UeContext): void {
    const monitor = this.monitors.get(ue.imsi);
    if (!monitor?.asked.location || monitor.reportedCell === ue.cellId) return;
    monitor.reportedCell = ue.cellId;
    this.scef.report(this.locationOf(ue));
  }

  locationOf(ue: UeContext) {
    const { imsi, cellId, enbId } = ue;
    const seenAt = idleSince(ue) ?? this.mme.host.clock.now;
    const tac = ue.connection?.tac ?? ue.tac;
    return { imsi, type: MonitoringType.LOCATION_REPORTING, cellId, enbId, tac, seenAt };
  }

  wentIdle(ue: UeContext): void {
    const monitor = this.monitors.get(ue.imsi);
    if (!monitor) return;
    const { clock } = this.mme.host;
    const lostAt = (idleSince(ue) ?? clock.now) + mobileReachableTime(ue);
    if (monitor.asked.lossOfConnectivity && lostAt >= clock.now)
      monitor.loss = clock.at(lostAt, () => this.lost(ue, Reason.MAX_DETECTION_TIME_EXPIRED));
    if (monitor.asked.reachability) this.awaitWindow(monitor, ue, clock.now);
  }

  leftIdle(ue: UeContext): void {
    stopTimers(this.monitors.get(ue.imsi));
  }

  /** Call before its context goes. One that has long been silent was reported then. */
  detached(ue: UeContext, how: "detached" | "purged" | "moved"): void {
    const monitor = this.monitors.get(ue.imsi);
    if (!monitor) return;
    stopTimers(monitor);
    monitor.reportedCell = 0;
    const { now } = this.mme.host.clock;
    const isKnown = now >= (idleSince(ue) ?? now) + mobileReachableTime(ue);
    if (monitor.asked.lossOfConnectivity && ue.registered && how !== "moved" && !isKnown)
      this.lost(ue, how === "purged" ? Reason.UE_PURGED : Reason.UE_DETACHED);
  }

  /** §4.5.6.4: under eDRX it is reachable as each paging window opens. */
  private awaitWindow(monitor: Monitor, ue: UeContext, after: number): void {
    const { edrx } = ue;
    if (!edrx) return;
    // One that is open already needs no report, since the device has just been connected.
    const { opens } = pagingWindow(edrx, ue.id, after + edrx.window + WINDOW_NOTICE);
    monitor.window = this.mme.host.clock.at(opens - WINDOW_NOTICE, () => {
      if (!isReachable(this.mme, ue)) return;
      this.reachable(ue, idleSince(ue) ?? opens);
      this.awaitWindow(monitor, ue, opens);
    });
  }

  private reachable({ imsi, activeTime }: UeContext, since: number): void {
    const availableUntil = activeTime === undefined ? null : since + activeTime;
    if (this.monitors.get(imsi)?.asked.reachability)
      this.scef.report({ imsi, type: MonitoringType.UE_REACHABILITY, availableUntil });
  }

  private lost({ imsi }: UeContext, reason: t6a.LossOfConnectivityReason): void {
    this.scef.report({ imsi, type: MonitoringType.LOSS_OF_CONNECTIVITY, reason });
  }
}

function stopTimers(monitor: Monitor | undefined): void {
  monitor?.loss?.cancel();
  monitor?.window?.cancel();
}
