import { bearersUsed, type Job, kindsOf, type Layout, NO_HOME } from "../jobs.ts";
import { groupBy } from "../lists.ts";
import { withPatternLp } from "../patterns/solve-patterns.ts";
import { staff } from "../patterns/staff.ts";
import type { Progress } from "../types.ts";
import { gcd } from "../windows.ts";
import { roundUp, simpleBound } from "./bounds.ts";
import { EjectionSearch } from "./ejection-search.ts";
import { firstFit } from "./first-fit.ts";
import { closeBearers } from "./improve.ts";

/** Periods are compared in pairs, so a fleet with more is left in one piece. */
const MOST_PERIODS = 3000;

/**
 * Splits a fleet into parts that can never share a bearer, such as one-minute reports every 7 min and
 * every 24 h. Each part is a smaller and often more regular problem, and their bounds add up.
 */
function islandsOf(jobs: readonly Job[]): (readonly Job[])[] {
  let apart = [...groupBy(jobs, (job) => job.period)].map(([period, members]) => ({
    period,
    members,
    shortest: members.reduce((least, job) => Math.min(least, job.duration), period),
  }));
  if (apart.length > MOST_PERIODS) return [jobs];
  const islands: Job[][] = [];
  while (apart.length > 0) {
    const island = apart.splice(0, 1);
    for (const reached of island) {
      apart = apart.filter((other) => {
        const linked = reached.shortest + other.shortest <= gcd(reached.period, other.period);
        if (linked) island.push(other);
        return !linked;
      });
    }
    islands.push(island.flatMap(({ members }) => members));
  }
  return islands;
}

export interface Solution {
  readonly layout: Layout;
  readonly lowerBound: number;
}

/** Comparisons for one stage of the work on a fleet: about a second's worth at 500 devices. */
export const effortFor = (devices: number): number => 2e6 * Math.sqrt(Math.min(devices, 2000));

/** The fewest bearers that we can find, with no regard to a previous plan. */
export const planAfresh = (jobs: readonly Job[], progress?: Progress) => solve(jobs, true, progress);

/** The bound that `planAfresh` would give, without the work of meeting it. */
export async function lowerBoundOf(jobs: readonly Job[], progress?: Progress): Promise<number> {
  return (await solve(jobs, false, progress)).lowerBound;
}

async function solve(fleet: readonly Job[], wantPlan: boolean, progress?: Progress): Promise<Solution> {
  const originals = new Map(fleet.map((job) => [job.index, job]));
  const layouts: Layout[] = [];
  let total = 0;
  for (const island of islandsOf(fleet.map((job) => ({ ...job, home: NO_HOME })))) {
    const effort = (effortFor(fleet.length) * island.length) / fleet.length;
    const { layout, lowerBound } = await solveIsland(island, wantPlan, effort, progress);
    layouts.push(layout);
    total += lowerBound;
  }
  const layout = layouts
    .flat()
    .filter((bearer) => bearer.length > 0)
    .map((bearer) => bearer.map(({ job, at }) => ({ job: originals.get(job.index) ?? job, at })));
  return { layout, lowerBound: total };
}

async function solveIsland(jobs: readonly Job[], wantPlan: boolean, effort: number, progress?: Progress) {
  progress?.(`packing ${jobs.length} devices`);
  const kinds = kindsOf(jobs);
  let layout: Layout = firstFit(jobs);
  let lowerBound = simpleBound(kinds);
  let searchEffort = 3 * effort;
  if (layout.length > lowerBound) {
    await withPatternLp({ kinds, known: layout, effort: 2 * effort, progress }, ({ bound, round }) => {
      lowerBound = Math.max(lowerBound, roundUp(bound));
      const rounded = wantPlan && layout.length > lowerBound ? staff(round(), jobs) : layout;
      if (bearersUsed(rounded) < layout.length) layout = rounded;
      searchEffort = effort;
    });
  }
  const search = new EjectionSearch(layout);
  if (wantPlan) closeBearers(search, { bearers: lowerBound, effort: searchEffort, progress });
  return { layout: search.layout, lowerBound };
}
