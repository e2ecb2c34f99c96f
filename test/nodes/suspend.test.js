// User Plane CIoT, early data and release assistance, through the real nodes.
import { describe, expect, it } from "vitest";
import { simulateWithEvents } from "../support/events.js";
import { openLab, periodic, simulate } from "../support/lab.js";

const meters = (more, scenario) => ({
  ...scenario,
  fleets: { meters: { devices: 1, bearer: "suspend", inactivity: "2s", traffic: periodic(), ...more } },
});
const attempts = ({ procedures }) =>
  Object.fromEntries(
    Object.entries(procedures).flatMap(([name, { accepted, failed }]) =>
      Object.entries({ accepted, ...failed }).flatMap(([outcome, count]) =>
        count ? [[`${name} ${outcome}`, count]] : [],
      ),
    ),
  );
const ALWAYS = { "attach accepted": 1, "detach accepted": 1 };

describe.each(["protobuf", "3gpp"])("on the wire %s", (wire) => {
  it("a report takes a resume and a suspend, as in TS 23.401 §5.3.5A and §5.3.4A", async () => {
    const lab = await openLab(meters(), { wire });
    lab.runUntil(29);
    expect(lab.node("sgw").forwarding.open["S1-U"]).toBe(0);
    expect(lab.count("mme", "epclab_mme_s1_connections")).toBe(0);
    expect(lab.device().rrc.state).toBe("suspended");
    const result = await lab.finish();
    expect(lab.flow(30, 40).filter((step) => /mme/.test(step))).toEqual([
      "cell>mme ueContextResumeRequest",
      "mme>sgw modifyBearerRequest",
      "mme>cell ueContextResumeResponse",
      "sgw>mme modifyBearerResponse",
      "cell>mme ueContextSuspendRequest",
      "mme>sgw releaseAccessBearersRequest",
      "sgw>mme releaseAccessBearersResponse",
      "mme>cell ueContextSuspendResponse",
    ]);
    expect(attempts(result.fleets.meters)).toEqual({ ...ALWAYS, "resume accepted": 3 });
    expect([result.violations, result.fleets.meters.grants.suspend.granted]).toEqual([[], 1]);
  });

  it("a page is answered by a resume, and a periodic update keeps the context", async () => {
    const traffic = { kind: "polled", start: "5m", period: "5m", cycles: 2 };
    const { fleets, violations } = await simulate(meters({ traffic, periodicUpdate: "2m" }), { wire });
    expect(attempts(fleets.meters)).toEqual({ ...ALWAYS, "resume accepted": 2, "update accepted": 4 });
    expect([violations, fleets.meters.reports.delivered]).toEqual([[], 2]);
  });

  it("a resume in another cell falls back, and the old eNB is told to drop its context", async () => {
    const lab = await openLab(meters({}, { cells: 2 }), { wire });
    lab.runUntil(20);
    const { cells, suspendedIds } = lab.node("cell");
    lab.device().moveTo(cells[1]);
    expect(suspendedIds.size).toBe(1);
    lab.runUntil(31);
    expect(suspendedIds.size).toBe(0);
    const { fleets, violations } = await lab.finish();
    expect(attempts(fleets.meters)).toEqual({
      ...ALWAYS,
      "resume accepted": 2,
      "resume other-cell": 1,
      "service accepted": 1,
    });
    expect([violations, fleets.meters.reports.delivered]).toEqual([[], 3]);
  });

  it("so does one after the eNB has restarted", async () => {
    const faults = [{ at: "20s", restart: "cell-1", down: "1s" }];
    const { fleets, violations } = await simulate(meters({}, { faults }), { wire });
    expect(attempts(fleets.meters)).toEqual({
      ...ALWAYS,
      "resume accepted": 2,
      "resume no-context": 1,
      "service accepted": 1,
    });
    expect([violations, fleets.meters.reports.delivered]).toEqual([[], 3]);
  });
});

it("a device with the wrong keys is not resumed", async () => {
  const lab = await openLab(meters());
  lab.runUntil(20);
  lab.device().rrc.stored.chainingCount++;
  expect((await lab.finish()).fleets.meters.procedures.resume.failed).toEqual({ "no-context": 1 });
});

it("a resume that finds no tunnel is refused, and its packet is not sent", async () => {
  const lab = await openLab(
    meters(
      { devices: 2, powerOn: { rate: 0.25 }, traffic: periodic({ cycles: 1 }) },
      { core: { maxTunnels: 1 } },
    ),
  );
  const { fleets, violations } = await lab.finish();
  expect(fleets.meters.procedures.resume.failed).toEqual({ refused: 1 });
  expect([violations, fleets.meters.reports.delivered]).toEqual([[], 2]);
  expect(fleets.meters.latencySeconds.max).toBeGreaterThan(0.9);
});

it("a core that does not agree to it gets service requests", async () => {
  const lab = await openLab(meters());
  const { fleet } = lab.device();
  fleet.profile = { ...fleet.profile, attachFields: { suspend: false } };
  const { fleets } = await lab.finish();
  expect(attempts(fleets.meters)).toEqual({ ...ALWAYS, "service accepted": 3 });
});

describe("early data", () => {
  const sleeper = (more) =>
    meters({ rat: "nb-iot", coverage: { robust: 1 }, inactivity: "10s", psm: { activeTime: "0s" }, ...more });
  const reports = (bytes) => periodic({ start: "1m", period: "60.0613s", cycles: 20, bytes });
  const run = async (more) => (await simulate(sleeper(more))).fleets.meters;

  // 1,000 bits are 125 bytes, less 5 for the layers below, 7 for RRC and 28 for IP and UDP.
  it.each([
    ["control-plane", 85 - 18],
    ["suspend", 85 - 3],
  ])("with bearer %s holds %i bytes, and one more takes a connection", async (bearer, most) => {
    const [fits, tooLarge] = [
      await run({ bearer, earlyData: true, traffic: reports(most) }),
      await run({ bearer, earlyData: true, traffic: reports(most + 1) }),
    ];
    expect([fits.earlyData, tooLarge.earlyData]).toEqual([
      { sent: 20, tooLarge: 0 },
      { sent: 0, tooLarge: 20 },
    ]);
    expect([fits.reports.delivered, tooLarge.reports.delivered]).toEqual([20, 20]);
    expect(fits.latencySeconds.mean).toBeLessThan(tooLarge.latencySeconds.mean - 0.05);
  });

  it("costs less than a resume and than NAS, and they less than a service request", async () => {
    const joules = async (bearer, earlyData) =>
      (await run({ bearer, earlyData, releaseAssistance: true, traffic: reports(50) })).energy
        .joulesPerReport;
    const [resume, inNas] = [await joules("suspend"), await joules("control-plane")];
    expect(Math.max(resume, inNas)).toBeLessThan(await joules("user-plane"));
    expect(Math.max(await joules("suspend", true), await joules("control-plane", true))).toBeLessThan(
      Math.min(resume, inNas),
    );
  });

  it.each(["control-plane", "suspend"])(
    "with bearer %s brings a prompt reply in its fourth message, and a late one on a connection",
    async (bearer) => {
      const exchange = async (after) => {
        const app = { kind: "udp", reply: { within: "20s" }, answer: { after } };
        const lab = await openLab(sleeper({ bearer, earlyData: true, traffic: reports(20), app }));
        const { fleets, violations } = await lab.finish();
        expect([violations, fleets.meters.app.answered, fleets.meters.app.retransmissions]).toEqual([
          [],
          20,
          0,
        ]);
        expect(fleets.meters.pagesAnswered).toBe(0);
        return {
          signalling: fleets.meters.energy.byActivity.signalling,
          accepts: lab.flow(60).filter((step) => /serviceAccept/.test(step)).length,
        };
      };
      const [prompt, late] = [await exchange("0s"), await exchange("4s")];
      expect([prompt.signalling, prompt.accepts]).toEqual([0, 0]);
      expect(late.signalling).toBeGreaterThan(0);
    },
  );

  it("has preambles of its own", async () => {
    const one = {
      devices: 1,
      rat: "nb-iot",
      bearer: "control-plane",
      traffic: periodic({ start: "1m", bytes: 20 }),
    };
    const radio = {
      collision: "destructive",
      nbIot: { coverage: { normal: { preambles: 1, earlyPreambles: 1 } } },
    };
    const fleets = { early: { ...one, earlyData: true }, usual: { ...one, powerOn: { start: "20s" } } };
    const { events } = await simulateWithEvents({ radio, fleets });
    expect(
      events.procedures.filter(({ procedure }) => procedure === "service").map(({ preambles }) => preambles),
    ).toEqual([1, 1, 1, 1, 1, 1]);
  });
});

describe.each(["user-plane", "suspend", "control-plane"])("release assistance with bearer %s", (bearer) => {
  const connectedFor = async (releaseAssistance, app) => {
    const lab = await openLab(meters({ bearer, releaseAssistance, inactivity: "8s", app }));
    lab.runUntil(30.001);
    lab.runTo(() => lab.device().rrc.mode !== "on-air");
    return Math.round(lab.timeline.now - 30);
  };

  it("ends the connection after the packet, or after its reply", async () => {
    const app = { kind: "udp", reply: { within: "5s" }, answer: { after: "3s" } };
    expect([await connectedFor(true), await connectedFor(true, app)]).toEqual([0, 3]);
    expect([await connectedFor(false), await connectedFor(false, app)]).toEqual([8, 11]);
    expect(await connectedFor(undefined)).toBe(bearer === "control-plane" ? 0 : 8);
  });
});

it.each([
  [{ bearer: "user-plane", rat: "nb-iot", earlyData: true }, /needs bearer: control-plane or suspend/],
  [{ earlyData: true }, /needs rat: nb-iot or lte-m/],
  [{ rat: "nb-iot", mobility: { every: "1m", handover: "x2" } }, /NB-IoT has no handover/],
  [{ bearer: "control-plane", mobility: { every: "1m", handover: "s1" } }, /no bearer and no keys/],
])("%j is refused with its reason", async (more, reason) => {
  await expect(openLab(meters(more))).rejects.toThrow(reason);
});

it.each(["suspend", "user-plane"])(
  "%s: with release assistance and a reply, the last report costs what the others do",
  async (bearer) => {
    const joules = async (cycles, inactivity) => {
      const traffic = periodic({ start: "5m", period: "10m", cycles });
      const app = { kind: "udp", reply: { within: "20s" } };
      const f = {
        devices: 1,
        rat: "nb-iot",
        bearer,
        releaseAssistance: true,
        psm: { activeTime: "0s", periodicUpdate: "100h" },
        inactivity,
        app,
        traffic,
      };
      return (await simulate({ fleets: { f } })).fleets.f.energy.joulesPerReport;
    };
    expect((await joules(1, "60s")) / (await joules(8, "10s"))).toBeCloseTo(1, 2);
  },
);
