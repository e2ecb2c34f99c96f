import type { FleetAccount } from "../../loadgen/generator.ts";
import { LatencyRecorder } from "../../loadgen/records/latency.ts";
import type { FleetTimelines } from "../../loadgen/records/tally.ts";
import { totalOf } from "../../loadgen/records/time-bins.ts";
import type { Sample } from "../../proto/control.ts";
import { SERVICE_MESSAGES } from "../../runtime/metrics/iot-metrics.ts";
import { total } from "../../runtime/metrics/samples.ts";
import type { FleetBlueprint } from "../../scenario/blueprint/types.ts";
import { appResult } from "./app-result.ts";
import { coverageResults } from "./carrier-result.ts";
import { energyResult, usageOf } from "./energy-result.ts";
import { pagingResult, radioResult } from "./paging-result.ts";
import { grantResults, procedureResults } from "./procedure-result.ts";
import { countsOf, ratio, sum, sumOf } from "./statistics.ts";
import type { FleetResult } from "./types.ts";

function latest(times: (number | null)[]): number | null {
  const known = times.filter((time) => time !== null);
  return known.length > 0 ? Math.max(...known) : null;
}

/** What the nodes counted of a fleet, beside its records. */
export interface Counted {
  samples: Sample[];
  /** The last connections end only as their devices are switched off. */
  afterDetach: Sample[];
}

/** `tallies` has one entry for each generator, and `timelines` is theirs joined. */
export function fleetResult(
  fleet: FleetBlueprint,
  tallies: readonly FleetAccount[],
  timelines: FleetTimelines,
  { samples, afterDetach }: Counted,
): FleetResult {
  const summed = (read: (tally: FleetAccount) => number) => sumOf(tallies, read);
  const { delivered = 0, sent = 0, ...failed } = countsOf(timelines.reports);
  const due = summed((tally) => tally.fallenDue);
  const usage = usageOf(tallies);
  const messages = total(afterDetach, SERVICE_MESSAGES, { fleet_number: String(fleet.number) });
  const isUnobserved = fleet.unobserved;
  const result: FleetResult = {
    devices: fleet.devices,
    attached: totalOf(timelines.attached),
    lastAttachSeconds: latest(tallies.map((tally) => tally.lastAttachAt)),
    attachRejects: summed(({ rejects }) => rejects.attach),
    accessRejects: summed(({ rejects }) => rejects.service),
    accessFailures: countsOf(timelines.accessFailures),
    turnedAway: countsOf(timelines.turnedAway),
    pagesAnswered: summed((tally) => tally.pagesAnswered),
    reports: {
      due,
      delivered,
      failed,
      requested: summed((tally) => tally.requested),
      ...(isUnobserved && { sent }),
    },
    failedPercent: ratio(100 * sum(failed), due),
    latencySeconds: LatencyRecorder.merge(tallies.map((tally) => tally.latency)).summary(),
    lastReportSeconds: latest(tallies.map((tally) => tally.lastReportAt)),
    onAirSeconds: ratio(usage.onAir, usage.devices) ?? 0,
    awakeSeconds: ratio(usage.awake, usage.devices) ?? 0,
    messagesPerReport: ratio(messages, delivered),
    energy: energyResult(fleet.config, tallies),
    procedures: procedureResults(tallies, timelines),
    grants: grantResults(fleet, tallies),
    networkDetaches: summed((tally) => tally.networkDetaches),
    ...(fleet.config.rat !== "lte" && { byCoverage: coverageResults(fleet.config, tallies, isUnobserved) }),
  };
  if (fleet.config.earlyData)
    result.earlyData = {
      sent: summed(({ earlyData }) => earlyData.sent),
      tooLarge: summed(({ earlyData }) => earlyData.tooLarge),
    };
  if (fleet.config.app) result.app = appResult(tallies.flatMap(({ app }) => app ?? []));
  if (fleet.config.pdn === "non-ip")
    result.nonIp = { downlink: summed(({ app }) => app?.datagrams.unasked ?? 0) };
  const radio = radioResult(fleet, samples);
  const paging = pagingResult(fleet, samples, result);
  return { ...result, ...(radio && { radio }), ...(paging && { paging }) };
}
