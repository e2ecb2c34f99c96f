// What a scenario cannot have on the standard wire, or against another core.

import { isApn } from "../../proto/identities.ts";
import { isCellFault } from "../fault-schema.ts";
import { ratsOf, tacOf } from "../radios.ts";
import type { ScenarioSource } from "../scenario-source.ts";
import { MAX_TAC, mmeSchema, type Scenario } from "../schema.ts";
import type { FleetBlueprint, Wiring } from "./types.ts";

export function needsExtension(what: string, { otherCore }: Wiring): string {
  return `needs ${what}, for which 3GPP has no encoding; run it without ${otherCore ? "--mme" : "--wire 3gpp"}`;
}

export const NEEDS_OWN_CORE = "needs epclab's own core; run it without --mme";

/** Against another core, the keys that would set ours up are put aside, with a warning. */
export function fitToWiring(source: ScenarioSource, scenario: Scenario, wiring: Wiring): void {
  const { cells, core, faults } = scenario;
  if (ratsOf(scenario).some((rat) => tacOf(scenario, cells - 1, rat) > MAX_TAC))
    throw source.problem(["network", "tac"], `leaves too few tracking areas for ${cells} cells`);
  if (wiring.wire === "3gpp" && core.mme.overload === "window")
    throw source.problem(["core", "mme", "overload"], needsExtension("the attach window", wiring));
  if (!wiring.otherCore) return;
  faults.forEach((fault, i) => {
    if (fault.kind !== "blackout" && !isCellFault(fault))
      throw source.problem(["faults", i, fault.kind], NEEDS_OWN_CORE);
  });
  if (source.document.has("core"))
    source.warnings.add(source.describe(["core"], "sets up epclab's own core, and does nothing to another"));
  if (scenario.speed !== 1)
    source.warnings.add(
      source.describe(["speed"], "changes the devices' timers, and not those of another core"),
    );
  scenario.core = {
    ...core,
    maxTunnels: undefined,
    sgw: undefined,
    pgw: undefined,
    mme: mmeSchema.parse({}),
  };
}

export function checkFleetWiring(source: ScenarioSource, fleet: FleetBlueprint, { wire, otherCore }: Wiring) {
  const { name, config, registers } = fleet;
  if (wire === "3gpp" && !isApn(config.apn))
    throw source.problem(
      ["fleets", name, "apn"],
      "must be of letters, digits and hyphens, with dots between labels",
    );
  if (!otherCore) return;
  const traffic = ["fleets", name, "traffic", "kind"];
  if (config.traffic?.kind === "triggered")
    throw source.problem(
      traffic,
      `is triggered through the MTC-IWF, which ${NEEDS_OWN_CORE}, or make it polled`,
    );
  if (config.pdn === "non-ip" && config.traffic && (registers || otherCore.server))
    throw source.problem(
      ["fleets", name, "pdn"],
      "gives epclab's server no way to the devices behind another core; use traffic that they send unasked, without --server",
    );
  if (registers && !otherCore.server)
    throw source.problem(traffic, "needs a server that asks for the reports; give its address with --server");
}
