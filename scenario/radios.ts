// Which radios a scenario's eNBs have, their tracking areas, and how long they take.

import { RATS, type Rat } from "../proto/rat.ts";
import type { CarrierConfig } from "./carrier-schema.ts";
import { COVERAGE_CLASSES } from "./energy-schema.ts";
import type { FleetConfig } from "./fleet-schema.ts";
import type { RadioConfig } from "./radio-schema.ts";
import { carrierOf, radioOf } from "./radio-schema.ts";
import type { Scenario } from "./schema.ts";

export function ratsOf({ fleets }: Scenario): Rat[] {
  return RATS.filter((rat) => Object.values(fleets).some((fleet) => fleet.rat === rat));
}

/** A cell sets preambles aside for early data only if some fleet on that radio uses it. */
export function carrierIn({ radio, fleets }: Scenario, rat: Rat): CarrierConfig | undefined {
  const carrier = carrierOf(radio, rat);
  return (
    carrier && {
      ...carrier,
      hasEarlyData: Object.values(fleets).some((fleet) => fleet.rat === rat && fleet.earlyData),
    }
  );
}

/** NB-IoT never shares a tracking area with LTE (TS 23.401 §4.3.5.3), so its codes come after LTE's. */
export function tacOf(scenario: Scenario, cell: number, rat: Rat): number {
  const { network, cells, cellsPerArea } = scenario;
  const before = rat === "nb-iot" && ratsOf(scenario).length > 1 ? Math.ceil(cells / cellsPerArea) : 0;
  return network.tac + before + Math.floor(cell / cellsPerArea);
}

/** In seconds. Both are 0 on LTE. */
export interface TimesOnAir {
  /** From waking until the MME has its request. */
  access: number;
  /** From waking to the release, with an attach and a report. */
  turn: number;
}

/** Roughly the longest that a fleet's worst class takes on an empty carrier, for checking that a schedule leaves room. */
export function timesOnAir(radio: RadioConfig, { rat, coverage, traffic }: FleetConfig): TimesOnAir {
  const carrier = carrierOf(radio, rat);
  if (!carrier) return { access: 0, turn: 0 };
  const link = carrier.coverage[COVERAGE_CLASSES.findLast((name) => coverage?.[name]) ?? "normal"];
  const gaps = Object.values(carrier.gaps).reduce((sum: number, gap) => sum + gap, link.acknowledgement);
  const exchange = (up: number, down: number) =>
    gaps + (8 * up) / link.uplink + (2 * link.control + (8 * down) / link.downlink) / (1 - carrier.broadcast);
  const access = link.synchronisation + link.rachPeriod + link.preamble + exchange(15, 15) + exchange(30, 38);
  const signalling = 6 * exchange(20, 40);
  return { access, turn: access + signalling + exchange(40 + (traffic?.bytes ?? 0), 10) };
}

/** Whether some fleet meets limits on paging and random access. */
export function hasContention(scenario: Scenario): boolean {
  return ratsOf(scenario).some((rat) => radioOf(scenario.radio, rat).model === "contention");
}
