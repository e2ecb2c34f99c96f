import { lowerBoundOf, planAfresh } from "./best/best.ts";
import { replan } from "./best/replan.ts";
import { settle } from "./best/squeeze.ts";
import { checkPlan } from "./check.ts";
import { DEFAULT_TIME_LIMIT, type ExactSolution, prove } from "./exact/exact.ts";
import { type Job, toJobs, toMicroseconds } from "./jobs.ts";
import { hda } from "./paper/hda.ts";
import { hia } from "./paper/hia.ts";
import { Homes, type Inheritance } from "./previous.ts";
import {
  type Assignment,
  type Device,
  METHODS,
  type Plan,
  PlanningError,
  type PlanOptions,
} from "./types.ts";

/** Thirty years: sums of a few such times, in microseconds, are still exact. */
const LONGEST_SECONDS = 1e9;

function validateRequest(devices: readonly Device[], options: PlanOptions): void {
  const problem = problemInOptions(options) ?? problemInFleet(devices);
  if (problem) throw new PlanningError(problem);
}

function problemInOptions({ method, maxShift, maxChanges, timeLimit, previous }: PlanOptions) {
  if (!METHODS.includes(method)) return `the method must be one of ${METHODS.join(", ")}`;
  if (!(maxShift >= 0 && Number.isFinite(maxShift))) return "the shift limit must be zero or more";
  if (timeLimit !== undefined && !(timeLimit > 0)) return "the time limit must be more than zero";
  if (maxChanges === undefined) return undefined;
  if (!(Number.isInteger(maxChanges) && maxChanges >= 0)) return "the cap on changes must be a whole number";
  if (method === "hia") return "hia cannot cap its changes; use best or exact";
  return previous ? undefined : "a cap on changes needs a previous plan";
}

function problemInFleet(devices: readonly Device[]) {
  const seen = new Set<string>();
  for (const { id, period, start, duration } of devices) {
    const name = () => `device ${JSON.stringify(id)}`;
    if (seen.has(id)) return `${name()} appears twice`;
    seen.add(id);
    if (![period, start, duration].every((time) => Math.abs(time) <= LONGEST_SECONDS)) {
      return `${name()}: period, start and duration must be numbers of at most ${LONGEST_SECONDS} s`;
    }
    if (toMicroseconds(duration) < 1) return `${name()}: the duration must be at least a microsecond`;
    if (duration > period) return `${name()}: the duration is longer than the period`;
  }
  return undefined;
}

/**
 * Groups devices onto the fewest bearers, and has the result checked. Times are seconds, to the
 * microsecond. The same input gives the same plan, unless `exact` reaches its time limit.
 * Throws PlanningError if the request is at fault.
 */
export async function planFleet(devices: readonly Device[], options: PlanOptions): Promise<Plan> {
  validateRequest(devices, options);
  const { method, maxShift, previous, maxChanges } = options;
  const homes = new Homes(devices, previous);
  const wrap = method !== "hia" || (options.wrap ?? true);
  const { jobs, slotMicroseconds } = toJobs(devices, maxShift, (id) => homes.positionOf(id), wrap);
  const solution = await solve(devices, jobs, homes.inherit(jobs, slotMicroseconds), options);

  const bearers = homes.numberBearers(solution.layout);
  const assignments = new Array<Assignment>(devices.length);
  const usualStart = (job: Job) => homes.usualStart(job, slotMicroseconds);
  for (const { number, windows } of bearers) {
    // The paper's shifts are left alone: HDA counts on the room that they make.
    for (const { job, at } of method === "hia" ? windows : settle(windows, usualStart)) {
      const shiftSeconds = ((at - job.start) * slotMicroseconds) / 1e6;
      assignments[job.index] = { id: devices[job.index]?.id ?? "", bearer: number, shiftSeconds };
    }
  }
  const changed = assignments.filter(
    ({ id, bearer }) => (homes.bearerBefore(id) ?? bearer) !== bearer,
  ).length;
  if (maxChanges !== undefined && changed > maxChanges) {
    throw new PlanningError(
      `found no plan with at most ${maxChanges} changes: devices no longer fit their previous bearers; allow ${changed}`,
    );
  }

  const plan: Plan = {
    version: 1,
    method,
    maxShiftSeconds: maxShift,
    devices: devices.length,
    bearers: bearers.length,
    lowerBound: solution.lowerBound,
    optimal: bearers.length === solution.lowerBound,
    savingPercent: Math.round((1e4 * (devices.length - bearers.length)) / Math.max(1, devices.length)) / 100,
    changed,
    ...(previous && { changesOptimal: changed === 0 || solution.changesOptimal === true }),
    ...(solution.stopped && { stopped: solution.stopped }),
    assignments,
  };
  const faults = checkPlan(devices, plan, options);
  if (faults.length > 0) throw new Error(`the planner made a faulty plan: ${faults.slice(0, 5).join("; ")}`);
  return plan;
}

async function solve(
  devices: readonly Device[],
  jobs: readonly Job[],
  inheritance: Inheritance,
  options: PlanOptions,
): Promise<ExactSolution> {
  const { method, onProgress, smartRemoval = true, bound = true } = options;
  const { maxChanges = Number.POSITIVE_INFINITY, timeLimit = DEFAULT_TIME_LIMIT } = options;
  const homes = inheritance.layout.length;
  if (method === "hia") {
    const layout = homes > 0 ? hda(inheritance, smartRemoval, onProgress) : hia(jobs, onProgress);
    // The bound is for all plans, whether or not this one wraps.
    const lowerBound = bound ? await lowerBoundOf(toJobs(devices, options.maxShift).jobs, onProgress) : 0;
    return { layout, lowerBound };
  }
  const best = await (homes > 0
    ? replan(jobs, inheritance, maxChanges, onProgress)
    : planAfresh(jobs, onProgress));
  return method === "exact" ? prove(jobs, best, { homes, maxChanges, timeLimit }, onProgress) : best;
}
