// The figures that the core itself counts, and the faults and pool changes that bear on them.
import { describe, expect, it, vi } from "vitest";
import { gtpu } from "#messages";
import { encodeGtpu, errorIndication } from "../../dist/proto/3gpp/gtpu.js";
import { encode } from "../../dist/proto/codec.js";
import { Faults } from "../../dist/testbed/run/faults.js";
import { openLab, periodic, simulate } from "../support/lab.js";

const WIRES = ["protobuf", "3gpp"];
const SERVICE_MESSAGES = "epclab_mme_service_messages_total";

describe("a tunnel that its cell has forgotten", () => {
  it("costs the same reports on both wires", async () => {
    const traffic = { kind: "polled", start: "1m", period: "5m", cycles: 4 };
    for (const wire of WIRES) {
      const { valid, fleets } = await simulate(
        { fleets: { m: { devices: 5, habits: ["forgetful"], traffic } } },
        { wire },
      );
      expect([wire, valid, fleets.m.reports.due, fleets.m.reports.delivered]).toEqual([wire, true, 20, 10]);
    }
  });

  it.each(WIRES)(
    "is told apart from one with its TEID at another socket of the host, on %s",
    async (wire) => {
      const lab = await openLab(
        {
          duration: "1m",
          fleets: { m: { devices: 2, inactivity: "1h", traffic: periodic({ start: "50s" }) } },
        },
        { wire },
      );
      lab.runUntil(20);
      const { sessions, forwarding, host } = lab.node("sgw");
      const addresses = ["192.0.2.200:2152", "192.0.2.200:4000"];
      const both = sessions.all();
      both.forEach((session, i) => {
        forwarding.openTunnel(session, { wire: "S1-U", address: addresses[i], teid: 7 });
        forwarding.downlink(session, Uint8Array.of(1));
      });
      const refuse = (address) => {
        const [protocol, frame] =
          wire === "3gpp"
            ? ["s1u", encodeGtpu(errorIndication(7, 0))]
            : ["gtpu", encode(gtpu.Pdu, { errorIndication: { address, teid: 7 } })];
        lab.board.datagrams.get(host.address(protocol))(frame, address);
        lab.runUntil(lab.timeline.now + 1);
        return both.map(({ tunnel }) => tunnel !== undefined);
      };
      expect(refuse(addresses[1])).toEqual([true, false]);
      expect(refuse(addresses[1])).toEqual([true, false]);
      expect(refuse(addresses[0])).toEqual([false, false]);
    },
  );
});

describe("peaks", () => {
  const churning = {
    devices: 40,
    changes: [
      { at: "20h", leave: 40 },
      { at: "72010s", join: 40 },
    ],
    traffic: { kind: "periodic", period: "6h" },
  };
  const meters = {
    devices: 60,
    powerOn: { within: "5s" },
    inactivity: "1s",
    traffic: periodic({ spread: "20s", cycles: 8 }),
  };
  const changes = [
    { at: "15s", instances: 4 },
    { at: "60s", instances: 1 },
    { at: "120s", instances: 2 },
  ];
  const faults = [
    { at: "35s", restart: "mme-2", down: "10s" },
    { at: "50s", restart: "sgw" },
    { at: "110s", restart: "mme" },
  ];
  const SCENARIOS = {
    "one MME": { faults: faults.slice(1), fleets: { meters } },
    "MMEs that join, drain and restart": {
      cells: 4,
      faults,
      core: { mme: { changes }, sgw: { instances: 2 } },
      fleets: { meters },
    },
  };

  /** Looks into the nodes after every step. Gives the most at the end of an instant, and at any step. */
  function truePeaks(lab, isOver) {
    const nodes = (role) =>
      [...lab.cluster.places.keys()].flatMap((name) => (name.startsWith(role) && lab.node(name)) || []);
    const over = (role, count) => nodes(role).reduce((sum, node) => sum + count(node), 0);
    const [least, most] = [{}, {}];
    while (!isOver()) {
      lab.timeline.step();
      const held = {
        contexts: over("mme", ({ ues }) => ues.all().filter(({ registered }) => registered).length),
        tunnels: over("sgw", ({ sessions }) => sessions.all().filter(({ tunnel }) => tunnel).length),
        connections: over("mme", ({ enbs }) => enbs.connectionCount()),
      };
      const instantEnds = lab.timeline.timers.first.deadline > lab.timeline.now;
      for (const peaks of instantEnds ? [least, most] : [most])
        for (const kind in held) peaks[kind] = Math.max(peaks[kind] ?? 0, held[kind]);
    }
    return { least, most };
  }

  const highestOf = (snapshots, kind) => Math.max(...snapshots.map(({ highest }) => highest[kind]));

  it.each(Object.keys(SCENARIOS))("are the most at one instant, with %s", async (name) => {
    const snapshots = [];
    const lab = await openLab(SCENARIOS[name], {
      series: true,
      onSnapshot: (snapshot) => snapshots.push(snapshot),
    });
    const { least, most } = truePeaks(lab, () => lab.node("cell").trafficStopped);
    const { result, series } = await lab.outcome();
    const { peakContexts, peakTunnels } = result.core;
    expect([result.valid, peakContexts]).toEqual([true, 60]);
    expect(series.length).toBeLessThan(snapshots.length);
    expect([highestOf(series, "contexts"), highestOf(series, "tunnels")]).toEqual([
      peakContexts,
      peakTunnels,
    ]);
    for (const kind in most) {
      expect(highestOf(series, kind)).toBeGreaterThanOrEqual(least[kind]);
      expect(highestOf(series, kind)).toBeLessThanOrEqual(most[kind]);
      expect(highestOf(snapshots, kind)).toBe(highestOf(series, kind));
    }
  });

  it("are not those of each MME added up", async () => {
    const { core } = await simulate({
      duration: "1d",
      core: { mme: { instances: 8 } },
      fleets: { churning },
    });
    expect(core.peakContexts).toBe(40);
  });

  it.each([1, 3])("show a burst in the snapshot after it alone, with %i MMEs", async (instances) => {
    const traffic = { kind: "periodic", start: "5h", period: "10h", cycles: 1, spread: "0s" };
    const fleets = { m: { devices: 30, inactivity: "1s", traffic } };
    const lab = await openLab({ duration: "12h", core: { mme: { instances } }, fleets }, { series: true });
    const { series } = await lab.outcome();
    const busy = series.filter(({ time, highest }) => time > 3600 && highest.tunnels > 0);
    expect(busy.map(({ highest }) => highest)).toEqual([{ contexts: 30, tunnels: 30, connections: 30 }]);
    expect(busy[0]).toBe(series.find(({ time }) => time > 5 * 3600));
  });

  it("keep a single node from logging its changes", async () => {
    const lab = await openLab({ fleets: { meters } });
    lab.runUntil(30);
    const peaks = { ...lab.node("mme").peaks(), ...lab.node("sgw").peaks() };
    expect(Object.values(peaks).map((peak) => peak.changes)).toEqual([undefined, undefined, undefined]);
  });
});

describe("faults", () => {
  const fleets = {
    m: { devices: 5, inactivity: "1s", traffic: periodic({ start: "1s", period: "10s", cycles: 12 }) },
  };

  async function struck(faults, more = {}) {
    const schedule = vi.spyOn(Faults.prototype, "schedule");
    const inSeconds = ({ at, restart, down = 2 }) => ({ at: `${at}s`, restart, down: `${down}s` });
    const result = await simulate({ faults: faults.map(inSeconds), fleets, ...more });
    const { log } = schedule.mock.contexts[0];
    schedule.mockRestore();
    expect([result.valid, log.map(({ restart }) => restart)]).toEqual([
      true,
      faults.map(({ restart }) => restart),
    ]);
    return { result, log: log.map(({ at, until, struck }) => [at, until, struck]) };
  }

  it.each([
    ["while it is down", 12, 100, 112],
    ["as it comes back", 15, 97, 112],
    ["and ends first", 11, 1, 15],
  ])("last to the later end when the second strikes %s", async (_, at, down, until) => {
    const { result, log } = await struck([
      { at: 10, restart: "sgw", down: 5 },
      { at, restart: "sgw", down },
    ]);
    const alone = await struck([{ at: 10, restart: "sgw", down: until - 10 }]);
    expect(log).toEqual([
      [10, until, true],
      [at, until, true],
    ]);
    expect(result.fleets.m.reports).toEqual(alone.result.fleets.m.reports);
    if (until === 112) expect(result.fleets.m.reports.delivered).toBeLessThanOrEqual(10);
  });

  it("kill a node that is starting again", async () => {
    const { log } = await struck([
      { at: 10, restart: "mme", down: 5 },
      { at: 15.0005, restart: "mme-1", down: 20 },
    ]);
    expect(log.map(([, until]) => until)).toEqual([15.0005 + 20, 15.0005 + 20]);
  });

  it("are on record whether they strike or not", async () => {
    const faults = [
      { at: 500, restart: "hss" },
      { at: 5, restart: "mme-2" },
      { at: 20, restart: "cell", down: 10 },
      { at: 25, restart: "cell-1", down: 10 },
      { at: 40, restart: "cell", down: 1 },
      { at: 50, restart: "pcrf", down: 3600 },
    ];
    const { log } = await struck(faults, {
      duration: "1m",
      core: { mme: { changes: [{ at: "45s", instances: 2 }] } },
    });
    expect(log).toEqual([
      [500, 500, false],
      [5, 5, false],
      [20, 35, true],
      [25, 35, true],
      [40, 41, true],
      [50, 60, true],
    ]);
  });

  it("take an MME's capacity away while it is down", async () => {
    const faults = [
      { at: 10, restart: "mme-2", down: 20 },
      { at: 50, restart: "mme", down: 3600 },
    ];
    const { result } = await struck(faults, { duration: "1m", core: { mme: { instances: 2 } } });
    expect(result.core.mme.capacity.map(({ time, capacity }) => [time, capacity])).toEqual([
      [0, 2],
      [10, 1],
      [30, 2],
      [50, 1],
    ]);
  });
});

describe("a pool that waits", () => {
  const stuck = (changes, more = {}) => ({
    duration: "2m",
    core: { maxTunnels: 4, mme: { instances: 1, changes: [{ at: "20s", instances: 2 }, ...changes] } },
    fleets: {
      m: { devices: 4, habits: ["forgetful"], traffic: { kind: "periodic", period: "30s", cycles: 2 } },
    },
    ...more,
  });

  it("lets the run end at its duration", async () => {
    const { result, series } = await (await openLab(stuck([]))).outcome();
    expect([result.valid, result.core.peakTunnels]).toEqual([true, 4]);
    // Reports under way get six seconds more.
    expect(series.at(-1).time).toBeLessThan(126.1);
    expect(result.core.mme.capacity).toEqual([{ time: 0, capacity: 1 }]);
  });

  it("lets the run be interrupted", async () => {
    const control = new AbortController();
    const lab = await openLab(stuck([]), { interrupt: control.signal });
    lab.runUntil(50.5);
    control.abort();
    expect((await lab.outcome()).series.at(-1).time).toBe(50.5);
  });

  it("goes on to later changes", async () => {
    const later = [
      { at: "40s", instances: 3 },
      { at: "60s", instances: 1 },
    ];
    const lab = await openLab(stuck(later));
    const pool = (time) => {
      lab.runUntil(time);
      return [lab.node("mme").host.topology.mmes.length, lab.node("mme").tunnels.limit];
    };
    expect([pool(39), pool(42), pool(62)]).toEqual([
      [2, 2],
      [3, 1],
      [1, 4],
    ]);
    expect((await lab.finish()).valid).toBe(true);
  });

  it("takes the newcomer in once the MME that it waits for is killed", async () => {
    const { valid, core } = await simulate(
      stuck([], { faults: [{ at: "40.1s", restart: "mme", down: "10s" }] }),
    );
    expect([valid, core.mme.capacity.at(-1).capacity]).toEqual([true, 2]);
  });

  it("is not held up by a cell that is off the air", async () => {
    const changes = [
      { at: "20s", instances: 2 },
      { at: "40s", instances: 3 },
    ];
    const faults = [{ at: "10s", restart: "cell", down: "1h" }];
    const { core } = await simulate(stuck([], { faults, core: { mme: { changes } } }));
    expect(core.mme.capacity.map(({ time }) => Math.floor(time))).toEqual([0, 20, 40]);
  });
});

describe("the messages of a service request's connection", () => {
  /** For each of ten devices, by the end of the final detach. */
  async function messages(fleet, more = {}, wire = "protobuf") {
    const traffic = { kind: "periodic", start: "1m", period: "1h", cycles: 1 };
    const lab = await openLab({ fleets: { m: { devices: 10, traffic, ...fleet } }, ...more }, { wire });
    const { metrics } = lab.node("mme").host;
    expect((await lab.finish()).valid).toBe(true);
    const counts = metrics.samples().filter(({ name }) => name === SERVICE_MESSAGES);
    return counts.reduce((sum, { value }) => sum + value, 0) / 10;
  }

  it.each(WIRES)("are ten, also where the run's end closes it, on %s", async (wire) => {
    const traffic = { kind: "periodic", start: "1m", period: "1h", cycles: 2 };
    expect([await messages({}, {}, wire), await messages({ traffic }, {}, wire)]).toEqual([10, 20]);
  });

  // Five open it, and Release Access Bearers takes two.
  it.each([
    ["a Reset and its answer", { habits: ["reset"] }, [], 9],
    ["the loss of its cell", {}, [{ at: "62s", restart: "cell" }], 7],
    ["a take-over, with Release Command and Complete", { habits: ["forgetful"] }, [], 9],
  ])("count when it ends with %s", async (_, fleet, faults, count) => {
    const traffic = { kind: "periodic", start: "1m", period: "1m", cycles: 2, spread: "0s" };
    // The second connection takes the usual ten.
    expect(await messages({ ...fleet, traffic }, { faults })).toBe(count + 10);
  });
});
