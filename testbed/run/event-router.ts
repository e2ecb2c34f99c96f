import type { NodeEvent, Poll, ReportEvent, Way } from "../../proto/control.ts";
import type { EventRows } from "../../proto/events.ts";
import { longestHop } from "../../proto/link-delay.ts";
import { PluginError } from "../../runtime/plugin-error.ts";
import { all, type Procedure, spawn } from "../../runtime/procedure.ts";
import { cellOf, fleetOfDevice } from "../../scenario/blueprint/devices.ts";
import { linkSettings } from "../../scenario/blueprint/records.ts";
import { needsScef } from "../../scenario/cross-checks.ts";
import { type RunOptions, SIM_LINK_DELAY, type Testbed } from "./testbed.ts";

/** A generator has two queues, the device's and the cell's. */
const PATHS = {
  uplink: ["loadgen", "loadgen", "mme", "sgw", "pgw", "scef", "mtc-server"],
  downlink: ["scef", "pgw", "sgw", "mme", "loadgen", "loadgen"],
} as const;

/** Follows the packets that are under way through each node's queue, and then tells the generator that asked. */
function* drainPath(testbed: Testbed, worker: number, way: Way): Procedure {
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

export interface EventObserver {
  /** Gets the records, if the blueprint has `events`. */
  onEvents?: ((batch: EventRows) => void) | undefined;
  onNotice?: ((text: string) => void) | undefined;
}

/** Carries events between the load generators and the MTC server, which have no channel of their own. */
export class EventRouter {
  private generatorsFinished = 0;
  /** When the last generator finished, by its own clock. */
  finishedAt = 0;
  /** What those that gave up were waiting for. */
  readonly standstills: string[] = [];

  constructor(
    private readonly testbed: Testbed,
    private readonly observers: Pick<RunOptions, "onTrace" | "onFrame" | "onJournal"> & EventObserver,
  ) {}

  readonly route = (event: NodeEvent): void => {
    const { testbed, observers } = this;
    if (event.kind === "trace") observers.onTrace?.(event);
    else if (event.kind === "frame") observers.onFrame?.(event);
    else if (event.kind === "journal") observers.onJournal?.(event.line, event.refusal);
    else if (event.kind === "notice") observers.onNotice?.(event.text);
    else if (event.kind === "events") observers.onEvents?.(event);
    else if (event.kind === "overdue")
      spawn(drainPath(testbed, event.worker, event.way), testbed.clock.onError);
    else if (event.kind === "poll") this.poll(event);
    else if (event.kind === "finding") testbed.cluster.hear?.(event.finding);
    else if (event.kind === "plugin-fault") {
      // Setting up may be waiting for the very step that has failed.
      if (!testbed.started) testbed.clock.onError(new PluginError(event.message));
      testbed.pluginFault ??= event.message;
      testbed.finished.resolve();
    } else if (event.kind !== "finished") this.tellGenerator(event);
    else this.noteFinish(event);
  };

  private noteFinish({ at, standstill }: { at: number; standstill?: string | undefined }): void {
    const { cluster, finished } = this.testbed;
    if (finished.settled) return;
    if (standstill) this.standstills.push(standstill);
    if (++this.generatorsFinished < cluster.generators.length) return;
    this.finishedAt = at;
    finished.resolve();
  }

  private poll({ id, device, dueAt }: Poll): void {
    const server = this.testbed.member("mtc-server");
    if (server.up) server.node.handle.tell("poll", { id, device, dueAt });
    else this.tellGenerator({ kind: "trigger-failed", id, device, cause: "server-down" });
  }

  private tellGenerator(event: ReportEvent): void {
    const { blueprint, cluster } = this.testbed;
    const fleet = fleetOfDevice(blueprint.fleets, event.device);
    const cell = fleet ? cellOf(blueprint, fleet, event.device - fleet.firstDevice) : 0;
    cluster.generators[cell % cluster.generators.length]?.handle.tell("reportEvent", event);
  }
}
