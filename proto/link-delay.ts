import type { LinkSettings } from "./control.ts";

/** A reordered datagram is held back for up to this many seconds. */
export const REORDERING_DELAY = 0.05;

const OF_REPORTS = ["S1-MME", "S1-U", "S11", "S11-U", "S5-U", "SGi", "T6a", "T8"];

/** The longest that one hop can take. */
export function longestHop(links: Omit<LinkSettings, "delay"> & { delay?: number | undefined }): number {
  const { delay = 0, delays = {}, jitter, reordering, faults = [] } = links;
  // No report crosses the link of a controller.
  const { controller: _, ...onPath } = delays;
  const longest = Math.max(delay, ...Object.values(onPath).map((own) => own ?? 0));
  const ofFaults = faults
    .filter(({ interfaces }) => interfaces.some((name) => OF_REPORTS.includes(name)))
    .reduce((sum, fault) => sum + fault.delay, 0);
  return longest + ofFaults + jitter + (reordering > 0 ? REORDERING_DELAY : 0);
}
