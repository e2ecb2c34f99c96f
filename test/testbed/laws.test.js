// What must hold of the figures in any scenario.
import { describe, expect, it } from "vitest";
import { figureOf, figureTable, partsOf } from "../../dist/testbed/results/figures.js";
import {
  appFiguresFromEvents,
  classFiguresFromEvents,
  differences,
  fellBack,
  figuresFromEvents,
  recoveryFromEvents,
  simulateWithEvents,
  utilisationFromEvents,
} from "../support/events.js";
import { simulate, sum } from "../support/lab.js";
import { lawSeeds, randomScenario } from "../support/random-scenario.js";

/** Percentiles are kept to three digits. */
const THREE_DIGITS = 1.1e-3;
/** A whole number of paging cycles, eDRX cycles and random-access slots. */
const LATER = 655.36;

const beside = (scenario, idle) => ({ ...scenario, fleets: { ...scenario.fleets, idle } });

function numbersIn(value, path) {
  return typeof value === "number"
    ? [path]
    : partsOf(value).flatMap(([key, part]) => numbersIn(part, path ? `${path}.${key}` : key));
}

describe.each(lawSeeds(12))("random scenario %i", (seed) => {
  const [rough, calm] = [randomScenario(seed), randomScenario(seed, { calm: true })];
  let made;
  const recorded = () => {
    made ??= simulateWithEvents(rough, { seed, series: true });
    return made;
  };

  it("is valid, and each fleet's figures follow from the event files", async () => {
    const { result, events } = await recorded();
    expect(result.violations).toEqual([]);
    for (const [name, fleet] of Object.entries(result.fleets))
      expect(differences(figuresFromEvents(events, name), fleet, THREE_DIGITS, name)).toEqual([]);
    const starts = events.procedures
      .filter((row) => ["service", "resume"].includes(row.procedure) && !fellBack(row) && !row.accessFailures)
      .map(({ start }) => start);
    const span = Math.max(...starts) - Math.min(...starts);
    if (span > 0.01)
      expect(
        differences((starts.length - 1) / span, result.core.mme.requestsPerSecond, THREE_DIGITS),
      ).toEqual([]);
  });

  it("has the figures of NB-IoT and LTE-M just where they are in use, and those follow from the event files too", async () => {
    const { result, events } = await recorded();
    const onCarriers = Object.entries(rough.fleets).filter(([, { rat = "lte" }]) => rat !== "lte");
    expect(Object.keys(result.fleets).filter((name) => result.fleets[name].byCoverage)).toEqual(
      onCarriers.map(([name]) => name),
    );
    expect(new Set(Object.keys(result.radio?.utilisation ?? {}))).toEqual(
      new Set(onCarriers.map(([, { rat }]) => rat)),
    );
    for (const [name, { rat }] of onCarriers) {
      expect(
        differences(classFiguresFromEvents(events, name), result.fleets[name].byCoverage, THREE_DIGITS, name),
      ).toEqual([]);
      expect(
        differences(utilisationFromEvents(events, rat), result.radio.utilisation[rat], 1e-6, rat),
      ).toEqual([]);
    }
    for (const { uplink, downlink } of events.carriers)
      expect(Math.max(uplink, downlink)).toBeLessThan(10.24 + 1e-6);
  });

  it("has the figures of an application just where there is one, and they follow from the event files too", async () => {
    const { result, events } = await recorded();
    const names = Object.keys(rough.fleets).filter((name) => rough.fleets[name].app);
    expect(Object.keys(result.fleets).filter((name) => result.fleets[name].app)).toEqual(names);
    expect(result.core.nat !== undefined).toBe(names.length > 0);
    for (const name of names) {
      const { app, reports } = result.fleets[name];
      expect(differences(appFiguresFromEvents(events, name), app, THREE_DIGITS, name)).toEqual([]);
      expect(app.sent).toBeLessThanOrEqual(reports.due);
      if (rough.fleets[name].app.answer) expect(reports.delivered).toBe(app.answered);
    }
  });

  it("has a recovery from a fault that follows from the event files", async () => {
    const kinds = [
      { blackout: "f0", for: "20s", share: 0.5, within: "30s" },
      { link: "S1", for: "25s", loss: 0.5 },
      { reattach: "f0" },
      { restart: "sgw" },
    ];
    const faults = [{ at: "40.5s", ...kinds[seed % kinds.length] }];
    const { result, events, blueprint } = await simulateWithEvents(
      { ...rough, duration: "15m", faults },
      { seed },
    );
    const [fault] = result.faults;
    expect([result.violations, "recovery" in fault]).toEqual([[], fault.struck]);
    for (const [name, recovery] of Object.entries(fault.recovery?.fleets ?? {})) {
      const powerOn = blueprint.scenario.fleets[name].powerOn.start;
      const run = {
        powerOn,
        attached: result.fleets[name].lastAttachSeconds,
        outlasts: blueprint.scenario.faults[0].until > result.scenarioSeconds,
        end: result.scenarioSeconds,
        finished: result.ending === "finished",
      };
      expect(differences(recoveryFromEvents(events, name, fault, run), recovery, 1e-6, name)).toEqual([]);
    }
  });

  it("has rows that agree with each other", async () => {
    const { reports, procedures, devices } = (await recorded()).events;
    for (const { due, sent, received, ended, outcome } of reports) {
      expect(received !== undefined).toBe(outcome === "delivered");
      if (received !== undefined)
        expect([due, sent, received]).toEqual([due, sent, received].sort((a, b) => a - b));
      if (outcome === "lost") expect(ended).toBeGreaterThan(sent);
    }
    for (const device of devices) {
      const own = (row) => row.fleet === device.fleet && row.device === device.device;
      const attempts = procedures.filter(own);
      expect(device.due).toBe(reports.filter(own).length);
      expect(device.delivered).toBe(reports.filter((row) => own(row) && row.outcome === "delivered").length);
      expect(device.attached).toBe(
        attempts.find((row) => row.procedure === "attach" && row.outcome === "accepted")?.end,
      );
      const times = attempts.flatMap(({ start, end }) => [start, end]);
      expect(times).toEqual(times.toSorted((a, b) => a - b));
    }
  });

  it("has no peak above what exists, and none that its series lacks", async () => {
    const { result, series } = await recorded();
    const { peakContexts, peakTunnels } = result.core;
    const fleets = Object.values(result.fleets);
    // An MME learns that a device has gone to another only from an HSS that remembers where it was.
    const copies = rough.faults.length > 0 ? rough.core.mme.instances : 1;
    expect(peakContexts).toBeLessThanOrEqual(copies * sum(fleets.map(({ attached }) => attached)));
    expect(peakTunnels).toBeLessThanOrEqual(
      Math.min(copies * sum(fleets.map(({ devices }) => devices)), rough.core.maxTunnels ?? Infinity),
    );
    expect(Math.max(...series.map(({ highest }) => highest.contexts))).toBe(peakContexts);
    expect(Math.max(...series.map(({ highest }) => highest.tunnels))).toBe(peakTunnels);
    for (const { onAirSeconds, awakeSeconds } of fleets)
      expect(onAirSeconds).toBeLessThanOrEqual(awakeSeconds + 1e-9);
  });

  it("has every number in the table of figures", async () => {
    const { result } = await recorded();
    const table = figureTable();
    expect(numbersIn(result).filter((key) => !figureOf(key, Object.keys(result.fleets), table))).toEqual([]);
  });

  it("gives the same without --events and a time series, and beside a fleet that never powers on", async () => {
    const idle = {
      devices: 3,
      background: true,
      powerOn: { start: "900h", within: "1m" },
      traffic: { kind: "periodic", start: "900h", period: "1h", spread: "1h" },
    };
    const { fleets, core, radio } = await simulate(beside(rough, idle), { seed });
    const { result } = await recorded();
    expect(differences(result.fleets, fleets, 1e-9)).toEqual([]);
    expect(radio).toEqual(result.radio);
    expect([core.peakContexts, core.peakTunnels]).toEqual([
      result.core.peakContexts,
      result.core.peakTunnels,
    ]);
  });

  it("gives a fleet whose traffic is over the same, however long another keeps the run going", async () => {
    const alone = await simulate(calm, { seed });
    const longer = await simulate(
      beside(calm, { devices: 1, powerOn: { start: `${Math.ceil(alone.scenarioSeconds) + 1000}s` } }),
      { seed },
    );
    for (const [name, { traffic, background }] of Object.entries(calm.fleets)) {
      if (!traffic || background) continue;
      // Its devices stay in the network, and their later updates are attempts like any other.
      const {
        procedures: { attach, service },
        grants,
        radio,
        ...figures
      } = alone.fleets[name];
      expect(
        differences({ ...figures, procedures: { attach, service } }, longer.fleets[name], 1e-9, name),
      ).toEqual([]);
    }
  });

  it("gives the same when everything starts later", async () => {
    const [early, late] = [
      await simulate(calm, { seed }),
      await simulate(randomScenario(seed, { calm: true, later: LATER }), { seed }),
    ];
    for (const fleet of Object.values(early.fleets))
      for (const key of ["lastAttachSeconds", "lastReportSeconds"])
        if (fleet[key] !== null) fleet[key] += LATER;
    const {
      mme: { requestsPerSecond },
      ...core
    } = early.core;
    const expected = {
      fleets: early.fleets,
      radio: early.radio,
      core: { ...core, mme: { requestsPerSecond } },
      scenarioSeconds: early.scenarioSeconds + LATER,
    };
    expect(differences(expected, late, THREE_DIGITS)).toEqual([]);
  });

  it("delivers the same on both wires and with any number of MMEs, where nothing is short", async () => {
    const withMmes = (instances) => ({ ...calm, core: { ...calm.core, mme: { instances } } });
    const awaited = Object.keys(calm.fleets).filter((name) => !calm.fleets[name].background);
    const delivery = async (scenario, wire) => {
      const { fleets } = await simulate(scenario, { seed, wire });
      return awaited.map((name) => [fleets[name].attached, fleets[name].reports]);
    };
    const usual = await delivery(withMmes(1), "protobuf");
    expect(usual.map(([, { failed }]) => failed)).toEqual(awaited.map(() => ({})));
    expect(await delivery(withMmes(1), "3gpp")).toEqual(usual);
    expect(await delivery(withMmes(4), "protobuf")).toEqual(usual);
  });
});

it.each(["city", "ciot-surge"])("every number of %s is in the table of figures", async (name) => {
  const set =
    name === "city"
      ? ["fleets.street-lights.devices=50", "fleets.water-meters.devices=16"]
      : ["duration=20s"];
  const result = await simulate(name, { set });
  const table = figureTable();
  expect(numbersIn(result).filter((key) => !figureOf(key, Object.keys(result.fleets), table))).toEqual([]);
});
