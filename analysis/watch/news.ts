// What a run tells a watch page, in its own process or over the feed. It is plain data.
import { expectedEnd } from "../../scenario/blueprint/timing.ts";
import type { Blueprint } from "../../scenario/blueprint/types.ts";
import { figureOf } from "../../testbed/results/figures.ts";
import { higherOf } from "../../testbed/run/core-peaks.ts";
import type { Progress } from "../../testbed/run/monitor.ts";
import type { Chart, Page, Section } from "../report/content.ts";
import { marksOf } from "../report/fault-sections.ts";

export const FEED_PATH = "/watch/feed";

/** One of `expect`, with what the table of figures says of its key. */
export interface WatchedBound {
  key: string;
  wanted: string;
  label: string;
  unit?: string | undefined;
  fleet?: string | undefined;
}

/** What is being run. A core that serves others' devices has no fleets. */
export interface Subject {
  name: string;
  /** Such as the mode and the seed. */
  details: string;
  fleets: { name: string; devices: number }[];
  expectedEnd?: number | undefined;
  maxTunnels?: number | undefined;
  otherCore?: Blueprint["otherCore"];
  bounds?: WatchedBound[];
  /** The faults, as the scenario plans them. */
  marks?: Chart["marks"];
  /** Its readings come as the virtual clock goes, and so may be far apart. */
  simulated?: boolean;
  /** Where the command makes a known number of runs. */
  runs?: { finished: number; all: number } | undefined;
  /** What comes first on the page. */
  sections?: Section[] | undefined;
  /** What went wrong in the command's earlier runs, or is wrong with a served core. */
  alerts?: string[];
}

export interface Reading extends Progress {
  /** By the teller's own clock. */
  wallSeconds: number;
}

export type News =
  /** Without a reading, a run has yet to begin or cannot be followed. */
  | { subject: Subject; reading?: Reading }
  | { report: Page }
  | { failure: string }
  /** The end of what has no result, with any alerts. */
  | { stopped: string[] };

/** A reading that is left out passes its peaks on to the next. */
export function withPeaksOf<One extends Progress>(skipped: Progress | undefined, next: One): One {
  return skipped?.highest ? { ...next, highest: higherOf(skipped.highest, next.highest) } : next;
}

export function subjectOf(blueprint: Blueprint, details: string): Subject {
  const names = blueprint.fleets.map(({ name }) => name);
  const bounds = Object.entries(blueprint.scenario.expect ?? {}).map(([key, wanted]) => {
    const { label = key, unit, fleet } = figureOf(key, names) ?? {};
    return { key, wanted, label, unit, fleet };
  });
  return {
    bounds,
    marks: marksOf(blueprint.scenario.faults),
    name: blueprint.name,
    details,
    fleets: blueprint.fleets.map(({ name, devices }) => ({ name, devices })),
    expectedEnd: expectedEnd(blueprint),
    maxTunnels: blueprint.scenario.core.maxTunnels,
    otherCore: blueprint.otherCore,
  };
}
