import { fileURLToPath } from "node:url";
import { LINKS } from "../../dist/proto/faults.js";
import { RATS } from "../../dist/proto/rat.js";
import { Random } from "../../dist/runtime/random.js";
import { HABITS } from "../../dist/scenario/habits.js";
import { chooseWay, randomApp } from "./random-scenario.js";

const VICTIMS = ["mme", "hss", "sgw", "pgw", "pcrf", "mtc-iwf", "mtc-server", "cell-1", "cell-2"];
const fleetFile = (name) => fileURLToPath(new URL(name, import.meta.url));

/** Far beyond the traffic and every back-off: a run that lasts this long has hung. */
export const HUNG_AT = 40_000;

/** Every mechanism on one small core, with faults and bad links drawn from the seed. */
export function chaosScenario(seed) {
  const random = new Random(seed, "chaos");
  const pick = (...options) => options[random.below(options.length)];
  const seconds = (from, to) => `${random.between(from, to).toFixed(3)}s`;
  const instances = pick(1, 1, 2, 3);
  const [sgws, pgws] = [pick(1, 1, 2, 3), pick(1, 1, 2)];
  const further = Object.entries({ "mme-2": instances, "sgw-2": sgws, "pgw-2": pgws }).filter(
    ([, count]) => count > 1,
  );
  const victims = [...VICTIMS, ...further.map(([name]) => name)];
  const work = () =>
    pick(undefined, { control: "2ms", user: "1ms", load: pick(0, 0.5), queue: pick("fifo", "shared") });
  const fleet = (devices, more) => ({
    devices,
    powerOn: { within: "10s" },
    inactivity: "1s",
    bearer: pick("user-plane", "control-plane"),
    ...more,
  });
  const psm = { activeTime: "2s" };
  const backoff = pick("uniform", "exponential", "adaptive", "next-slot");
  const every = { start: "15s", period: "20s", cycles: 5 };
  return {
    duration: `${HUNG_AT}s`,
    cells: 3,
    cellsPerArea: 2,
    radio: { model: pick("ideal", "contention"), accessFailure: pick(0, 0.05) },
    links: {
      delays: pick(undefined, { radio: "5ms", S1: "10ms" }),
      jitter: pick("0ms", "5ms", "40ms"),
      loss: pick(0, 0.02, 0.1),
      duplication: pick(0, 0.05),
      reordering: pick(0, 0.1),
    },
    core: {
      maxTunnels: 60,
      sgw: { instances: sgws },
      pgw: { instances: pgws },
      processing: pick(undefined, undefined, { mme: work(), sgw: work(), cell: work(), device: work() }),
      mme: {
        instances,
        serviceTime: pick(undefined, "5ms"),
        changes: pick([], [], [{ at: seconds(20, 60), instances: pick(1, 2, 3) }]),
      },
    },
    fleets: {
      meters: fleet(10, {
        traffic: { kind: "periodic", ...every, spread: "20s" },
        mobility: { every: "30s" },
      }),
      sleepers: fleet(4, { psm, traffic: { kind: "triggered", ...every } }),
      sharers: fleet(6, {
        psm,
        traffic: { kind: "triggered", period: "40s", cycles: 2 },
        sharing: { kind: "slots", devicesPerImsi: 3, slot: "2s", guard: "6s", backoff, maxBackoff: "20s" },
        changes: [{ at: "70s", leave: 1, join: 1 }],
      }),
      alarms: fleet(10, { bearer: "control-plane", traffic: { kind: "alarm", ...every, groupSize: 5 } }),
      balanced: fleet(12, {
        traffic: { kind: "periodic", ...every },
        balancing: { slot: "1s", latency: "5s", tunnels: 6, rejection: pick("prioritized", "first-come") },
      }),
      polled: fleet(12, {
        traffic: { kind: "polled", ...every, within: "1s", order: pick("sequential", "shuffled") },
        paging: { kind: pick("individual", "group", "chunks", "adaptive", "indexed"), size: 4, minSize: 4 },
      }),
      trackers: fleet(undefined, {
        psm,
        file: fleetFile("trackers.csv"),
        traffic: { kind: "planned", cycles: 3 },
        sharing: { kind: "planned", maxShift: "10s", method: "hia" },
        changes: [{ at: "50s", file: fleetFile("trackers-later.csv") }],
      }),
      phones: fleet(5, {
        background: true,
        traffic: { kind: "poisson", start: "15s", uplinkRate: 0.1, downlinkRate: 0.1 },
      }),
    },
    faults: Array.from({ length: 1 + random.below(5) }, () => ({
      at: seconds(0, 110),
      restart: pick(...victims),
      down: seconds(0, pick(1, 8, 60)),
    })),
  };
}

/** The same, with habits of real equipment. On the standard wire, only the fleets that need no extension stay. */
export function withHabits(scenario, seed, wire) {
  const random = new Random(seed, "habits");
  const { meters, sleepers, alarms, polled, phones } = scenario.fleets;
  const standard = { meters, sleepers, alarms, polled, phones };
  for (const fleet of Object.values(standard)) fleet.habits = HABITS.filter(() => random.chance(0.3));
  if (wire === "protobuf") return scenario;
  polled.paging = undefined;
  return { ...scenario, fleets: standard };
}

/** The same with each fleet on a radio of its own choice. The fleets that keep to no schedule get poor coverage too. */
export function withRadios(scenario, seed) {
  const random = new Random(seed, "radios");
  for (const fleet of Object.values(scenario.fleets)) {
    fleet.rat = RATS[random.below(RATS.length)];
    if (!fleet.sharing && !fleet.balancing) fleet.coverage = { normal: 0.6, robust: 0.2, extreme: 0.2 };
  }
  scenario.radio.nbIot = { carriers: 1 + random.below(2) };
  return scenario;
}

/** The same with an application for each fleet that may have one. */
export function withApps(scenario, seed) {
  const random = new Random(seed, "applications");
  for (const fleet of Object.values(scenario.fleets)) if (!fleet.sharing) fleet.app = randomApp(random);
  scenario.core.nat = { timeout: "30s" };
  return scenario;
}

/** The same with faults that have a beginning and an end, and with shapes of load. */
export function withBadDays(scenario, seed) {
  const random = new Random(seed, "bad days");
  const pick = (...options) => options[random.below(options.length)];
  const seconds = (from, to) => `${random.between(from, to).toFixed(3)}s`;
  const { fleets, core, radio } = scenario;
  const lasting = () => ({ at: seconds(0, 110), for: seconds(0.1, pick(2, 20, 80)) });
  const strike = () => ({ share: pick(1, 0.5), within: pick("0s", "10s") });
  const kinds = [
    () => ({ ...lasting(), link: pick(...Object.keys(LINKS)), loss: pick(0.1, 0.5, 1) }),
    () => ({ ...lasting(), link: pick("S1", "S1-MME", "S6a", "Gx"), loss: pick(0.1, 0.5, 1) }),
    () => ({ ...lasting(), link: pick(...Object.keys(LINKS)), delay: pick("100ms", "3s", "12s") }),
    () => ({ ...lasting(), slow: "hss", by: pick(10, 1000) }),
    () => ({ ...lasting(), blackout: pick(...Object.keys(fleets)), ...strike() }),
    () => ({ at: seconds(0, 110), reattach: pick(...Object.keys(fleets)), ...strike() }),
  ];
  core.processing = { ...core.processing, hss: { control: "2ms" } };
  Object.assign(core.mme, { maxAttaches: pick(2048, 3), overload: pick("standard", "back-off", "none") });
  radio.barring = pick(undefined, [
    { start: "30s", until: "40s", factor: 0 },
    { start: "40s", until: "60s", factor: 0.5 },
  ]);
  fleets.meters.traffic = { ...fleets.meters.traffic, start: "attach", bytes: { min: 0, max: 300 } };
  pick(...Object.values(fleets)).powerCycle = {
    on: seconds(0.01, pick(1, 40)),
    off: pick("0s", "5s"),
    times: 2,
  };
  pick(...Object.values(fleets)).randomWait = "5s";
  scenario.faults.push(...Array.from({ length: 2 + random.below(5) }, () => pick(...kinds)()));
  return scenario;
}

/** The same with suspend, early data, release assistance and handover, wherever a fleet may have them. */
export function withWays(scenario, seed) {
  const random = new Random(seed, "ways");
  for (const fleet of Object.values(scenario.fleets)) chooseWay(fleet, random);
  return scenario;
}

/** The same with no IP for the fleets that can do without, and faults of the SCEF and its links. */
export function withoutIp(scenario, seed) {
  const random = new Random(seed, "non-ip");
  const at = () => `${random.between(0, 110).toFixed(3)}s`;
  for (const fleet of Object.values(scenario.fleets))
    if (fleet.bearer === "control-plane" && !fleet.app) fleet.pdn = "non-ip";
  scenario.faults.push(
    { at: at(), restart: "scef", down: `${random.below(20)}s` },
    { at: at(), for: "20s", link: random.chance(0.7) ? "T6a" : "T8", loss: 0.5 },
  );
  return scenario;
}
