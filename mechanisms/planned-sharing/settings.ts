import { duration, type FleetDraft, oneOf, section, z } from "epclab/mechanism";
import { prepareSharing } from "../shared-imsi/prepare.ts";
import { METHODS } from "./planner/types.ts";
import { plannedRoster } from "./roster.ts";
import { type Timetable, USABLE_PART_OF_WINDOW } from "./stints.ts";

export const SETTINGS = section({
  kind: z.literal("planned"),
  maxShift: duration.default(180).describe("The most that the planner may move a report, earlier or later."),
  method: oneOf(...METHODS)
    .default("best")
    .describe(
      "The planner's method. `best` uses a linear program and local search, `hia` is the paper's " +
        "heuristic, and `exact` solves an integer program.",
    ),
}).describe(
  "With `kind: planned`, a planner shifts the devices' reports so that they fit on as few IMSIs as " +
    "it can find.",
);

export type Settings = z.output<typeof SETTINGS>;

/** Planned traffic without `sharing` is the baseline. */
export async function prepareFleet(draft: FleetDraft<Settings | undefined>): Promise<Timetable> {
  const { fleet, settings } = draft;
  if (settings) prepareSharing(draft);
  check(draft);
  const { stints, ...roster } = await plannedRoster(draft);
  Object.assign(fleet, roster);
  fleet.subscriberOf = stints.map(([first], device) => first?.subscriber ?? device);
  fleet.laterSubscribersOf = stints.map((own) => own.slice(1).map(({ subscriber }) => subscriber));
  const windows = stints.flat();
  fleet.ownCycle = windows.reduce((longest, { period }) => Math.max(longest, period), 0);
  fleet.periods = stints.map(([first]) => first?.period ?? fleet.ownCycle);
  if (settings) {
    const shortest = windows.reduce(
      (least, window) => Math.min(least, window.duration),
      Number.POSITIVE_INFINITY,
    );
    fleet.lagTolerance = shortest * (1 - USABLE_PART_OF_WINDOW);
    fleet.periodicUpdate = fleet.ownCycle;
    // Each turn sets it.
    fleet.airtime = 0;
  }
  return { stints, leavesAt: roster.leavesAt, shared: settings !== undefined };
}

function check({ fleet: { config }, problem }: FleetDraft): void {
  if (String(config.traffic?.kind) !== "planned") throw problem(["sharing"], "needs traffic of kind planned");
  if (!config.file) throw problem(["traffic"], "of kind planned needs the fleet's file");
  const wrong = config.changes.findIndex(({ file, leave, join }) => !file || leave + join > 0);
  if (wrong >= 0) throw problem(["changes", wrong], "takes only at and file with planned traffic");
}
