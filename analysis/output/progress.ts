import * as load from "../../runtime/metrics/loadgen-metrics.ts";
import { total } from "../../runtime/metrics/samples.ts";
import { deviceCount } from "../../scenario/blueprint/devices.ts";
import { expectedEnd } from "../../scenario/blueprint/timing.ts";
import type { Blueprint } from "../../scenario/blueprint/types.ts";
import { formatDuration } from "../../scenario/input/duration.ts";
import type { Progress } from "../../testbed/run/monitor.ts";
import { lastSeen } from "../report/last-seen.ts";
import { formatCount, printable } from "./text.ts";

/** A terminal's line is redrawn; a log gets a new one, less often. */
const MILLISECONDS_BETWEEN_LINES = { terminal: 200, log: 5000 };

/** One line on stderr that says how far the work has come. */
export class ProgressLine {
  private startedAt = performance.now();
  private shownAt = process.stderr.isTTY ? Number.NEGATIVE_INFINITY : performance.now();

  restart(): void {
    this.startedAt = performance.now();
  }

  /** `done` is the part of the work that is behind us, where that is known. */
  show(text: () => string, done?: number): void {
    const { isTTY, columns } = process.stderr;
    const now = performance.now();
    if (now - this.shownAt < MILLISECONDS_BETWEEN_LINES[isTTY ? "terminal" : "log"]) return;
    this.shownAt = now;
    const left =
      done && done < 1 ? Math.ceil((((now - this.startedAt) / 1000) * (1 - done)) / done) : undefined;
    const line = left === undefined ? text() : `${text()}  about ${formatDuration(left, 2)} left`;
    process.stderr.write(isTTY ? `\r\x1b[K${line.slice(0, (columns || 200) - 1)}` : `${line}\n`);
  }

  clear(): void {
    if (process.stderr.isTTY) process.stderr.write("\r\x1b[K");
  }
}

/** Follows so many runs, one after another. It says once for each, in a line that stays, why it is invalid. */
export function showSnapshots(
  line: ProgressLine,
  blueprint: Blueprint,
  runs = 1,
): (progress: Progress) => void {
  const end = expectedEnd(blueprint);
  const devices = deviceCount(blueprint.fleets);
  const seen = lastSeen(blueprint);
  let begun = false;
  let finished = 0;
  let warned = false;
  return ({ time, samples, violations = [], last }) => {
    if (!begun) line.restart();
    begun = true;
    if (last) {
      [finished, warned] = [finished + 1, false];
      return;
    }
    if (violations.length > 0 && !warned) {
      warned = true;
      line.clear();
      const run = runs > 1 ? `run ${finished + 1} of ${runs}` : "this run";
      console.error(printable(`warning: ${run} is already invalid: ${violations.join("; ")}`));
    }
    const count = (metric: typeof load.REPORTS_DUE) => total(samples, metric);
    const attached = count(load.DEVICES_ATTACHED);
    const text = () =>
      [
        ...(warned ? ["INVALID"] : []),
        ...(runs > 1 ? [`run ${finished + 1}/${runs}`] : []),
        `at ${formatDuration(Number(time.toFixed(1)))}`,
        `attached ${formatCount(attached)}/${formatCount(devices)}`,
        `${seen.as} ${formatCount(count(seen.metric))}`,
        `turned away ${formatCount(count(load.TURNED_AWAY))}`,
      ].join("  ");
    line.show(text, (finished + Math.min(1, end ? time / end : attached / devices)) / runs);
  };
}
