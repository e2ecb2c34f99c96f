import { RATS } from "../../dist/proto/rat.js";
import { Random } from "../../dist/runtime/random.js";

/** LAW_SEEDS=1-1000 runs the long set, and LAW_SEEDS=417 replays one seed. */
export function lawSeeds(usual) {
  const [first, last = first] = (process.env.LAW_SEEDS ?? `1-${usual}`).split("-").map(Number);
  return Array.from({ length: last - first + 1 }, (_, i) => first + i);
}

/** In a `calm` one, a device is patient enough for any coverage. */
export function randomApp(random, calm = false, traffic = {}) {
  const pick = (...options) => options[random.below(options.length)];
  // With other traffic, commands go on for as long as the run.
  const mayCommand = !calm || ["periodic", "polled", "triggered"].includes(traffic.kind);
  const commands = pick(undefined, mayCommand ? { every: "1m" } : undefined);
  const answer = { after: pick("0s", "200ms", calm ? "0s" : "4s"), bytes: pick(0, 100) };
  const patience = calm ? "100s" : pick("1s", "10s");
  return pick(
    { kind: "udp", commands, payload: pick(undefined, "{imsi} {seq}") },
    { kind: "udp", commands, answer, reply: { within: patience, retries: pick(0, 2) } },
    { kind: "coap", commands, answer, ackTimeout: patience },
    { kind: "coap", commands, answer, confirmable: false },
  );
}

/** Suspend, early data, release assistance and handover, where the fleet may have them. */
export function chooseWay(fleet, random, staysPut = false) {
  const pick = (...options) => options[random.below(options.length)];
  const { rat = "lte", balancing, sharing } = fleet;
  if (!balancing) fleet.bearer = pick(fleet.bearer, "suspend");
  fleet.earlyData = rat !== "lte" && fleet.bearer !== "user-plane" && random.chance(0.6);
  fleet.releaseAssistance = pick(undefined, true, false);
  if (fleet.bearer === "control-plane" && !fleet.app) fleet.pdn = pick("ipv4", "non-ip");
  if (staysPut || sharing || rat === "nb-iot" || fleet.bearer === "control-plane") return;
  fleet.mobility = { every: pick("1s", "10s"), handover: pick("x2", "s1") };
  fleet.inactivity = pick("1s", "15s");
}

/**
 * A small scenario drawn from the seed, with every time in it `later` seconds later. In a `calm` one nothing is
 * short, lost or restarted.
 */
export function randomScenario(seed, { calm = false, later = 0 } = {}) {
  const random = new Random(seed, "laws");
  const pick = (...options) => options[random.below(options.length)];
  const rough = (usual, ...options) => [pick(usual, ...options), usual][Number(calm)];
  const at = (seconds) => `${(seconds + later).toFixed(3)}s`;
  const cells = pick(1, 2, 5);
  const instances = pick(1, 1, 2, 3);

  function fleet(index) {
    const background = index > 0 && random.chance(0.2);
    const common = { start: at(pick(0, 9.5, 40, 300)), bytes: pick(0, 20, 300), cycles: pick(1, 2, 4) };
    const period = pick("7s", "90s", "12m");
    const asleep = pick(undefined, undefined, {
      activeTime: pick("0s", "4s"),
      periodicUpdate: pick(undefined, "8m"),
    });
    const settled = { ...common, start: at(pick(60, 300)) };
    const traffic = pick(
      undefined,
      { kind: "periodic", ...common, period, spread: pick("0s", "30s", "20m") },
      {
        kind: "periodic",
        ...common,
        period,
        airtime: pick(undefined, "300ms"),
        deadline: rough(undefined, "2s"),
      },
      { kind: "poisson", ...settled, uplinkRate: 0.2, downlinkRate: asleep && calm ? 0 : pick(0, 0.2) },
      { kind: asleep && calm ? "periodic" : "polled", ...settled, period: "90s" },
      { kind: "triggered", ...settled, period: "2m" },
      { kind: "alarm", ...common, period: "30s", groupSize: 3 },
      { kind: "burst", start: common.start, within: "3s" },
    );
    const devices = 1 + random.below(12);
    return {
      devices,
      background,
      powerOn: { start: at(0), ...pick({}, { within: "20s" }, { rate: 3 }, { inFlight: 2 }) },
      bearer: pick("user-plane", "control-plane"),
      inactivity: pick("500ms", "10s"),
      psm: traffic?.kind === "triggered" && asleep ? { activeTime: "4s" } : asleep,
      periodicUpdate: asleep ? undefined : pick(undefined, "8m"),
      edrx: asleep ? undefined : rough(undefined, undefined, { cycle: "20.48s", window: "2.56s" }),
      coverage: pick(undefined, undefined, { normal: 0.5, robust: 0.25, extreme: 0.25 }),
      mobility: rough(undefined, undefined, { every: "1m" }),
      habits: rough([], [], ["forgetful"], ["reset", "guti-attach"], ["failing-setup", "switch-off"]),
      changes: rough([], [], [{ at: at(100), leave: 1, join: 2 }]),
      retries: rough(4, 0),
      traffic,
    };
  }

  const fleets = Object.fromEntries(Array.from({ length: pick(1, 2, 3) }, (_, i) => [`f${i}`, fleet(i)]));
  // From a stream of their own, so that a seed keeps the rest of its scenario. Every other seed stays on LTE.
  const radios = new Random(seed, "radios");
  if (seed % 2 === 0) for (const one of Object.values(fleets)) one.rat = RATS[radios.below(RATS.length)];
  const apps = new Random(seed, "applications");
  if (seed % 3 === 0)
    for (const one of Object.values(fleets)) if (one.traffic) one.app = randomApp(apps, calm, one.traffic);
  if (seed % 4 < 2 && seed > 2)
    for (const one of Object.values(fleets)) chooseWay(one, new Random(seed + one.devices, "ways"), calm);
  const fault = () => ({
    at: at(random.between(0, 150)),
    restart: pick("mme", "hss", "sgw", "pgw", "mtc-server", "cell-1"),
    down: pick("1s", "40s"),
  });
  return {
    duration: rough(undefined, undefined, at(pick(30, 800))),
    cells,
    cellsPerArea: 2,
    radio: {
      model: pick("ideal", "contention"),
      accessFailure: rough(0, 0, 0.3),
      barring: rough(undefined, undefined, { factor: 0.5, time: "4s" }),
      nbIot: { carriers: 1 + radios.below(2) },
    },
    links: { jitter: rough("0s", "20ms"), loss: rough(0, 0, 0.1), duplication: rough(0, 0.1) },
    core: {
      maxTunnels: rough(undefined, undefined, 4),
      mme: { instances, serviceTime: rough(undefined, undefined, "100ms") },
      sgw: { instances: pick(1, 2) },
      processing: rough(undefined, undefined, { sgw: { user: "400ms" }, cell: { control: "2ms" } }),
    },
    fleets,
    faults: rough([], [], [fault()], [fault(), fault()]),
  };
}
