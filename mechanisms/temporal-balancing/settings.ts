import {
  type FleetDraft,
  formatDuration,
  oneOf,
  positiveDuration,
  type RunDraft,
  section,
  wholeNumber,
  type z,
} from "epclab/mechanism";
import type { Policy } from "./policy.ts";

const MAX_SLOTS = 100_000;

export const SETTINGS = section({
  slot: positiveDuration.describe("The length of each of the time slots over which the reports are spread."),
  latency: positiveDuration.describe(
    "The allowable latency. A device gives up a report that has not been admitted this long after it " +
      "fell due.",
  ),
  length: positiveDuration
    .optional()
    .describe(
      "How long a report holds its tunnel. By default it is one slot, or `traffic.airtime` if that is " +
        "longer.",
    ),
  selection: oneOf("equal", "greedy")
    .default("greedy")
    .describe(
      "The slot in which a device without a back-off timer first tries: the first slot with `greedy`, " +
        "and any slot with `equal`.",
    ),
  rejection: oneOf("prioritized", "first-come")
    .default("prioritized")
    .describe(
      "Which devices a full slot refuses. With `prioritized` a device owns a slot after its first " +
        "success and is never refused there, and with `first-come` the latest to arrive are refused.",
    ),
  timers: oneOf("first-attempt", "every-success")
    .default("first-attempt")
    .describe(
      "Which successes earn a device a timer for the next cycle under `rejection: first-come`: only a " +
        "success at the first attempt, or every success.",
    ),
  onReject: oneOf("retry", "next-cycle")
    .default("retry")
    .describe(
      "Whether a refused device tries again in the same cycle (`retry`) or waits for the next cycle " +
        "(`next-cycle`).",
    ),
  tunnels: wholeNumber(1)
    .optional()
    .describe(
      "The number of tunnels, out of `core.maxTunnels`, that belong to this fleet. By default balanced " +
        "fleets share the tunnels in proportion to their demand.",
    ),
}).describe(
  "Temporal load balancing, which spreads reports that fall due together over time slots. It needs " +
    "`core.maxTunnels`, and `periodic` traffic without a `spread`. By default it is off.",
);

export function prepareFleet(draft: FleetDraft<z.output<typeof SETTINGS>>): Policy {
  const { fleet } = draft;
  if (fleet.config.bearer === "suspend")
    throw draft.problem(
      ["bearer"],
      "cannot be suspend with balancing, whose back-off travels in the answer to a service request",
    );
  const policy = timing(draft);
  fleet.subscription.balancing = policy;
  fleet.s1Extension = "the extended back-off";
  fleet.delayTolerant = false;
  // A device has its tunnel for a slot, not for the length of the inactivity timer.
  fleet.releasesAtOnce = true;
  fleet.deadline = policy.slots * policy.slot;
  fleet.lagTolerance = policy.slot;
  return policy;
}

function timing({ settings: balancing, fleet, problem }: FleetDraft<z.output<typeof SETTINGS>>): Policy {
  const { traffic } = fleet.config;
  const refuse = (key: string[], message: string) => problem(["balancing", ...key], message);
  if (traffic?.kind !== "periodic" || traffic.spread > 0)
    throw refuse([], "needs periodic traffic without a spread");
  if (traffic.fromAttach)
    throw refuse([], "needs reports that fall due together, so traffic.start cannot be attach");
  const { slot, latency, length = Math.max(slot, traffic.airtime ?? 0) } = balancing;
  const slots = Math.floor(latency / slot + 1e-9);
  const slotsPerReport = Math.ceil(length / slot - 1e-9);
  if (slots < 1 || slots > MAX_SLOTS) throw refuse(["latency"], `must hold from 1 to ${MAX_SLOTS} slots`);
  if (slot < fleet.onAir.access) {
    const access = formatDuration(fleet.onAir.access, 3);
    throw refuse(
      ["slot"],
      `cannot be shorter than the ${access} that a device of the worst coverage class needs to reach the MME on ${fleet.config.rat}`,
    );
  }
  if (length < (traffic.airtime ?? 0)) throw refuse(["length"], "cannot be shorter than traffic.airtime");
  const span = (slots + slotsPerReport - 1) * slot;
  if (span > traffic.period + 1e-9) {
    throw refuse(
      ["latency"],
      `lets the last report end after ${formatDuration(span)}, which is beyond traffic.period`,
    );
  }
  return {
    firstCycle: traffic.start,
    cycle: traffic.period,
    slot,
    slots,
    slotsPerReport,
    tunnels: balancing.tunnels ?? 0,
    prioritized: balancing.rejection === "prioritized",
    timerOnEverySuccess: balancing.timers === "every-success",
    retryInCycle: balancing.onReject === "retry",
    selection: balancing.selection,
  };
}

/** As in the paper, fleets with different cycles get tunnels of their own. */
export function shareOutTunnels({ scenario, fleets, problem }: RunDraft<Policy>): undefined {
  if (fleets.length === 0) return;
  const { maxTunnels } = scenario.core;
  const path = ["core", "maxTunnels"];
  if (maxTunnels === undefined) throw problem(path, "is needed when a fleet has balancing");

  const sharing = fleets.filter(({ policy }) => policy.tunnels === 0);
  let tunnelsLeft = maxTunnels - fleets.reduce((sum, { policy }) => sum + policy.tunnels, 0);
  if (tunnelsLeft < sharing.length)
    throw problem(path, `must be at least ${maxTunnels - tunnelsLeft + sharing.length} for these fleets`);
  const demandOf = ({ fleet, policy }: (typeof fleets)[number]) =>
    (fleet.devices * policy.slotsPerReport) / policy.slots;
  let demandLeft = sharing.reduce((sum, entry) => sum + demandOf(entry), 0);
  sharing.forEach((entry, i) => {
    const fair = Math.round((tunnelsLeft * demandOf(entry)) / demandLeft);
    entry.policy.tunnels = Math.max(1, Math.min(fair, tunnelsLeft - (sharing.length - 1 - i)));
    tunnelsLeft -= entry.policy.tunnels;
    demandLeft -= demandOf(entry);
  });
}
