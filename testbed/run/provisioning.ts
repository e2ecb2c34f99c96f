import type { Pending, Procedure } from "../../runtime/procedure.ts";
import { fleetRecord, profileRecord, subscriberRecord } from "../../scenario/blueprint/records.ts";
import type { Testbed } from "./testbed.ts";

export const SUBSCRIBERS_PER_BATCH = 2000;

/** One batch is made while the HSS stores the one before. */
export function* provisionHss(testbed: Testbed): Procedure {
  const hss = testbed.member("hss");
  let previous: Pending<unknown> | undefined;
  for (const fleet of testbed.blueprint.fleets) {
    const profile = profileRecord(fleet);
    if (!fleet.subscriberRows) {
      const { imsi, amf, qci, profileId } = subscriberRecord(fleet, 0);
      const range = {
        prefix: imsi.slice(0, -9),
        first: fleet.firstSubscriber,
        count: fleet.subscribers,
        amf,
        qci,
        profileId,
      };
      yield* testbed.call(hss, "provisionRange", { profile, range });
      continue;
    }
    for (let first = 0; first < fleet.subscribers; first += SUBSCRIBERS_PER_BATCH) {
      const length = Math.min(SUBSCRIBERS_PER_BATCH, fleet.subscribers - first);
      const subscribers = Array.from({ length }, (_, i) => subscriberRecord(fleet, first + i));
      const stored = testbed.call(hss, "provisionSubscribers", { profile, subscribers });
      if (previous) yield* previous;
      previous = stored;
    }
  }
  if (previous) yield* previous;
}

/** The calls are all made at once, so they can travel with others. */
export function provisionServer(testbed: Testbed): Pending<unknown>[] {
  const server = testbed.member("mtc-server");
  return testbed.blueprint.fleets.map((fleet) => testbed.call(server, "provisionFleet", fleetRecord(fleet)));
}
