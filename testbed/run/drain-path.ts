import type { Way } from "../../proto/control.ts";
import { longestHop } from "../../proto/link-delay.ts";
import type { Procedure } from "../../runtime/procedure.ts";
import { all } from "../../runtime/procedure.ts";
import { linkSettings } from "../../scenario/blueprint/records.ts";
import { needsScef } from "../../scenario/cross-checks.ts";
import type { Testbed } from "./testbed.ts";
import { SIM_LINK_DELAY } from "./testbed.ts";

/** A generator has two queues, the device's and the cell's. */
const PATHS = {
  uplink: ["loadgen", "loadgen", "mme", "sgw", "pgw", "scef", "mtc-server"],
  downlink: ["scef", "pgw", "sgw", "mme", "loadgen", "loadgen"],
} as const;

/** Follows the packets that are under way through each node's queue, and then tells the generator that asked. */
export function* drainPath(testbed: Testbed, worker: number, way: Way): Procedure {
  const { blueprint, clock, cluster } = testbed;
  const { core } = blueprint.scenario;
  const generator = cluster.generators[worker]?.handle;
  if (!generator) return;
  // The generator's own time-out covers the links, unless a packet has waited in a queue meanwhile.
  const hop = core.processing ? longestHop(linkSettings(blueprint)) + clock.guard(SIM_LINK_DELAY) : 0;
  for (const role of PATHS[way]) {
    if (testbed.isOver) return;
    const members = testbed.members.filter(({ node }) => node.info.role === role);
    if (role === "scef" && !needsScef(blueprint.scenario)) continue;
    if (role === "loadgen") yield* generator.call("drain");
    else yield* all(members.map((member) => testbed.call(member, "drain")));
    if (hop > 0) yield* clock.sleep(hop);
  }
  generator.tell("drained", way);
}
