// In sim, keep-alives that cannot fail are left out, and nothing else may change by that.
import { expect, it } from "vitest";
import { differences } from "../support/events.js";
import { openLab, periodic } from "../support/lab.js";

const meters = {
  devices: 3,
  powerOn: { within: "1m" },
  psm: { activeTime: "10s" },
  traffic: periodic({ start: "1m", period: "10m", spread: "10m", cycles: 24 }),
};

async function run(scenario, dozes) {
  const lab = await openLab({ ...scenario, fleets: { meters } });
  if (!dozes) lab.keepAwake();
  const losses = [];
  const lost = () => (lab.node("mme") ? lab.count("mme", "epclab_peer_losses_total") : 0);
  // Each second of the faults' time is looked at, and the rest is not.
  for (let time = 7200; time < 7500; time++) {
    lab.runUntil(time);
    if (lost() > losses.length) losses.push(time);
  }
  return { losses, result: { ...(await lab.finish()), wallSeconds: 0 } };
}

it.each([
  [{ faults: [{ at: "2h", restart: "sgw", down: "3m" }] }],
  [{ faults: [{ at: "2h", for: "3m", link: "S11", loss: 1 }] }],
  [{ faults: [{ at: "2h", for: "3m", link: "S6a", loss: 1 }], links: { delay: "40ms" } }],
  [
    {
      faults: [
        { at: "1h", for: "1m", link: "S11", delay: "1s" },
        { at: "2h", for: "3m", link: "S11", delay: "12s" },
      ],
    },
  ],
])("a fault is noticed in the same second, with the same result: %j", async (scenario) => {
  const [dozing, awake] = [await run(scenario, true), await run(scenario, false)];
  expect([dozing.losses, awake.losses.length > 0]).toEqual([awake.losses, true]);
  expect(differences(awake.result, dozing.result, 1e-6, "run")).toEqual([]);
});

it.each([
  { links: { loss: 0.05 } },
  { core: { processing: { mme: { control: "1ms" } } } },
  { links: { delay: "2s" } },
])("none is left out with %j", async (scenario) =>
  expect(await run(scenario, true)).toEqual(await run(scenario, false)),
);

it("a year of sleep takes as many steps as a week", async () => {
  const steps = async (period) => {
    const psm = { activeTime: "10s", periodicUpdate: "9920h" };
    const lab = await openLab({ fleets: { meters: { devices: 1, psm, traffic: periodic({ period }) } } });
    let count = 0;
    lab.runTo(() => ++count > 0 && lab.node("cell").trafficStopped);
    return count;
  };
  expect(await steps("8760h")).toBe(await steps("168h"));
});
