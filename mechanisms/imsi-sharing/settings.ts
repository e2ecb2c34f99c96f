import {
  duration,
  type FleetDraft,
  formatDuration,
  oneOf,
  positiveDuration,
  type Roster,
  section,
  wholeNumber,
  z,
} from "epclab/mechanism";

import { prepareSharing } from "../shared-imsi/prepare.ts";
import { BACKOFFS, type SlotPolicy, slotsPerCycle } from "./slot-policy.ts";

export const SETTINGS = section({
  kind: z.literal("slots"),
  devicesPerImsi: wholeNumber(1).describe(
    "The number of devices that share one IMSI, at most the number of slots in a cycle. A larger " +
      "fleet takes several IMSIs.",
  ),
  slot: positiveDuration.describe("The length of a device's slot, during which the HSS accepts its attach."),
  guard: duration.describe("The guard time between the end of one slot and the start of the next."),
  cycle: positiveDuration
    .optional()
    .describe("The time from a device's slot to its next. The default is `traffic.period`."),
  backoff: oneOf(...BACKOFFS)
    .default("adaptive")
    .describe(
      "How long a rejected device waits. `uniform` waits up to `maxBackoff`, `exponential` up to 30, " +
        "60, 120 and then 240 s, `adaptive` up to a time that grows with the IMSI's attach requests, and " +
        "`next-slot` until the next vacant slot.",
    ),
  maxBackoff: positiveDuration.default(60).describe("The longest wait with `backoff: uniform`."),
}).describe(
  "IMSI sharing, without which each device has an IMSI of its own. With `kind: slots`, the devices " +
    "on an IMSI take turns in fixed time slots.",
);

type Draft = FleetDraft<z.output<typeof SETTINGS>>;

export function prepareFleet(draft: Draft): SlotPolicy {
  const { fleet, settings } = draft;
  prepareSharing(draft);
  const policy = checkedPolicy(draft);
  checkForOverlaps(draft);
  shareImsis(fleet, settings.devicesPerImsi);
  fleet.registers = true;
  fleet.s1Extension = "an attach that says whether the device owns its slot";
  fleet.periodicUpdate = policy.cycle;
  fleet.settlingTime = policy.cycle;
  fleet.lagTolerance = policy.slot + policy.guard;
  return policy;
}

function checkedPolicy({
  settings,
  fleet: {
    config: { traffic },
  },
  problem,
}: Draft): SlotPolicy {
  const period = traffic && "period" in traffic ? traffic.period : undefined;
  const { slot, guard, backoff, maxBackoff, cycle = period } = settings;
  if (String(traffic?.kind) === "planned")
    throw problem(["sharing", "kind"], "must be planned with planned traffic");
  if (cycle === undefined) throw problem(["sharing", "cycle"], "is needed when the traffic has no period");
  if (traffic?.kind === "triggered" && cycle !== period)
    throw problem(["sharing", "cycle"], "must equal traffic.period with triggered traffic");
  const policy = { cycle, slot, guard, backoff, maxBackoff };
  const slots = slotsPerCycle(policy);
  if (settings.devicesPerImsi <= slots) return policy;
  const room = `a cycle of ${formatDuration(cycle)} holds ${slots} slots of ${formatDuration(slot + guard)}, guard included`;
  throw problem(["sharing", "devicesPerImsi"], `can be at most ${slots}: ${room}`);
}

/** A run that may have them is allowed, so that what goes wrong can be studied. */
function checkForOverlaps({ settings: { slot, guard }, fleet, warn, problem }: Draft): void {
  const { inactivity, psm, bearer, releaseAssistance, rat } = fleet.config;
  const { turn } = fleet.onAir;
  const awake =
    turn +
    (bearer === "control-plane" && releaseAssistance !== false ? 0 : inactivity) +
    (psm?.activeTime ?? 0);
  const shown = formatDuration(awake, 3);
  if (turn > 0 && awake >= slot + guard)
    throw problem(
      ["sharing", "guard"],
      `must be longer than the ${shown} for which a device of the worst coverage class stays awake on ${rat}`,
    );
  if (awake >= guard)
    warn(
      ["sharing", "guard"],
      `is no longer than the ${shown} for which a device stays awake: expect overlaps`,
    );
}

/** Fills one IMSI after another. A device that joins takes the place of one that has left by then. */
function shareImsis(roster: Roster, devicesPerImsi: number): void {
  const subscriberOf: number[] = [];
  let places = 0;
  let replaced = 0;
  for (let device = 0; device < roster.devices; device++) {
    const replaces =
      (roster.leavesAt.get(replaced) ?? Number.POSITIVE_INFINITY) <= (roster.joinsAt.get(device) ?? -1);
    subscriberOf.push(replaces ? (subscriberOf[replaced++] ?? 0) : Math.floor(places++ / devicesPerImsi));
  }
  roster.subscriberOf = subscriberOf;
  roster.subscribers = Math.ceil(places / devicesPerImsi);
}
