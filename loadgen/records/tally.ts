// What the records of one fleet in one generator fold into. It is plain data.

import type { CoverageClass } from "../../scenario/energy-schema.ts";
import type { Usage } from "../energy/usage.ts";
import type { AppTally } from "./app-books.ts";
import type { CoverageTally } from "./coverage-books.ts";
import type { LatencyRecord } from "./latency.ts";
import type { Feature, ProcedureName } from "./records.ts";
import { PROCEDURE_NAMES } from "./records.ts";
import type { ServiceTally } from "./service-books.ts";
import type { Bins } from "./time-bins.ts";
import { joinBins } from "./time-bins.ts";

/** When things happened, by outcome or cause. The counts of the result are the totals of these. */
export type Timelines = Record<string, Bins>;

export interface FleetTimelines {
  /** Each device's first attach. */
  attached: Bins;
  reports: Timelines;
  procedures: Record<ProcedureName, Timelines>;
  /** By who refused and why, as in `cell/overload`. */
  turnedAway: Timelines;
  accessFailures: Timelines;
}

/** Of the accepts that answered a wish. The seconds are sums. */
export interface GrantTally {
  granted: number;
  changed: number;
  refused: number;
  askedSeconds: number;
  grantedSeconds: number;
}

export interface FleetTally {
  timelines: FleetTimelines;
  latency: LatencyRecord;
  durations: Partial<Record<ProcedureName, LatencyRecord>>;
  lastAttachAt: number | null;
  lastReportAt: number | null;
  requested: number;
  pagesAnswered: number;
  /** Of the attempts that were accepted. */
  earlyData: { sent: number; tooLarge: number };
  /** Refusals by the core. */
  rejects: Record<ProcedureName, number>;
  /** The service requests that got past the cell, and when the first and the last of them began. */
  requests: { count: number; first: number; last: number };
  grants: Partial<Record<Feature, GrantTally>>;
  networkDetaches: number;
  usage: Record<CoverageClass, Usage>;
  /** In seconds. */
  shortestLife: number | null;
  /** On NB-IoT and LTE-M. */
  byCoverage?: CoverageTally | undefined;
  app?: AppTally | undefined;
  /** Where the scenario has faults. */
  service?: ServiceTally | undefined;
}

export function byProcedure<Value>(value: (name: ProcedureName) => Value): Record<ProcedureName, Value> {
  return Object.fromEntries(PROCEDURE_NAMES.map((name) => [name, value(name)])) as Record<
    ProcedureName,
    Value
  >;
}

/** Those of several generators, or of several fleets. */
export function joinTimelines(all: readonly FleetTimelines[]): FleetTimelines {
  const byName = (read: (one: FleetTimelines) => Timelines): Timelines => {
    const parts = all.map(read);
    const names = [...new Set(parts.flatMap(Object.keys))].sort();
    return Object.fromEntries(
      names.map((name) => [name, joinBins(parts.flatMap((part) => part[name] ?? []))]),
    );
  };
  return {
    attached: joinBins(all.map(({ attached }) => attached)),
    reports: byName(({ reports }) => reports),
    procedures: byProcedure((name) => byName(({ procedures }) => procedures[name])),
    turnedAway: byName(({ turnedAway }) => turnedAway),
    accessFailures: byName(({ accessFailures }) => accessFailures),
  };
}
