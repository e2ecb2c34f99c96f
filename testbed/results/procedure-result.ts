import { LatencyRecorder } from "../../loadgen/records/latency.ts";
import type { Terms } from "../../loadgen/records/records.ts";
import { FEATURES, isTimer } from "../../loadgen/records/records.ts";
import type { FleetTally, FleetTimelines, GrantTally } from "../../loadgen/records/tally.ts";
import { byProcedure } from "../../loadgen/records/tally.ts";
import { NAS_TIMERS } from "../../proto/nas-timers.ts";
import type { FleetBlueprint } from "../../scenario/blueprint/types.ts";
import { countsOf, ratio, sum, sumOf } from "./statistics.ts";
import type { FleetResult } from "./types.ts";

export function procedureResults(
  tallies: readonly FleetTally[],
  timelines: FleetTimelines,
): FleetResult["procedures"] {
  return byProcedure((name) => {
    const { accepted = 0, ...failed } = countsOf(timelines.procedures[name]);
    return {
      accepted,
      failed,
      failedPercent: ratio(100 * sum(failed), accepted + sum(failed)),
      seconds: LatencyRecorder.merge(tallies.flatMap(({ durations }) => durations[name] ?? [])).summary(),
    };
  });
}

/** From the messages. A wish of the scenario's that no accept has answered is there too. */
export function grantResults({ config, periodicUpdate }: FleetBlueprint, tallies: readonly FleetTally[]) {
  const wishes: Terms = {
    psm: config.psm?.activeTime,
    periodicUpdate: periodicUpdate === NAS_TIMERS.T3412 ? undefined : periodicUpdate,
    controlPlane: config.bearer === "control-plane" ? 1 : undefined,
    suspend: config.bearer === "suspend" ? 1 : undefined,
  };
  const results: FleetResult["grants"] = {};
  for (const feature of FEATURES) {
    const summed = (key: keyof GrantTally) => sumOf(tallies, ({ grants }) => grants[feature]?.[key] ?? 0);
    const [granted, changed, refused] = [summed("granted"), summed("changed"), summed("refused")];
    const asked = granted + changed + refused;
    const wish = wishes[feature];
    if (asked === 0 && wish === undefined) continue;
    // Rounded, so that the mean of equal timers is that timer.
    const mean = (seconds: number, count: number) =>
      count > 0 ? Number((seconds / count).toPrecision(9)) : null;
    results[feature] = {
      asked,
      granted,
      changed,
      refused,
      ...(isTimer(feature) && {
        askedSeconds: mean(summed("askedSeconds"), asked) ?? wish,
        grantedSeconds: mean(summed("grantedSeconds"), granted + changed),
      }),
    };
  }
  return results;
}
