// When the reports of each kind of traffic fall due.

import { Random } from "../../runtime/random.ts";
import { isInFleet } from "../../scenario/blueprint/devices.ts";
import { traceReports } from "../../scenario/blueprint/trace-reports.ts";
import { MAX_REPORT_BYTES } from "../../scenario/input/trace-format.ts";
import type { TrafficOf } from "../../scenario/traffic-schema.ts";
import type { Fleet } from "../fleet.ts";
import type { Arrival, Arrivals } from "./arrivals.ts";
import { beta34 } from "./burst.ts";

/** One stream for each period's worth of the spread, so that each stays in order. */
export function periodicTraffic(fleet: Fleet, traffic: TrafficOf<"periodic">): Arrivals[] {
  const { start, period, spread, cycles = Number.POSITIVE_INFINITY } = traffic;
  const firsts = fleet.devices.map((device) => ({
    time: start + fleet.schedule.between(0, spread),
    device,
  }));
  const streams = new Map<number, Arrival[]>();
  for (const first of firsts.sort((a, b) => a.time - b.time)) {
    const lap = Math.floor((first.time - start) / period);
    if (!streams.get(lap)?.push(first)) streams.set(lap, [first]);
  }
  return Array.from(streams.values(), function* (firstCycle): Arrivals {
    for (let cycle = 0; cycle < cycles; cycle++) {
      for (const { time, device } of firstCycle) yield { time: time + cycle * period, device };
    }
  });
}

/** Uplink and downlink together are one Poisson process, over the devices that are in the fleet at the time. */
export function* poissonTraffic(fleet: Fleet, traffic: TrafficOf<"poisson">): Arrivals {
  const { schedule, blueprint, config } = fleet;
  const { start, uplinkRate, downlinkRate, cycles = Number.POSITIVE_INFINITY } = traffic;
  const fleetRate = uplinkRate + downlinkRate;
  let [time, cyclesLeft] = [start, cycles];
  for (const until of [...config.changes.map(({ at }) => at), Number.POSITIVE_INFINITY]) {
    if (until <= time) continue;
    const own = fleet.devices.filter(({ index }) => isInFleet(blueprint, index, time));
    let all = 0;
    for (let index = 0; index < blueprint.devices; index++) all += Number(isInFleet(blueprint, index, time));
    let sent = 0;
    for (; own.length > 0 && sent < cyclesLeft * own.length; sent++) {
      time += schedule.exponential((fleetRate * own.length) / all);
      if (time >= until) break;
      yield {
        time,
        device: own[schedule.below(own.length)],
        polled: schedule.chance(downlinkRate / fleetRate),
      };
    }
    if (own.length > 0 && time < until) return;
    cyclesLeft -= sent / (own.length || 1);
    time = until;
  }
}

/** The MTC server asks every device that is in the fleet as a round begins, at an even pace. */
export function* polledTraffic(
  fleet: Fleet,
  { start, within, order, cycles, period = 0 }: TrafficOf<"polled">,
): Arrivals {
  const { devices } = fleet.blueprint;
  // Every generator must draw the same order.
  const random = new Random(fleet.host.settings.seed, `${fleet.name}/order`);
  const indexes = Array.from({ length: devices }, (_, index) => index);
  for (let round = 0; round < cycles; round++) {
    if (order === "shuffled" || (order === "shuffled-once" && round === 0)) random.shuffle(indexes);
    const begins = start + round * period;
    const present = indexes.filter((index) => isInFleet(fleet.blueprint, index, begins));
    for (const [place, index] of present.entries()) {
      const device = fleet.device(index);
      if (device) yield { time: begins + (within * place) / present.length, device, polled: true };
    }
  }
}

/** The chance that a source in the alarm state sends at least one packet. */
const SEND_PROBABILITY = 1 - 1 / Math.E;

/**
 * The group model of TR 37.868, source by source as in Vitale et al. A group's offset wraps round
 * within the period, so that the rate is the same from the first period to the last.
 */
export function* alarmTraffic(fleet: Fleet, traffic: TrafficOf<"alarm">): Arrivals {
  const random = fleet.schedule;
  const { start, period, groupSize, cycles = Number.POSITIVE_INFINITY } = traffic;
  const offsets = Array.from({ length: Math.ceil(fleet.blueprint.devices / groupSize) }, () =>
    random.between(0, 1),
  );
  for (let cycle = 0; cycle < cycles; cycle++) {
    const alarms: Arrival[] = [];
    for (const device of fleet.devices) {
      const offset = offsets[Math.floor(device.index / groupSize)] ?? 0;
      // Poisson(1) alarms: the arrivals of a unit-rate process within one unit of time.
      for (let wait = random.exponential(1); wait < 1; wait += random.exponential(1)) {
        if (random.chance(SEND_PROBABILITY))
          alarms.push({ time: start + (cycle + ((offset + beta34(random)) % 1)) * period, device });
      }
    }
    yield* alarms.sort((a, b) => a.time - b.time);
    yield { time: start + (cycle + 1) * period };
  }
}

/** Arrivals from a file, each with its own size where the file gives one. */
export function* traceTraffic(fleet: Fleet, { start }: TrafficOf<"trace">): Arrivals {
  const { blueprint, payload } = fleet;
  if (!blueprint.trace) return;
  const longest = new Uint8Array(MAX_REPORT_BYTES);
  longest.set(payload);
  for (const { time, device: index, bytes } of traceReports(blueprint.trace, blueprint)) {
    const device = fleet.device(index);
    if (device)
      yield {
        time: start + time,
        device,
        data: bytes === payload.length ? payload : longest.subarray(0, bytes),
      };
  }
}
