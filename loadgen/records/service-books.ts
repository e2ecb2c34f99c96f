// How a fleet was served in each second around the scenario's faults. Recovery is read from this.
import type { Span } from "../../proto/faults.ts";
import type { AbsenceRecord, Attempt, RecordReader, ReportRecord } from "./records.ts";
import { fellBack } from "./records.ts";

/** A device or a report that has waited for longer than this is overdue. */
const PATIENCE = 1;
/** So long before the first fault is looked at, and so long after each. */
export const HORIZON = { before: 3600, after: 86_400 };

/** `served` are the reports that arrived, and the attaches and updates. `overdue` is the change from the second before. */
export const COUNTS = ["attempts", "accepted", "served", "failures", "overdue"] as const;
export type Second = Record<(typeof COUNTS)[number], number>;
/** Only the seconds in which something happened, in any order. */
export type ServiceTally = [second: number, counts: Second][];

export const emptySecond = (): Second => ({ attempts: 0, accepted: 0, served: 0, failures: 0, overdue: 0 });

/** The scenario has asked for these, or they are counted as overdue. */
const NO_FAILURES = new Set(["accepted", "delivered", "sent", "left", "switched-off", "unfinished"]);

/** To the microsecond, as in the event files. */
const secondOf = (time: number) => Math.floor(Math.round(time * 1e6) / 1e6);

export class ServiceBooks implements RecordReader {
  private readonly seconds = new Map<number, Second>();
  private readonly first: number;
  private readonly last: number;

  constructor(faults: readonly Span[]) {
    this.first = Math.floor(Math.min(...faults.map(({ at }) => at))) - HORIZON.before - 1;
    this.last = Math.ceil(Math.max(...faults.map(({ until }) => until))) + HORIZON.after + 1;
  }

  report({ due, sent, ended, outcome }: ReportRecord): void {
    // The wait for a lost report is the testbed's, and not the device's.
    const end = outcome === "lost" ? (sent ?? ended) : ended;
    if (!NO_FAILURES.has(outcome)) this.add(secondOf(end), "failures");
    if (outcome === "delivered" || outcome === "sent") this.add(secondOf(end), "served");
    this.waited(due, end, outcome === "unfinished");
  }

  attempt(record: Attempt): void {
    const { purpose, start, end, outcome, refusedBy } = record;
    // The service request that follows stands for both.
    if (fellBack(record)) return;
    // A device that is barred sends nothing.
    if (purpose === "final" || refusedBy === "barring") return;
    this.add(secondOf(start), "attempts");
    if (outcome === "accepted") this.add(secondOf(start), "accepted");
    else if (!NO_FAILURES.has(outcome)) this.add(secondOf(end), "failures");
    if (outcome === "accepted" && (purpose === "attach" || purpose === "update"))
      this.add(secondOf(end), "served");
  }

  absence({ start, end, isOpen }: AbsenceRecord): void {
    this.waited(start, end, isOpen);
  }

  tally(): ServiceTally {
    return [...this.seconds];
  }

  private waited(from: number, to: number, isOpen: boolean): void {
    if (to - from <= PATIENCE + 1e-6) return;
    this.add(secondOf(from + PATIENCE), "overdue");
    if (!isOpen) this.add(secondOf(to) + 1, "overdue", -1);
  }

  /** What lies beyond the horizons goes into the second at the edge, so memory does not grow with the run. */
  private add(time: number, count: keyof Second, amount = 1): void {
    const second = Math.min(this.last, Math.max(this.first, time));
    const counts = this.seconds.get(second) ?? emptySecond();
    counts[count] += amount;
    this.seconds.set(second, counts);
  }
}
