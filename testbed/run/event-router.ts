import type { NodeEvent, Poll, ReportEvent } from "../../proto/control.ts";
import type { EventRows } from "../../proto/events.ts";
import { PluginError } from "../../runtime/plugin-error.ts";
import { spawn } from "../../runtime/procedure.ts";
import { cellOf, fleetOfDevice } from "../../scenario/blueprint/devices.ts";
import { drainPath } from "./drain-path.ts";
import type { RunOptions, Testbed } from "./testbed.ts";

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
