// How procedures went and what was granted, as the devices saw it. Over several runs, counts are sums.

import type { Feature } from "../../loadgen/records/records.ts";
import { FEATURES, isTimer, PROCEDURE_NAMES } from "../../loadgen/records/records.ts";
import { joinTimelines } from "../../loadgen/records/tally.ts";
import type { Bins } from "../../loadgen/records/time-bins.ts";
import { NO_BINS } from "../../loadgen/records/time-bins.ts";
import { median, sum, sumOf } from "../../testbed/results/statistics.ts";
import type { GrantResult, RunOutcome, RunResult } from "../../testbed/results/types.ts";
import { capitalised, formatCount, formatTime } from "../output/text.ts";
import type { Section, Table } from "./content.ts";
import { eventChart } from "./event-rates.ts";
import { causesInWords } from "./fleet-table.ts";
import { endOf } from "./run-sections.ts";

const FEATURE_NAMES: Record<Feature, string> = {
  psm: "PSM with T3324 of",
  periodicUpdate: "T3412 of",
  controlPlane: "Control Plane CIoT",
  suspend: "User Plane CIoT",
};

function typical<Item>(items: readonly Item[], read: (item: Item) => number | null | undefined): number {
  return median(items.flatMap((item) => read(item) ?? [])) ?? Number.NaN;
}

const fleetNames = (runs: readonly RunResult[]) => Object.keys(runs[0]?.fleets ?? {});

/** A row for each procedure that a fleet tried. */
export function procedureTable(runs: readonly RunResult[], asTime = formatTime): Table {
  const rows = fleetNames(runs).flatMap((fleet) =>
    PROCEDURE_NAMES.flatMap((name) => {
      const results = runs.flatMap((run) => run.fleets[fleet]?.procedures[name] ?? []);
      if (results.every(({ accepted, failed }) => accepted + sum(failed) === 0)) return [];
      const longest = Math.max(...results.flatMap(({ seconds }) => seconds.max ?? []));
      const times = [
        typical(results, ({ seconds }) => seconds.p50),
        typical(results, ({ seconds }) => seconds.p99),
        Number.isFinite(longest) ? longest : Number.NaN,
      ];
      const failures = causesInWords(runs, `fleets.${fleet}.procedures.${name}.failed`);
      return [
        [
          `${fleet}: ${name}`,
          formatCount(sumOf(results, ({ accepted }) => accepted)),
          ...times.map((time) => asTime(time)),
          failures || "0",
        ],
      ];
    }),
  );
  return [["procedure", "accepted", "p50", "p99", "max", "failed"], ...rows];
}

export function grantLines(runs: readonly RunResult[], asTime = formatTime): string[] {
  return [...featureLines(runs, asTime), ...earlyDataLines(runs)];
}

function earlyDataLines(runs: readonly RunResult[]): string[] {
  return fleetNames(runs).flatMap((fleet) => {
    const results = runs.flatMap((run) => run.fleets[fleet]?.earlyData ?? []);
    const count = (key: "sent" | "tooLarge") => formatCount(sumOf(results, (result) => result[key]));
    return results.length > 0
      ? `${fleet} used early data: ${count("sent")} sent, ${count("tooLarge")} too large`
      : [];
  });
}

function featureLines(runs: readonly RunResult[], asTime: typeof formatTime): string[] {
  return fleetNames(runs).flatMap((fleet) =>
    FEATURES.flatMap((feature) => {
      const results = runs.flatMap((run) => run.fleets[fleet]?.grants[feature] ?? []);
      const figure = (key: keyof GrantResult) =>
        key.endsWith("Seconds")
          ? typical(results, (result) => result[key])
          : sumOf(results, (result) => result[key] ?? 0);
      if (!(figure("asked") > 0)) return [];
      const wish = !isTimer(feature) ? "" : ` ${asTime(figure("askedSeconds"))}`;
      const answers = (["granted", "changed", "refused"] as const)
        .filter((outcome) => figure(outcome) > 0)
        .map((outcome) => `${formatCount(figure(outcome))} ${outcome}`);
      const instead = figure("changed") > 0 ? `; ${asTime(figure("grantedSeconds"))} on average` : "";
      return `${fleet} asked for ${FEATURE_NAMES[feature]}${wish}: ${answers.join(", ")}${instead}`;
    }),
  );
}

export function procedureSection(
  runs: readonly RunResult[],
  { series, timelines = {} }: RunOutcome,
): Section {
  const [headings = [], ...rows] = procedureTable(runs);
  const ended = Object.entries(joinTimelines(Object.values(timelines)).procedures);
  const accepted = ended.map(([name, { accepted = NO_BINS }]): [string, Bins] => [name, accepted]);
  const failed = ended.flatMap(([name, { accepted, ...causes }]) =>
    Object.entries(causes).map(([cause, bins]): [string, Bins] => [`${name}: ${cause}`, bins]),
  );
  return {
    heading: "Procedures",
    paragraphs: [
      [
        "As the devices saw them, from the random access to the accept.",
        ...(runs.some(({ interrupted }) => interrupted) ? [] : ["They include the final detach."]),
        ...(runs.length > 1 ? ["Counts are sums over the seeds, and percentiles their medians."] : []),
      ].join(" "),
      ...grantLines(runs).map((line) => `${line}.`),
    ],
    table: [headings.map(capitalised), ...rows],
    charts: [
      // The final detach would flatten all else.
      eventChart(
        "Procedures accepted",
        "Procedures (per s)",
        accepted.filter(([name]) => name !== "detach"),
        endOf(series),
      ),
      eventChart(
        "Detaches accepted",
        "Procedures (per s)",
        accepted.filter(([name]) => name === "detach"),
        endOf(series),
      ),
      eventChart("Procedures that failed, by cause", "Procedures (per s)", failed, endOf(series)),
    ],
  };
}
