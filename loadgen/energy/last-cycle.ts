import type { nas } from "#messages";
import type { EnergyMeter } from "./meter.ts";

/** A registered device whose account is being closed. */
interface Stopped {
  index: number;
  now: number;
  granted: nas.PowerSaving | null;
  /** When its connection will be released, if it has one. */
  releasedAt: number | undefined;
  /** That message has crossed the air already, with the reply to early data. */
  releaseIsPaid: boolean;
  /** In idle mode: when T3324 and T3412 run out. */
  sleepsAt: number | undefined;
  updatesAt: number | undefined;
  /** It has had its last report. */
  isDone: boolean;
}

const NEVER = Number.POSITIVE_INFINITY;

/**
 * Three daily reports are three days' cost and not two, and a connection costs its wait for release even if the run
 * ends first. So the device is taken to be released, to listen, to sleep and to update as usual, until it is at rest
 * and the period of its last report is over.
 */
export function finishLastCycle(meter: EnergyMeter, device: Stopped): void {
  const { accounts, observation } = meter;
  const { index, now, granted, releasedAt, isDone } = device;
  const { activeTime, periodicUpdate, edrx } = granted ?? {};
  const [t3324, t3412] = [activeTime ?? NEVER, periodicUpdate || NEVER];
  let sleepsAt = releasedAt === undefined ? (device.sleepsAt ?? NEVER) : releasedAt + t3324;
  let updatesAt = releasedAt === undefined ? (device.updatesAt ?? NEVER) : releasedAt + t3412;
  const restsAt = Number.isFinite(sleepsAt) ? sleepsAt : (releasedAt ?? now);
  const periodEnds = accounts.isObserved(index) ? observation.endOfPeriod(index) : undefined;
  const end = periodEnds ?? (isDone || !accounts.isPastFirstAttach(index) ? restsAt : now);

  if (releasedAt !== undefined) {
    meter.elapse(index, "on-air", undefined, Math.min(releasedAt, end), isDone);
    if (releasedAt <= end && !device.releaseIsPaid) meter.exchange(index, "signalling", "release");
  }
  meter.elapse(index, "listening", edrx, Math.min(restsAt, end), isDone);
  const restUntil = (time: number) => {
    meter.elapse(index, "listening", edrx, Math.min(sleepsAt, time), false);
    meter.elapse(index, "asleep", undefined, time, false);
  };
  for (; updatesAt < end; updatesAt += t3412) {
    restUntil(updatesAt);
    meter.periodicUpdate(index, sleepsAt <= updatesAt ? "asleep" : "listening", edrx);
    sleepsAt = updatesAt + t3324;
  }
  restUntil(end);
}
