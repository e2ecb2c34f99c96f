import type { Sample } from "../../proto/control.ts";
import { EXCHANGES_ENDED } from "../../runtime/metrics/app-metrics.ts";
import { PROCEDURES, S1_CONNECTIONS } from "../../runtime/metrics/core-metrics.ts";
import { DEVICES_ATTACHED, REPORTS_DELIVERED } from "../../runtime/metrics/loadgen-metrics.ts";
import { total } from "../../runtime/metrics/samples.ts";
import type { RunOutcome, Snapshot } from "../../testbed/results/types.ts";
import { attachStorm, memory, simulated } from "./as-user.ts";
import { batching } from "./batching.ts";
import type { Measures } from "./figures.ts";
import { floor } from "./floor.ts";
import { generator } from "./generator.ts";
import { type Fleet, live, ratesOf, type Setting } from "./live.ts";
import { type Benchmark, type BenchmarkName, ofMechanisms } from "./names.ts";
import { overload } from "./overload.ts";
import { t8 } from "./t8.ts";

/** How long an attached core is watched while it idles, in seconds. */
const IDLE_SPAN = 20;

function bytesPerDevice({ result }: RunOutcome): number {
  const growth =
    result.nodes?.reduce((bytes, node) => bytes + node.rssPeakBytes - node.rssStartBytes, 0) ?? 0;
  return growth / result.core.peakContexts;
}

/** Every device reports at the same instant, round after round, which saturates the core while each lasts. */
async function bursts(
  unit: string,
  counted: (samples: Sample[]) => number,
  fleet: Fleet,
  setting: Setting,
): Promise<Measures> {
  const devices = Math.ceil(5000 * setting.scale);
  const traffic = { kind: "periodic", start: "4s", period: "1s", cycles: 20, bytes: 50 } as const;
  const { series, result } = await live(
    { fleet: { ...fleet, devices, powerOn: { inFlight: 512 }, traffic } },
    setting,
  );
  // A round's last report arrives when the core has worked through them all.
  const perWallSecond = devices / (result.fleets.fleet?.latencySeconds.p99 ?? Number.NaN);
  return {
    [`${unit} per CPU-second`]: ratesOf(counted, series).perCpuSecond,
    [`${unit} per wall second in a burst`]: perWallSecond,
  };
}

async function latency(setting: Setting): Promise<Measures> {
  const measures: Measures = {};
  const sensors = (uplinkRate: number, start: string, cycles: number): Fleet => ({
    devices: uplinkRate,
    bearer: "control-plane",
    powerOn: { inFlight: 64 },
    traffic: { kind: "poisson", start, uplinkRate, cycles, bytes: 50 },
  });
  for (const rate of [100, 1000, 3000].map((usual) => Math.ceil(usual * setting.scale))) {
    // Without it, the p99 would be that of cold code.
    const warmUp = sensors(Math.ceil(3000 * setting.scale), "3s", 3);
    const { result } = await live({ warmUp, fleet: sensors(rate, "7s", 5) }, setting);
    for (const quantile of ["p50", "p99"] as const) {
      measures[`${quantile} in ms at ${rate} CIoT reports a second`] =
        (result.fleets.fleet?.latencySeconds[quantile] ?? Number.NaN) * 1000;
    }
  }
  return measures;
}

async function million(setting: Setting): Promise<Measures> {
  const devices = Math.ceil(1_000_000 * setting.scale);
  const idleSince = (series: Snapshot[]) =>
    series.find(
      ({ samples }) => total(samples, DEVICES_ATTACHED) === devices && total(samples, S1_CONNECTIONS) === 0,
    );
  const hold = (series: Snapshot[]) =>
    (series.at(-1)?.time ?? 0) < (idleSince(series)?.time ?? Number.POSITIVE_INFINITY) + IDLE_SPAN;
  const outcome = await live({ fleet: { devices, powerOn: { inFlight: 512 } } }, setting, hold);
  const [first, last] = [idleSince(outcome.series), outcome.series.at(-1)];
  const idleShare =
    ((last?.cpuSeconds ?? 0) - (first?.cpuSeconds ?? 0)) / ((last?.time ?? 0) - (first?.time ?? 0));
  const { perCpuSecond, perWallSecond } = ratesOf(
    (samples) => total(samples, DEVICES_ATTACHED),
    outcome.series,
  );
  return {
    "attaches per CPU-second": perCpuSecond,
    "attaches per wall second": perWallSecond,
    "bytes per device": bytesPerDevice(outcome),
    "percent of a CPU when idle": idleShare * 100,
  };
}

const serviceRequests = (samples: Sample[]) =>
  total(samples, PROCEDURES, { procedure: "service-request", outcome: "accepted" });
const reports = (samples: Sample[]) => total(samples, REPORTS_DELIVERED);

/** As `ciot`, but each report is a confirmable request, and its answer comes back. */
function app(setting: Setting): Promise<Measures> {
  const answered = (samples: Sample[]) => total(samples, EXCHANGES_ENDED, { outcome: "answered" });
  // A repeat would be work that is not counted.
  const fleet = { bearer: "control-plane", app: { kind: "coap", ackTimeout: "1m" } } as const;
  return bursts("CoAP exchanges", answered, fleet, setting);
}

export const IN_FLIGHT: Record<string, number | undefined> = { attach: 512, "attach-32": 32 };

/** These measure another checkout in the same way as this one. */
export const AS_USER = {
  attach: (setting) => attachStorm(512, setting),
  "attach-32": (setting) => attachStorm(32, setting),
  "sim-attach": (setting) => simulated("attach-storm", "sensors", 100_000, setting),
  "sim-paging": (setting) => simulated("group-paging", "meters", 30_000, setting),
  memory,
} satisfies Record<string, Benchmark>;

const STANDARD: Record<BenchmarkName, Benchmark> = {
  floor,
  ...AS_USER,
  batching,
  service: (setting) => bursts("service requests", serviceRequests, { inactivity: "100ms" }, setting),
  ciot: (setting) => bursts("reports", reports, { bearer: "control-plane" }, setting),
  app,
  t8,
  latency,
  overload,
  million,
  generator,
};

export const benchmarks = (): Record<string, Benchmark> => ({ ...STANDARD, ...ofMechanisms() });
