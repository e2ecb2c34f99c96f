import type { Procedure } from "../../runtime/procedure.ts";
import type { Fleet } from "../fleet.ts";
import type { Arrivals } from "./arrivals.ts";
import { burstTraffic } from "./burst.ts";
import { trafficFromAttach } from "./from-attach.ts";
import { alarmTraffic, periodicTraffic, poissonTraffic, polledTraffic, traceTraffic } from "./kinds.ts";
import { ownTraffic } from "./own.ts";

/** Sets the fleet's traffic model going. The load is open-loop: no arrival waits for the core. */
export function startTraffic(fleet: Fleet): void {
  if (fleet.devices.length === 0) return;
  const { traffic } = fleet.config;
  const start = (arrivals: Arrivals) => fleet.host.spawn(play(fleet, arrivals, fleet.progress.plan()));
  if (
    traffic?.fromAttach &&
    (traffic.kind === "periodic" || traffic.kind === "poisson" || traffic.kind === "burst")
  ) {
    const hasBegun = new Uint8Array(fleet.blueprint.devices);
    fleet.onAttached = (index) => {
      if (hasBegun[index]) return;
      hasBegun[index] = 1;
      start(trafficFromAttach(fleet, traffic, index));
    };
  } else streamsOf(fleet).forEach(start);
}

function streamsOf(fleet: Fleet): Arrivals[] {
  const { traffic } = fleet.config;
  if (!traffic) return [];
  switch (traffic.kind) {
    case "periodic":
      return periodicTraffic(fleet, traffic);
    case "poisson":
      return [poissonTraffic(fleet, traffic)];
    case "polled":
      return [polledTraffic(fleet, traffic)];
    case "alarm":
      return [alarmTraffic(fleet, traffic)];
    case "burst":
      return [burstTraffic(fleet, traffic)];
    case "trace":
      return [traceTraffic(fleet, traffic)];
    case "triggered":
      // Triggers come from the MTC server's own timers.
      return [];
    default:
      return ownTraffic(fleet, traffic);
  }
}

function* play(fleet: Fleet, arrivals: Arrivals, done: () => void): Procedure {
  const { clock } = fleet.host;
  try {
    for (const { time, device: source, polled, data } of arrivals) {
      if (time > clock.now) yield* clock.until(time);
      if (fleet.generator.trafficStopped) return;
      const device = source && fleet.device(source.index);
      if (device && polled) fleet.poll(device);
      else if (device) fleet.report(device, data);
    }
  } finally {
    done();
  }
}
