import type { AppTally } from "../../loadgen/records/app-books.ts";
import { LatencyRecorder, type LatencySummary } from "../../loadgen/records/latency.ts";
import type { Sample } from "../../proto/control.ts";
import { DATAGRAMS_HEARD, NAT_INBOUND } from "../../runtime/metrics/app-metrics.ts";
import { total } from "../../runtime/metrics/samples.ts";
import type { FleetBlueprint } from "../../scenario/blueprint/types.ts";
import { addCounts, sum, sumOf } from "./statistics.ts";

type Counts = Record<string, number>;

export interface AppResult {
  /** Exchanges begun. Where no reply is expected, those that did not fail are not `answered` either. */
  sent: number;
  answered: number;
  retransmissions: number;
  failed: Counts;
  /** From an exchange's beginning, so with the device's access and every repeat. */
  roundTripSeconds: LatencySummary;
  /** Datagrams that came unasked, and their time from the NAT to the device. */
  downlink: number;
  downlinkSeconds: LatencySummary;
  /** Those that were `late`, a `duplicate` or `malformed`. */
  ignored: Counts;
}

/** What became of the datagrams that came to the NAT. `undelivered` are among those that `passed`. */
export type NatResult = Record<"peakBindings" | "passed" | "expired" | "filtered" | "detached", number> & {
  /** Null where links duplicate, since each copy that arrives would hide a loss. */
  undelivered: number | null;
};

/** `tallies` has one entry for each generator. */
export function appResult(tallies: readonly AppTally[]): AppResult {
  const exchanges = addCounts(tallies.map((tally) => tally.exchanges));
  const { answered = 0, sent: _, ...failed } = exchanges;
  const {
    unasked = 0,
    answer: _answer,
    acknowledgement: _acknowledgement,
    ...ignored
  } = addCounts(tallies.map((tally) => tally.datagrams));
  const times = (key: "roundTrip" | "downlinkWait") =>
    LatencyRecorder.merge(tallies.map((tally) => tally[key])).summary();
  return {
    sent: sum(exchanges),
    answered,
    retransmissions: sumOf(tallies, ({ retransmissions }) => retransmissions),
    failed,
    roundTripSeconds: times("roundTrip"),
    downlink: unasked,
    downlinkSeconds: times("downlinkWait"),
    ignored,
  };
}

export function natResult(
  samples: Sample[],
  fleets: readonly FleetBlueprint[],
  peakBindings: number,
  hasCopies: boolean,
): NatResult {
  const count = (outcome: string) => total(samples, NAT_INBOUND, { outcome });
  const passed = count("passed");
  const heard = sumOf(fleets, ({ name, appPlan }) =>
    appPlan ? total(samples, DATAGRAMS_HEARD, { fleet: name }) : 0,
  );
  const undelivered = hasCopies ? null : Math.max(0, passed - heard);
  return {
    peakBindings,
    passed,
    expired: count("expired"),
    filtered: count("filtered"),
    detached: count("detached"),
    undelivered,
  };
}
