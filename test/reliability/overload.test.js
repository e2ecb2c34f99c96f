import { describe, expect, it } from "vitest";
import { AttachWaves } from "../../dist/nodes/mme/policies/attach-waves.js";
import { Clock } from "../../dist/runtime/clock.js";
import { VirtualTimeline } from "../../dist/runtime/sim/virtual-timeline.js";
import { openLab, periodic, simulate } from "../support/lab.js";

/** It carries 500 attaches a second. */
const core = { mme: { serviceTime: "2ms" } };

it("a burst far beyond the windows is shed and paced, and no gauge goes negative", async () => {
  const lab = await openLab({ core, fleets: { f: { devices: 3000 } } }, { series: true });
  const { result, series } = await lab.outcome();
  expect([result.valid, result.fleets.f.attached]).toEqual([true, 3000]);
  expect(result.fleets.f.attachRejects).toBeGreaterThan(2000);
  // 6 s of work: the back-offs keep the MME busy, and bring few devices back too soon.
  expect(result.fleets.f.lastAttachSeconds).toBeLessThan(7.5);
  expect(series.flatMap(({ samples }) => samples).filter(({ value }) => !(value >= 0))).toEqual([]);
});

describe("a flood of three times what the MME carries", () => {
  const flood = { devices: 4500, powerOn: { rate: 1500 } };

  it.each([1, 4, 50])("is mostly held in its %i cells, and leaves the MME no idle time", async (cells) => {
    const { valid, fleets } = await simulate({ cells, core, fleets: { flood } });
    const { attached, attachRejects, accessFailures, lastAttachSeconds } = fleets.flood;
    expect([valid, attached]).toEqual([true, 4500]);
    expect(attachRejects).toBeGreaterThan(0);
    expect(attachRejects).toBeLessThan(450);
    expect(accessFailures.barred).toBeGreaterThan(3000);
    expect(lastAttachSeconds).toBeLessThan(9 * 1.05);
  });

  it("bars neither reports nor the attaches that come after it", async () => {
    const settled = { devices: 20, inactivity: "100ms", traffic: periodic({ start: "4s", period: "2s" }) };
    const later = { devices: 450, powerOn: { start: "20s" } };
    const fleets = { settled, flood: { ...flood, powerOn: { rate: 1500, start: "1s" } }, later };
    const result = await simulate({ core, fleets });
    expect([result.fleets.settled.reports.delivered, result.fleets.settled.accessFailures]).toEqual([60, {}]);
    expect([result.fleets.later.attached, result.fleets.later.accessFailures]).toEqual([450, {}]);
  });

  it.each(["mme", "cell"])("leaves no device barred for good when the %s restarts", async (restart) => {
    const faults = [{ at: "2s", restart, down: "1s" }];
    const { valid, fleets } = await simulate({ core, faults, fleets: { flood } });
    expect([valid, fleets.flood.attached]).toEqual([true, 4500]);
  });
});

describe("attach waves", () => {
  function wavesWith(longestWait) {
    const timeline = new VirtualTimeline();
    return { timeline, waves: new AttachWaves(new Clock(timeline, () => {}), longestWait) };
  }
  const started = (turns) => turns.map(({ settled }) => settled);

  it("start a lone attach at once, and those behind it together when it is done", () => {
    const { waves } = wavesWith(0.02);
    const turns = [waves.join(), waves.join(), waves.join()];
    expect(started(turns)).toEqual([true, false, false]);
    waves.leave();
    expect(started(turns)).toEqual([true, true, true]);
  });

  it("do not wait for an attach that is stuck", () => {
    const { waves, timeline } = wavesWith(0.02);
    const [, behind] = [waves.join(), waves.join()];
    timeline.runUntil(timeline.now + 0.019);
    expect(behind.settled).toBe(false);
    timeline.runUntil(timeline.now + 0.002);
    expect(behind.settled).toBe(true);
  });

  it("hold nothing back without a window, as in sim", () => {
    const { waves } = wavesWith(0);
    expect(started([waves.join(), waves.join()])).toEqual([true, true]);
  });
});
