// What the watch page says while a run goes on.

import { PROCEDURE_DURATION, PROCEDURES } from "../../runtime/metrics/core-metrics.ts";
import * as load from "../../runtime/metrics/loadgen-metrics.ts";
import { total, totalBy } from "../../runtime/metrics/samples.ts";
import { deviceCount } from "../../scenario/blueprint/devices.ts";
import { formatTime } from "../output/text.ts";
import { type Chart, type Point, type Section, type Series, TIME_AXIS } from "../report/content.ts";
import { withMarks } from "../report/fault-sections.ts";
import { lastSeen } from "../report/last-seen.ts";
import { byFleet, coreCharts } from "../report/run-sections.ts";
import { overTime, rate, ratesByLabels } from "../report/time-series.ts";
import type { View } from "./history.ts";
import { liveBounds } from "./live-bounds.ts";
import { ATTACHES, liveFleets, liveHeadlines, liveNetwork, REJECTED } from "./live-figures.ts";
import type { Subject } from "./news.ts";
import { percentileOverTime } from "./percentiles.ts";
import type { WatchedPage } from "./watched.ts";

export const barePage = (title: string, subtitle: string): WatchedPage => ({
  title,
  subtitle,
  alerts: [],
  headlines: [],
  sections: [],
});

/** The part of all the command's runs that is behind it, when `done` is that of the present one. */
const progressOf = ({ runs }: Subject, done: number) =>
  ((runs?.finished ?? 0) + Math.min(1, done)) / (runs?.all ?? 1);

/** Before a run's first reading. Simulations that go on side by side give none. */
export function waitingPage(subject: Subject): WatchedPage {
  const { name, details, simulated, runs, alerts = [] } = subject;
  const state = simulated && (runs?.all ?? 1) > 1 ? "Running" : "Starting";
  const page = barePage(name, `${state} (${details}).`);
  return { ...page, state: "unsteady", progress: progressOf(subject, 0), alerts };
}

export function livePage(subject: Subject, view: View): WatchedPage {
  const { name, details, fleets, expectedEnd, maxTunnels, otherCore } = subject;
  const { now, series } = view;
  const devices = deviceCount(fleets);
  const done = expectedEnd ? now.time / expectedEnd : total(now.samples, load.DEVICES_ATTACHED) / devices;
  const end =
    expectedEnd && now.time < expectedEnd && !now.last ? ` of about ${formatTime(expectedEnd)}` : "";
  const ours = fleets.length > 0;
  const bounds = liveBounds(subject, view);
  const { violations = [] } = now;
  const marks = (subject.marks ?? [])
    .filter(({ x }) => x <= now.time)
    .map((mark) => ({ ...mark, until: Math.min(mark.until ?? mark.x, now.time) }));
  return {
    title: name,
    subtitle: `${now.last ? "Finishing" : "Running"} (${details}): at ${formatTime(now.time)}${end}.`,
    state: subject.simulated || now.last ? "unsteady" : "steady",
    progress: ours ? progressOf(subject, now.last ? 1 : done) : undefined,
    alerts: [...violations.map((text) => `This run is already invalid: ${text}.`), ...(subject.alerts ?? [])],
    headlines: [
      ...liveHeadlines(subject, view),
      ...(violations.length > 0 ? [{ value: "INVALID", label: "by the audit, already", bad: true }] : []),
      ...bounds.headlines,
    ],
    sections: withMarks(marks, [
      ...(subject.sections ?? []),
      ...bounds.sections,
      { heading: "Load and latency", charts: ours ? fleetCharts(subject, view) : procedureCharts(view) },
      ...(otherCore ? [] : [{ heading: "Nodes and messages", network: liveNetwork(view) }]),
      ours ? refusals(view) : coreRejects(view),
      ...(ours ? [{ heading: "Fleets", table: liveFleets(subject, view) }] : []),
      ...(otherCore ? [] : [{ heading: "Core", charts: coreCharts(series, maxTunnels) }]),
    ]),
  };
}

const step = (name: string, points: Point[]): Series => ({ name, mark: "step", points });

/** Until there are reports, the latency to show is that of the attaches. */
function fleetCharts(subject: Subject, view: View): Chart[] {
  const rates = (metric: typeof load.DEVICES_ATTACHED) =>
    byFleet(subject, (fleet) => rate(view.series, metric, { fleet })).map(({ name, points }) =>
      step(name, points),
    );
  const reports = total(view.now.samples, load.REPORT_LATENCY) > 0;
  const seen = lastSeen(subject);
  const attaches = subject.otherCore ? load.DEVICE_PROCEDURE_DURATION : PROCEDURE_DURATION;
  return [
    overTime("Attaches", "Devices (per s)", rates(load.DEVICES_ATTACHED)),
    overTime(`Reports ${seen.as}`, "Reports (per s)", rates(seen.metric)),
    reports ? latencyChart("Latency of reports", view, load.REPORT_LATENCY) : attachTimes(view, attaches),
  ];
}

function procedureCharts(view: View): Chart[] {
  const { now, series } = view;
  const { outcome } = ATTACHES;
  const accepted = Object.keys(totalBy(now.samples, PROCEDURES, "procedure", { outcome })).map((procedure) =>
    step(procedure, rate(series, PROCEDURES, { procedure, outcome })),
  );
  return [overTime("Accepted procedures", "Procedures (per s)", accepted), attachTimes(view)];
}

function refusals({ series }: View): Section {
  const turnedAway = ratesByLabels(series, load.TURNED_AWAY);
  const failed = ratesByLabels(series, load.REPORTS_FAILED);
  return {
    heading: "Refusals and failures",
    paragraphs: [
      ...(turnedAway.length === 0 ? ["No attempt has been turned away."] : []),
      ...(failed.length === 0 ? ["No report has failed."] : []),
    ],
    charts: [
      overTime("Attempts turned away, by who and why", "Attempts (per s)", turnedAway),
      overTime(
        "Accesses that failed in the cell, by cause",
        "Accesses (per s)",
        ratesByLabels(series, load.ACCESS_FAILURES),
      ),
      overTime("Reports given up, by cause", "Reports (per s)", failed),
    ],
  };
}

function coreRejects({ now, series }: View): Section {
  const rejects = Object.keys(totalBy(now.samples, PROCEDURES, "cause", REJECTED)).map((cause) =>
    step(cause, rate(series, PROCEDURES, { ...REJECTED, cause })),
  );
  return { heading: "Rejects", charts: [overTime("Rejects by cause", "Rejects (per s)", rejects)] };
}

const attachTimes = (view: View, metric = PROCEDURE_DURATION) =>
  latencyChart("Latency of attaches", view, metric, { procedure: "attach" });

function latencyChart(
  title: string,
  { series }: View,
  metric: typeof PROCEDURE_DURATION,
  labels = {},
): Chart {
  const lines = [50, 99].map((percent): Series => {
    // JSON has no NaN.
    const points = percentileOverTime(percent / 100, series, metric, labels).filter(({ y }) => y >= 0);
    return { name: `p${percent}, estimated`, mark: points.length > 1 ? "line" : "dots", points };
  });
  const seconds = lines.flatMap(({ points }) => points.map(({ y }) => y));
  return {
    title,
    x: { ...TIME_AXIS, domain: [0, series.at(-1)?.time || 1] },
    y: { label: "Latency (s)", log: Math.max(...seconds) > 30 * Math.min(...seconds) },
    series: lines,
  };
}
