import type { FleetConfig } from "../fleet-schema.ts";
import { InputError } from "../input/input-error.ts";
import { readTable } from "../input/table-file.ts";
import { isOneDayInOrder } from "../input/trace-dates.ts";
import { type TraceOptions, traceFormat } from "../input/trace-format.ts";
import type { ScenarioSource } from "../scenario-source.ts";
import { indexLookup } from "./devices.ts";
import { readOptionsOf } from "./file-options.ts";
import { traceReports } from "./trace-reports.ts";
import { sortByTime, type TraceColumns } from "./trace-sort.ts";
import { refusePipe, surveyTrace, type TraceSurvey } from "./trace-survey.ts";
import type { FleetBlueprint, Roster } from "./types.ts";

/** For a whole scenario. At 14 bytes a row, its blueprint still fits one message of the control channel. */
export const MAX_UNSORTED_ROWS = 16_000_000;

/** A checked trace. One that is in order of time is streamed during the run; any other is held, sorted. */
export interface TracePlan {
  path: string;
  options: TraceOptions;
  origin: number;
  rows: number;
  /** For a row that gives no size. */
  usualBytes: number;
  sorted?: TraceColumns;
}

export type SurveyedTrace = TracePlan & TraceSurvey;

export function surveyedTrace(
  source: ScenarioSource,
  name: string,
  config: FleetConfig,
): SurveyedTrace | undefined {
  const { traffic, encoding } = config;
  if (traffic?.kind !== "trace") return undefined;
  const { columns, dateOrder, bytes: usualBytes } = traffic;
  const listsDevices = (config.devices ?? config.file ?? config.subscribers) !== undefined;
  return source.readFile(["fleets", name, "traffic", "file"], traffic.file, (path) => {
    refusePipe(path);
    // A scenario that lists its devices may have run in 0.1.0, which knew no sizes or dates, and must keep its results.
    const oneDevice = config.devices === 1;
    let options: TraceOptions = { encoding, columns, dateOrder, oneDevice, trustsSize: !listsDevices };
    if (
      listsDevices &&
      !columns &&
      !dateOrder &&
      isOneDayInOrder(readTable(path, traceFormat({ oneDevice }), options))
    ) {
      options = { encoding, oneDevice, columns: { date: false } };
      const fix = "to count from the first row, name the column of dates in traffic.columns.date";
      source.warnings.add(`${path}: has one date throughout, so its times count from midnight; ${fix}`);
    }
    const survey = surveyTrace(path, { ...options, ...readOptionsOf(source, name, config) });
    return { ...survey, path, options, usualBytes };
  });
}

/** Matches the trace's devices to the roster's, and sorts its rows if they need it. */
export function planTrace(
  source: ScenarioSource,
  name: string,
  survey: SurveyedTrace,
  roster: Roster,
  earlier: readonly FleetBlueprint[],
): TracePlan {
  const held = earlier.reduce((rows, { trace }) => rows + (trace?.sorted?.times.length ?? 0), 0);
  return source.readFile(["fleets", name, "traffic", "file"], survey.path, () =>
    checkedPlan(survey, roster, MAX_UNSORTED_ROWS - held),
  );
}

function checkedPlan(survey: SurveyedTrace, roster: Roster, room: number): TracePlan {
  const { path, options, origin, usualBytes, rows, firstOutOfOrder } = survey;
  const indexOf = indexLookup(roster);
  for (const [device, line] of survey.devices) {
    if (indexOf(device) !== undefined) continue;
    const known = roster.ids
      ? "its ids are in the fleet's file"
      : `its devices are 0 to ${roster.devices - 1}`;
    const fix = "without devices, file and subscribers, a fleet takes its devices from the trace";
    throw new InputError(`${path}:${line}: the fleet has no device "${device}"; ${known}; ${fix}`);
  }
  const plan = { path, options, origin, rows, usualBytes };
  if (firstOutOfOrder === undefined) return plan;
  if (rows > room) {
    const limit = `a scenario can sort ${MAX_UNSORTED_ROWS.toLocaleString("en")} rows in all`;
    const problem = `is out of order in a trace of ${rows.toLocaleString("en")} rows, and ${limit}`;
    throw new InputError(`${path}, line ${firstOutOfOrder}: ${problem}; sort the file by time`);
  }
  return { ...plan, sorted: sortByTime(readColumns(plan, roster)) };
}

/** The whole trace, in the order of its file. */
export function readColumns(plan: TracePlan, roster: Roster): TraceColumns {
  const { path, rows } = plan;
  const columns = {
    times: new Float64Array(rows),
    devices: new Uint32Array(rows),
    bytes: new Uint16Array(rows),
  };
  let count = 0;
  for (const row of traceReports(plan, roster)) {
    columns.times[count] = row.time;
    columns.devices[count] = row.device;
    columns.bytes[count++] = row.bytes;
  }
  if (count !== rows) throw new InputError(`${path}: changed while it was read; use a copy of it`);
  return columns;
}
