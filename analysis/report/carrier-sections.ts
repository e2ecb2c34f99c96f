// NB-IoT and LTE-M in a run's summary and report. Over several seeds, each figure is the median.

import type { Shares } from "../../loadgen/records/carrier-books.ts";
import { LINKS } from "../../loadgen/records/carrier-books.ts";
import { CARRIER_INTERVAL } from "../../loadgen/records/carrier-log.ts";
import type { Blueprint } from "../../scenario/blueprint/types.ts";
import type { ScheduledRat } from "../../scenario/carrier-schema.ts";
import type { SharesOverTime } from "../../testbed/results/carrier-result.ts";
import { LINK_NAMES, RADIO_NAMES } from "../../testbed/results/figure-table.ts";
import { figureAt } from "../../testbed/results/figures.ts";
import type { RunOutcome, RunResult } from "../../testbed/results/types.ts";
import { capitalised, formatFigure, formatTime } from "../output/text.ts";
import type { Chart, Point, Section, Series, Table } from "./content.ts";
import { medianCell } from "./fleet-table.ts";
import { overSeeds } from "./seeds.ts";
import { overTime } from "./time-series.ts";

const COLUMNS = {
  devices: "byCoverage.*.devices",
  "attach p50": "byCoverage.*.attachSeconds.p50",
  delivered: "byCoverage.*.reports.delivered",
  failed: "byCoverage.*.reports.failed",
  p50: "byCoverage.*.latencySeconds.p50",
  p99: "byCoverage.*.latencySeconds.p99",
  "a report": "byCoverage.*.joulesPerReport",
  battery: "energy.byCoverage.*.years",
};

function classesIn(run: RunResult | undefined): { fleet: string; coverage: string }[] {
  return Object.entries(run?.fleets ?? {}).flatMap(([fleet, { byCoverage = {} }]) =>
    Object.keys(byCoverage).map((coverage) => ({ fleet, coverage })),
  );
}

/** Empty where every fleet is on LTE. */
export function coverageTable(runs: readonly RunResult[], format = formatFigure): Table {
  const rows = classesIn(runs[0]).map(({ fleet, coverage }) => [
    `${fleet}: ${coverage}`,
    ...Object.values(COLUMNS).map((key) => medianCell(runs, fleet, key.replace("*", coverage), format)),
  ]);
  return rows.length > 0 ? [["coverage", ...Object.keys(COLUMNS)], ...rows] : [];
}

const radiosIn = (run: RunResult | undefined) => Object.keys(run?.radio?.utilisation ?? {}) as ScheduledRat[];

export function utilisationLines(runs: readonly RunResult[]): string[] {
  return radiosIn(runs[0]).map((rat) => {
    const percent = (key: string) =>
      formatFigure(100 * (overSeeds(runs, { key: `radio.utilisation.${rat}.${key}` })?.median ?? 0), "%");
    const links = LINKS.map(
      (link) => `${LINK_NAMES[link]} ${percent(link)} (${percent(`peak.${link}`)} at its peak)`,
    );
    return `${RADIO_NAMES[rat]}, in the busiest cell: ${links.join(", ")}`;
  });
}

const MOST_STEPS = 10_000;

/** Steps of `width` intervals, each as high as its fullest, that fall to 0 wherever the radio was idle. */
function stepsOf(intervals: SharesOverTime, link: keyof Shares, width: number): Point[] {
  const peaks = new Map<number, number>();
  for (const [interval, shares] of Object.entries(intervals)) {
    const step = Math.floor(Number(interval) / width);
    peaks.set(step, Math.max(peaks.get(step) ?? 0, shares[link]));
  }
  const seconds = width * CARRIER_INTERVAL;
  return [...peaks].flatMap(([step, peak]) => {
    const point = { x: step * seconds, y: 100 * peak };
    return peaks.has(step + 1) ? point : [point, { x: (step + 1) * seconds, y: 0 }];
  });
}

function byClass(
  title: string,
  label: string,
  result: RunResult,
  keys: Record<string, string>,
  log = false,
): Chart {
  const series = Object.entries(keys).map(
    ([name, key]): Series => ({
      name,
      mark: "dots",
      points: classesIn(result).map(({ fleet, coverage }) => ({
        x: `${fleet}: ${coverage}`,
        y: figureAt(result, `fleets.${fleet}.byCoverage.${coverage}.${key}`) ?? Number.NaN,
      })),
    }),
  );
  return { title, x: { label: "Fleet and coverage class" }, y: { label, log }, series };
}

export function carriers(_: Blueprint, { result, carriers: overRun = {} }: RunOutcome): Section | undefined {
  const [headings, ...rows] = coverageTable([result]);
  if (!headings) return undefined;
  const width = Math.max(1, Math.ceil(result.scenarioSeconds / CARRIER_INTERVAL / MOST_STEPS));
  const within = width > 1 ? `, at its peak within each ${formatTime(width * CARRIER_INTERVAL)}` : "";
  const note = `The fullest cell in each ${formatTime(CARRIER_INTERVAL)}${within}. Random access is that of its fullest class.`;
  const fullness = radiosIn(result).map((rat) =>
    overTime(
      `${RADIO_NAMES[rat]} carriers in use`,
      "In use (%)",
      LINKS.map((link) => ({
        name: LINK_NAMES[link],
        mark: "step",
        points: stepsOf(overRun[rat] ?? {}, link, width),
      })),
      note,
    ),
  );
  return {
    heading: "Carriers and coverage",
    paragraphs: [
      "No PHY is modelled: a message holds its part of a carrier for a time that follows from its size and the device's coverage class.",
      ...utilisationLines([result]).map((line) => `${line}.`),
    ],
    table: [headings.map(capitalised), ...rows],
    charts: [
      ...fullness,
      byClass(
        "Latency by coverage class",
        "Latency (s)",
        result,
        { median: "latencySeconds.p50", p99: "latencySeconds.p99" },
        true,
      ),
      byClass("Failures by coverage class", "Reports that failed (%)", result, { failed: "failedPercent" }),
      byClass(
        "Energy by coverage class",
        "Energy for a report (J)",
        result,
        { energy: "joulesPerReport" },
        true,
      ),
    ],
  };
}
