import type { FleetAccount, GeneratorTally } from "../../loadgen/generator.ts";
import type { Delays } from "../../loadgen/records/delay-log.ts";
import { LatencyRecorder } from "../../loadgen/records/latency.ts";
import type { FleetTimelines } from "../../loadgen/records/tally.ts";
import { joinTimelines } from "../../loadgen/records/tally.ts";
import type { Sample } from "../../proto/control.ts";
import { NAT_FAILURES } from "../../runtime/metrics/app-metrics.ts";
import * as core from "../../runtime/metrics/core-metrics.ts";
import { TRIGGER_OUTCOMES, TRIGGERS_BUFFERED } from "../../runtime/metrics/iot-metrics.ts";
import { INTERNAL_ERRORS, RETRANSMISSIONS } from "../../runtime/metrics/link-metrics.ts";
import { select, total, totalBy } from "../../runtime/metrics/samples.ts";
import { lagTolerance, waitTolerance } from "../../scenario/blueprint/timing.ts";
import type { Blueprint, FleetBlueprint } from "../../scenario/blueprint/types.ts";
import { judge } from "../expectations/judge.ts";
import type { Monitor, Reading } from "../run/monitor.ts";
import { natResult } from "./app-result.ts";
import { audit, countOverlaps, type Evidence } from "./audit.ts";
import { sharesOverTime, utilisationOf } from "./carrier-result.ts";
import { fleetResult } from "./fleet-result.ts";
import { harmfulSpells, hostEffects } from "./host-effects.ts";
import { concludeMechanisms } from "./mechanism-results.ts";
import { mmeResult, type PoolSizes } from "./mme-result.ts";
import { keepWhatIsKnown } from "./outside-view.ts";
import { withRecovery } from "./recovery.ts";
import { sum, sumOf } from "./statistics.ts";
import type { CoreResult, FaultResult, FleetResult, RunOutcome, RunResult } from "./types.ts";

export interface Observations {
  blueprint: Blueprint;
  mode: "live" | "sim";
  seed: number;
  endedAt: number;
  ending: RunResult["ending"];
  standstill?: string | undefined;
  missed?: string | undefined;
  /** The final detach was left out, or not waited for. */
  interrupted: boolean;
  /** What ended the run, if a plug-in did. The final detach is left out then too. */
  pluginFault?: string | undefined;
  wallSeconds: number;
  monitor: Pick<
    Monitor,
    "peakContexts" | "peakTunnels" | "peakBindings" | "lag" | "spells" | "series" | "usage"
  > & {
    datagrams: Pick<Monitor["datagrams"], "result">;
  };
  poolSizes: PoolSizes;
  beforeDetach: Reading;
  afterDetach: Reading;
  faults: FaultResult[];
  /** By generator. */
  tallies: GeneratorTally[];
  /** The code had been run before, in a rehearsal. */
  warm: boolean;
  keepsSeries: boolean;
}

export function assembleOutcome(observed: Observations): RunOutcome {
  const { blueprint, monitor, beforeDetach, afterDetach, interrupted, pluginFault } = observed;
  const delays = observed.tallies.map((tally) => tally.delays);
  const host =
    observed.mode === "live"
      ? {
          ...monitor.datagrams.result(),
          ...hostEffects(monitor.spells, delays, beforeDetach.time, observed.warm),
        }
      : undefined;
  const { samples } = beforeDetach;

  const held = interrupted || pluginFault ? {} : afterDetach.held;
  const byFleet = <Value>(make: (fleet: FleetBlueprint, tallies: FleetAccount[]) => Value) =>
    Object.fromEntries(
      blueprint.fleets.map((fleet) => [
        fleet.name,
        make(
          fleet,
          observed.tallies.flatMap((tally) => tally.fleets[fleet.number] ?? []),
        ),
      ]),
    );
  const timelines = byFleet((_, tallies) => joinTimelines(tallies.map((tally) => tally.timelines)));
  const fleets = byFleet((fleet, tallies) =>
    fleetResult(fleet, tallies, timelines[fleet.name] as FleetTimelines, {
      samples,
      afterDetach: afterDetach.samples,
    }),
  );
  const imsiUses = byFleet((_, tallies) => tallies.flatMap((tally) => tally.imsiUses));
  const coreResult: CoreResult = {
    peakContexts: monitor.peakContexts,
    peakTunnels: monitor.peakTunnels,
    imsiOverlaps: Object.values(imsiUses).reduce((overlaps, uses) => overlaps + countOverlaps(uses), 0),
    contextsLeft: sum(held),
    contexts: beforeDetach.contexts,
    subscribers: total(samples, core.SUBSCRIBERS),
    tunnelsOpened: totalBy(samples, core.TUNNELS_OPENED, "interface"),
    pages: total(samples, core.PAGES),
    implicitDetaches: totalBy(samples, core.IMPLICIT_DETACHES, "reason"),
    reauthentications: total(samples, core.REAUTHENTICATIONS),
    resynchronisations: total(samples, core.RESYNCHRONISATIONS),
    sqnsExhausted: total(samples, core.SQNS_EXHAUSTED),
    retransmissions: total(samples, RETRANSMISSIONS),
    triggers: {
      buffered: total(samples, TRIGGERS_BUFFERED),
      outcomes: totalBy(samples, TRIGGER_OUTCOMES, "outcome"),
    },
    mme: mmeResult(
      observed.poolSizes,
      observed.endedAt,
      samples,
      observed.tallies.flatMap((tally) => tally.fleets),
    ),
    ...(blueprint.fleets.some(({ appPlan }) => appPlan) && {
      nat: natResult(
        samples,
        blueprint.fleets,
        monitor.peakBindings,
        blueprint.scenario.links.duplication > 0,
      ),
    }),
    ...(blueprint.scenario.core.processing && { processing: timesAtNodes(samples) }),
  };
  const violations = audit({
    ...evidenceOf(blueprint, monitor, samples, delays),
    reports: byFleet(({ name }, tallies) => {
      const { reports } = fleets[name] as FleetResult;
      return { ...reports, delivered: reports.delivered + sumOf(tallies, ({ surplus }) => surplus) };
    }),
    imsiOverlaps: coreResult.imsiOverlaps,
    held,
    host,
    internalErrors: total(afterDetach.samples, INTERNAL_ERRORS),
  });
  if (pluginFault) violations.unshift(pluginFault);
  const carriers = observed.tallies.map((tally) => tally.carriers);
  const utilisation = utilisationOf(blueprint.scenario, carriers);
  const served = byFleet(({ name, config }, tallies) => ({
    start: config.powerOn.start,
    attachedAt: fleets[name]?.lastAttachSeconds ?? null,
    tallies: tallies.map(({ service = [] }) => service),
  }));
  const end = { ending: observed.ending, scenarioSeconds: observed.endedAt };
  const result: RunResult = {
    seed: observed.seed,
    valid: violations.length === 0,
    violations,
    interrupted,
    wallSeconds: observed.wallSeconds,
    scenarioSeconds: observed.endedAt,
    ending: observed.ending,
    ...(observed.missed && { missed: observed.missed }),
    ...(observed.standstill && { standstill: observed.standstill }),
    ...(observed.faults.length > 0 && {
      faults: withRecovery(observed.faults, blueprint.scenario.faults, served, end),
    }),
    fleets,
    ...(utilisation && { radio: { utilisation } }),
    core: coreResult,
    ...(host && { nodes: monitor.usage, host }),
  };
  concludeMechanisms(result, { blueprint, samples, series: monitor.series });
  keepWhatIsKnown(result, blueprint);
  if (blueprint.scenario.expect) result.expectations = judge(result, blueprint.scenario.expect);
  const latencies = byFleet((_, tallies) =>
    LatencyRecorder.merge(tallies.map((tally) => tally.latency)).toRecord(),
  );
  const overTime = observed.keepsSeries && {
    timelines,
    carriers: sharesOverTime(blueprint.scenario, carriers),
  };
  return { result, series: monitor.series, latencies, imsiUses, ...overTime };
}

/** The evidence that is gathered in the same way while a run goes on and at its end. */
export function evidenceOf(
  blueprint: Blueprint,
  monitor: Observations["monitor"],
  samples: Sample[],
  delays: readonly Delays[],
): Omit<Evidence, "reports" | "imsiOverlaps" | "held" | "host" | "internalErrors"> {
  const tolerance = lagTolerance(blueprint);
  return {
    reportsReceived: totalBy(samples, core.REPORTS_RECEIVED, "outcome"),
    misrouted: total(samples, core.MISROUTED_REQUESTS),
    peakTunnels: monitor.peakTunnels,
    maxTunnels: blueprint.scenario.core.maxTunnels,
    lag: { ...monitor.lag, tolerance },
    spells: harmfulSpells(monitor.spells, delays, waitTolerance(blueprint)),
    socketFailures: totalBy(samples, NAT_FAILURES, "error"),
    plugins: blueprint.mechanisms.flatMap(({ name, digest }) => (digest ? name : [])),
  };
}

function timesAtNodes(samples: Sample[]): NonNullable<CoreResult["processing"]> {
  return Object.fromEntries(
    select(samples, core.TIME_AT_NODE).map(({ labels, value: messages, sum: seconds = 0 }) => [
      labels.role,
      { messages, meanSeconds: messages && seconds / messages },
    ]),
  );
}
