// The parts of a run's report for what the standard has, and only some scenarios use.

import * as paging from "../../runtime/metrics/paging-metrics.ts";
import type { Blueprint } from "../../scenario/blueprint/types.ts";
import { hasContention } from "../../scenario/radios.ts";
import type { RunOutcome } from "../../testbed/results/types.ts";
import type { Chart, Section, Series } from "./content.ts";
import { preambleCounts } from "./distributions.ts";
import { overTime, rate, ratesByLabels } from "./time-series.ts";

export function controlPlane({ fleets }: Blueprint, { result }: RunOutcome): Section | undefined {
  const suspends = fleets.some(({ config }) => config.bearer === "suspend");
  if (fleets.every(({ config }) => config.bearer === "user-plane")) return undefined;
  const series = ["control-plane", "user-plane", ...(suspends ? ["suspend"] : [])].map((bearer) => ({
    name: bearer,
    mark: "dots" as const,
    points: fleets
      .filter(({ config }) => config.bearer === bearer)
      .map(({ name }) => ({ x: name, y: result.fleets[name]?.messagesPerReport || Number.NaN })),
  }));
  const y = { label: "S1AP and S11 messages (per report)" };
  return {
    heading: suspends ? "CIoT optimisations" : "Control Plane CIoT",
    charts: [{ title: "Signalling for a report", x: { label: "Fleet" }, y, series }],
  };
}

export function radioContention({ scenario, fleets }: Blueprint, outcome: RunOutcome): Section | undefined {
  if (!hasContention(scenario)) return undefined;
  const { series } = outcome;
  const preambles = ["answered", "collided", "undetected", "unanswered"].map(
    (name): Series => ({
      name,
      mark: "step",
      points: rate(series, paging.RACH_PREAMBLES, { outcome: name }),
    }),
  );
  const attempts: Chart = {
    title: "Preambles in one random access",
    note: "Attaches are left out.",
    x: { label: "Preambles sent (count)" },
    y: { label: "Accesses with at most so many (%)" },
    series: fleets.map(({ name }) => ({ name, mark: "joined-dots", points: preambleCounts(outcome, name) })),
  };
  return {
    heading: "Radio",
    charts: [
      overTime("Random access", "Preambles (per s)", preambles),
      overTime("Paging channel", "Records (per s)", ratesByLabels(series, paging.PAGING_RECORDS)),
      attempts,
    ],
  };
}

export function mmeCapacity(_: Blueprint, { result }: RunOutcome): Section {
  const steps = result.core.mme.capacity.map(({ time, capacity }) => ({ x: time, y: capacity }));
  const points = steps.length > 1 ? [...steps, { x: result.scenarioSeconds, y: steps.at(-1)?.y ?? 0 }] : [];
  const chart = overTime("Capacity", "Capacity (multiples of one MME)", [
    { name: "MME pool", mark: "step", points },
  ]);
  return { heading: "The MME pool", charts: [chart] };
}
