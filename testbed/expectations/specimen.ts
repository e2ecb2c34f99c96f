import type { GeneratorTally } from "../../loadgen/generator.ts";
import { Books } from "../../loadgen/records/books.ts";
import { DelayLog } from "../../loadgen/records/delay-log.ts";
import type { DatagramKind } from "../../loadgen/records/records.ts";
import { Attempt, PROCEDURE_NAMES } from "../../loadgen/records/records.ts";
import type { Sample } from "../../proto/control.ts";
import { DEFINITIONS } from "../../runtime/metrics/catalog.ts";
import { Metrics } from "../../runtime/metrics/metrics.ts";
import type { Blueprint, FleetBlueprint } from "../../scenario/blueprint/types.ts";
import { assembleOutcome } from "../results/assemble.ts";
import type { RunResult } from "../results/types.ts";
import { recordOf } from "../run/faults.ts";

/** In a specimen, stands for any cause, node or other name that only a run can tell. */
export const ANY = "*";

/**
 * The result of a run of this scenario in which every metric has counted something. The code that assembles
 * real results makes it, so it has each key that one of those can have, a plug-in's too.
 */
export function specimenResult(blueprint: Blueprint): RunResult {
  const counts = { [ANY]: 1 };
  const samples = blueprint.fleets.flatMap(everyMetric);
  const reading = { time: 1, samples, cpuSeconds: 0, held: counts, contexts: counts };
  const monitor = {
    peakContexts: 0,
    peakTunnels: 0,
    peakBindings: 0,
    lag: { seconds: 0, node: "" },
    spells: new Map([[ANY, (["stalled", "busy"] as const).map((kind) => ({ kind, from: 0, to: 1 }))]]),
    series: [reading],
    usage: [{ name: ANY, role: "", pid: 0, cpuSeconds: 0, rssStartBytes: 0, rssPeakBytes: 0 }],
    datagrams: { result: () => ({ socketBufferBytes: 0, longestWaitSeconds: 0, droppedDatagrams: counts }) },
  };
  return assembleOutcome({
    blueprint,
    mode: "live",
    seed: 0,
    endedAt: 1,
    interrupted: false,
    wallSeconds: 0,
    monitor,
    poolSizes: [{ time: 0, instances: 1 }],
    beforeDetach: reading,
    afterDetach: reading,
    ending: "finished",
    faults: blueprint.scenario.faults.map((fault) => ({ ...recordOf(fault), struck: true })),
    warm: false,
    keepsSeries: false,
    tallies: [everyRecord(blueprint)],
  }).result;
}

/** The fold of a record of each kind. */
function everyRecord({ fleets }: Blueprint): GeneratorTally {
  const delays = new DelayLog(0);
  const terms = { psm: 1, periodicUpdate: 1, controlPlane: 1, suspend: 1 };
  const accounts = fleets.map((fleet) => {
    const books = new Books(new Metrics(), { ...fleet, devices: 1 }, [delays]);
    for (const outcome of ["delivered", ANY])
      books.report({ device: 0, due: 0, sent: 0, ended: 1, outcome, bytes: 0, requested: true });
    for (const procedure of PROCEDURE_NAMES) {
      const attempt = (more: Partial<Attempt>) =>
        Object.assign(new Attempt(0, 0, procedure, "data", 0), more);
      books.attempt(attempt({ asked: terms, granted: terms }));
      books.attempt(attempt({ outcome: ANY, accessFailures: [ANY] }));
    }
    books.exchange({ device: 0, start: 0, end: 1, outcome: ANY, retransmissions: 0, bytes: 0 });
    books.datagram({ device: 0, passed: 0, received: 1, kind: ANY as DatagramKind, bytes: 0 });
    const tally = books.tally();
    tally.timelines.turnedAway = { [ANY]: tally.timelines.attached };
    const [some] = Object.values(tally.byCoverage ?? {});
    return {
      ...tally,
      byCoverage: some && { normal: some, robust: some, extreme: some },
      fallenDue: 2,
      surplus: 0,
      imsiUses: [],
    };
  });
  return { carriers: {}, fleets: accounts, delays: delays.result };
}

/** The values differ, so that no count is cancelled out by another. */
function everyMetric({ name: fleet, number }: FleetBlueprint): Sample[] {
  const known: Sample["labels"] = { fleet, fleet_number: String(number) };
  return [...DEFINITIONS.values()].map(({ name, kind, labels, bounds }, i) => ({
    name,
    labels: Object.fromEntries(labels.map((label) => [label, known[label] ?? ANY])),
    value: i + 1,
    ...(kind === "histogram" && { sum: 1, buckets: [i + 1, ...bounds.map(() => 0)] }),
  }));
}
