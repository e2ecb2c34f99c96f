import { InputError } from "../input/input-error.ts";
import { readTraceFile } from "../input/trace-file.ts";
import { indexLookup } from "./devices.ts";
import { MAX_UNSORTED_ROWS, readColumns, type TracePlan } from "./trace-plan.ts";
import type { Blueprint, Roster } from "./types.ts";

/** For load generators on other machines, which cannot stream a file of ours. Throws InputError. */
export function withTracesHeld(blueprint: Blueprint): Blueprint {
  const rows = blueprint.fleets.reduce((sum, { trace }) => sum + (trace?.rows ?? 0), 0);
  if (rows > MAX_UNSORTED_ROWS) {
    throw new InputError(
      `the cluster's load generators can be sent ${MAX_UNSORTED_ROWS.toLocaleString("en")} rows of traces, and this ` +
        `scenario has ${rows.toLocaleString("en")}; with --workers 2, generators on this machine stream them`,
    );
  }
  const fleets = blueprint.fleets.map((fleet) => {
    const { trace } = fleet;
    return trace && !trace.sorted
      ? { ...fleet, trace: { ...trace, sorted: readColumns(trace, fleet) } }
      : fleet;
  });
  return { ...blueprint, fleets };
}

/** The trace's reports in order of time, once it is planned: seconds after `traffic.start`, the device's index, and the size. */
export function* traceReports(plan: TracePlan, roster: Roster) {
  if (!plan.sorted) return yield* streamTrace(plan, roster);
  const { times, devices, bytes } = plan.sorted;
  for (let i = 0; i < times.length; i++)
    yield { time: times[i] ?? 0, device: devices[i] ?? 0, bytes: bytes[i] ?? 0 };
}

function* streamTrace({ path, options, origin, usualBytes }: TracePlan, roster: Roster) {
  const indexOf = indexLookup(roster);
  for (const row of readTraceFile(path, options)) {
    // A Unix time in a double is good to the microsecond; what lies below is noise.
    const time = origin === 0 ? row.time : Math.round((row.time - origin) * 1e6) / 1e6;
    yield { time, device: indexOf(row.device) ?? -1, bytes: row.bytes ?? usualBytes };
  }
}
