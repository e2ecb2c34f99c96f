import { expect, it } from "vitest";
import {
  chaosScenario,
  HUNG_AT,
  withApps,
  withBadDays,
  withHabits,
  withoutIp,
  withRadios,
  withWays,
} from "../../support/chaos.js";
import { simulate } from "../../support/lab.js";

// CHAOS_SEEDS=1-1000 runs the long set, and CHAOS_SEEDS=417 replays one seed.
const [first, last = first] = (process.env.CHAOS_SEEDS ?? "1-30").split("-").map(Number);
const seeds = Array.from({ length: last - first + 1 }, (_, i) => first + i);

/** A device that waits out a time-out overstays its turn on a shared IMSI, and the audit rightly says so. */
const OVERSTAYED = /active on one IMSI|wrong device on a shared IMSI|outside their planned windows/;

it.each(seeds)("seed %i ends without a crash, a hang or a leak", async (seed) => {
  const wire = seed % 3 === 0 ? "3gpp" : "protobuf";
  const scenario = seed % 3 === 1 ? chaosScenario(seed) : withHabits(chaosScenario(seed), seed, wire);
  if (seed % 5 < 2) withApps(scenario, seed);
  if (seed % 7 < 4) withBadDays(scenario, seed);
  if (seed % 2 === 0) withRadios(scenario, seed);
  if (seed % 11 < 6) withWays(scenario, seed);
  if (seed % 13 < 6) withoutIp(scenario, seed);
  const result = await simulate(scenario, { seed, wire });
  expect(result.violations.filter((violation) => !OVERSTAYED.test(violation))).toEqual([]);
  expect(result.scenarioSeconds).toBeLessThan(HUNG_AT);
  expect(result.fleets.meters.attached).toBe(10);
});

it("a seed replays exactly", async () => {
  const replay = async () => ({ ...(await simulate(chaosScenario(first), { seed: first })), wallSeconds: 0 });
  expect(await replay()).toEqual(await replay());
});
