import { generatedImsi, parseIpv4 } from "../../proto/identities.ts";
import { pagingPatience } from "../../proto/nas-timers.ts";
import { checkPool, crossCheck, timerWarnings } from "../cross-checks.ts";
import { checkFaults } from "../fault-checks.ts";
import { MAX_DEVICES } from "../fleet-schema.ts";
import { radioOf } from "../radio-schema.ts";
import { timesOnAir } from "../radios.ts";
import type { ScenarioSource } from "../scenario-source.ts";
import type { Scenario } from "../schema.ts";
import { isUnobserved, planApplication } from "./applications.ts";
import { MechanismUses } from "./mechanism-uses.ts";
import { countedRoster } from "./roster.ts";
import { checkStages } from "./stages.ts";
import { planTrace, surveyedTrace } from "./trace-plan.ts";
import { obeyScenario, standardTraits } from "./traits.ts";
import type { Blueprint, FleetBlueprint, PoolPlan, Wiring } from "./types.ts";
import { checkFleetWiring, fitToWiring } from "./wiring.ts";

/** Checks a scenario and does all that need not be done again for each seed. Throws InputError. */
export async function drawBlueprint(
  source: ScenarioSource,
  wiring: Wiring = { wire: "protobuf" },
): Promise<Blueprint> {
  const scenario = source.parse();
  crossCheck(scenario, source);
  fitToWiring(source, scenario, wiring);
  const uses = new MechanismUses(source, scenario, wiring);
  const fleets: FleetBlueprint[] = [];
  const warnings: string[] = [];
  let firstDevice = 0;
  let firstSubscriber = 0;
  for (const [name, config] of Object.entries(scenario.fleets)) {
    const survey = surveyedTrace(source, name, config);
    const roster = countedRoster(source, name, config, survey);
    const trace = survey && planTrace(source, name, survey, roster, fleets);
    const fleet: FleetBlueprint = {
      name,
      ...roster,
      ...standardTraits(config),
      number: fleets.length,
      config,
      plmn: scenario.network.plmn,
      firstDevice,
      firstSubscriber,
      trace,
      onAir: timesOnAir(scenario.radio, config),
      unobserved: false,
      buffered: scenario.core.bufferWhileAsleep ?? config.app !== undefined,
      pagingTime: pagingPatience(config.rat, radioOf(scenario.radio, config.rat).pagingCycle),
    };
    await uses.prepareFleet(fleet);
    obeyScenario(fleet, config);
    checkFleetWiring(source, fleet, wiring);
    checkStages(source, fleet);
    fleet.appPlan = await planApplication(source, scenario, fleet, wiring);
    fleet.unobserved = isUnobserved(fleet, wiring);
    fleets.push(fleet);
    warnings.push(...timerWarnings(source, name, config));
    firstDevice += fleet.devices;
    firstSubscriber += fleet.subscribers;
    if (firstDevice > MAX_DEVICES)
      throw source.problem(["fleets", name], `brings the devices to more than ${MAX_DEVICES}`);
  }
  const pool = poolOf(scenario);
  const used = uses.prepareRun(pool);
  checkPool(scenario, pool.largest, source);
  checkFaults(scenario, fleets, pool.largest, source);
  checkSubscribersDiffer(source, fleets);
  return {
    name: source.name,
    scenario,
    fleets,
    pool,
    ...used,
    wire: wiring.wire,
    ...(wiring.otherCore && { otherCore: wiring.otherCore }),
    warnings: [...source.warnings, ...warnings],
  };
}

function poolOf({ core: { mme } }: Scenario): PoolPlan {
  const largest = Math.max(mme.instances ?? 1, ...mme.changes.map(({ instances }) => instances));

  return { initial: mme.instances, largest, elastic: mme.changes.length > 0, watched: false };
}

function checkSubscribersDiffer(source: ScenarioSource, fleets: FleetBlueprint[]): void {
  const seen = new Set<string | number>();
  const isGenerated = (imsi: string) => {
    const number = Number(imsi.slice(-9));
    const within = (fleet: FleetBlueprint) =>
      number >= fleet.firstSubscriber && number < fleet.firstSubscriber + fleet.subscribers;
    return (
      imsi === generatedImsi(number, fleets[0]?.plmn) &&
      fleets.some((fleet) => !fleet.subscriberRows && within(fleet))
    );
  };
  for (const { name, subscriberRows = [] } of fleets) {
    for (const { imsi, staticAddress } of subscriberRows) {
      const address = parseIpv4(staticAddress ?? "");
      const repeated =
        seen.has(imsi) || isGenerated(imsi) ? `IMSI ${imsi}` : address && seen.has(address) && staticAddress;
      if (repeated)
        throw source.problem(["fleets", name, "subscribers"], `has ${repeated}, which another fleet has too`);
      seen.add(imsi).add(address ?? 0);
    }
  }
}
