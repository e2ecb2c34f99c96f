// Handover over X2 and over S1, through the real nodes.
import { createHmac } from "node:crypto";
import { describe, expect, it } from "vitest";
import { s1ap } from "../../dist/generated/messages.js";
import { simulateWithEvents } from "../support/events.js";
import { ForeignDevice, ForeignEnb, servedDevice } from "../support/foreign-enb.js";
import { openLab, periodic, simulate } from "../support/lab.js";

const { Cause } = s1ap;

/** One connected device in the first of three cells, of which the third is in another area. It moves when told to. */
async function connected(handover, scenario, wire) {
  const mobility = { every: "10000h", handover };
  const tracker = { devices: 1, inactivity: "1m", mobility, traffic: periodic() };
  const lab = await openLab({ cells: 3, cellsPerArea: 2, ...scenario, fleets: { tracker } }, { wire });
  lab.runUntil(5);
  lab.moveTo = (number) => lab.device().moveTo(lab.node("cell").cells[number]);
  return lab;
}

const FLOWS = {
  x2: [
    "cell>mme pathSwitchRequest",
    "mme>sgw modifyBearerRequest",
    "sgw>cell endMarker",
    "sgw>mme modifyBearerResponse",
    "mme>cell pathSwitchRequestAcknowledge",
  ],
  s1: [
    "cell>mme handoverRequired",
    "mme>cell handoverRequest",
    "cell>mme handoverRequestAcknowledge",
    "mme>cell handoverCommand",
    "cell>mme enbStatusTransfer",
    "cell>mme handoverNotify",
    "mme>sgw modifyBearerRequest",
    "mme>cell mmeStatusTransfer",
    "sgw>cell endMarker",
    "sgw>mme modifyBearerResponse",
    "mme>cell ueContextReleaseCommand",
    "cell>mme ueContextReleaseComplete",
  ],
};

describe.each(["x2", "s1"])("over %s", (handover) => {
  it.each(["protobuf", "3gpp"])(
    "follows TS 23.401 §5.5.1 on the wire %s, and a new area brings an update",
    async (wire) => {
      const lab = await connected(handover, {}, wire);
      lab.moveTo(1);
      lab.runUntil(7);
      lab.moveTo(2);
      const { fleets, violations, core } = await lab.finish();
      expect(lab.flow(5, 7)).toEqual(FLOWS[handover]);
      expect(lab.flow(7, 9)).toContain("cell>mme uplinkNasTransport (trackingAreaUpdateRequest)");
      const { procedures, reports } = fleets.tracker;
      expect([procedures.handover.accepted, procedures.update.accepted, procedures.service.accepted]).toEqual(
        [2, 1, 0],
      );
      expect([violations, reports.delivered, core.tunnelsOpened["S1-U"]]).toEqual([[], 3, 1]);
    },
  );

  it.each(["lte", "lte-m"])("on %s loses, repeats and reorders no packet, up or down", async (rat) => {
    const trackers = {
      devices: 4,
      rat,
      mobility: { every: "2s", handover },
      traffic: periodic({ start: "5s", period: "1s", spread: "1s", cycles: 40 }),
      app: { kind: "udp", reply: { within: "5s", retries: 0 }, commands: { every: "100ms" } },
    };
    const scenario = {
      cells: 4,
      cellsPerArea: 2,
      links: { delay: "20ms" },
      radio: { model: "contention" },
      fleets: { trackers },
    };
    const { result, events } = await simulateWithEvents(scenario);
    const { app, procedures } = result.fleets.trackers;
    expect([result.violations, app.answered, app.ignored, procedures.handover.failed]).toEqual([
      [],
      160,
      {},
      {},
    ]);
    expect(procedures.handover.accepted).toBeGreaterThan(40);
    expect(app.downlink).toBeGreaterThan(1000);
    // What is on its way as the run ends is not delivered.
    expect(result.core.nat.undelivered).toBeLessThan(8);
    for (let device = 0; device < 4; device++) {
      const passed = events.datagrams.filter((row) => row.device === device).map((row) => row.passed);
      expect(passed).toEqual(passed.toSorted((a, b) => a - b));
    }
  });

  it.each(["mme", "sgw", "cell-1", "cell-2"])(
    "a restart of %s at any step leaves nothing behind",
    async (restart) => {
      for (let milliseconds = 0.5; milliseconds < 9; milliseconds++) {
        const lab = await connected(handover, {
          faults: [{ at: `${5000 + milliseconds}ms`, restart, down: "1s" }],
        });
        lab.moveTo(1);
        const { violations, fleets, core } = await lab.finish();
        expect([lab.errors, violations, core.contextsLeft]).toEqual([[], [], 0]);
        expect(fleets.tracker.reports.delivered).toBeGreaterThanOrEqual(2);
      }
    },
  );

  it("leaves the device where it is if the target is down", async () => {
    const lab = await connected(handover, { faults: [{ at: "2s", restart: "cell-2", down: "20s" }] });
    lab.moveTo(1);
    const { procedures, reports } = (await lab.finish()).fleets.tracker;
    expect(procedures.handover.failed).toEqual({
      [handover === "x2" ? "no-target" : "unknown-target-id"]: 1,
    });
    expect([procedures.service.accepted, reports.delivered]).toEqual([0, 3]);
  });

  it("fails if the device works out another key, and the device comes back from idle", async () => {
    const lab = await connected(handover);
    lab.device().rrc.keys.moveTo = () => new Uint8Array(32);
    lab.moveTo(1);
    const { fleets, violations } = await lab.finish();
    expect([violations, fleets.tracker.procedures.handover.failed, fleets.tracker.reports.delivered]).toEqual(
      [[], { "wrong-key": 1 }, 3],
    );
  });

  it("does not keep a quiet device connected", async () => {
    const tracker = {
      devices: 1,
      inactivity: "10s",
      mobility: { every: "500ms", handover },
      traffic: periodic({ cycles: 1, start: "5s" }),
    };
    const lab = await openLab({
      cells: 4,
      duration: "1m",
      fleets: { tracker: { ...tracker, background: true } },
    });
    lab.runUntil(6);
    lab.runTo(() => lab.device().isIdle && lab.device().rrc.state === "idle");
    expect(lab.timeline.now).toBeCloseTo(15, 1);
  });

  it("goes together with suspend", async () => {
    const mobility = { every: "3s", handover };
    const trackers = {
      devices: 5,
      bearer: "suspend",
      inactivity: "4s",
      mobility,
      traffic: periodic({ period: "5s", cycles: 20 }),
    };
    const { fleets, violations } = await simulate({ cells: 2, fleets: { trackers } });
    const { handover: moves, resume } = fleets.trackers.procedures;
    expect([
      violations,
      fleets.trackers.reports.delivered,
      moves.failed,
      resume.failed["no-context"],
    ]).toEqual([[], 100, {}, undefined]);
    expect(Math.min(moves.accepted, resume.accepted)).toBeGreaterThan(20);
  });
});

it("a source that hears nothing cancels, and the target is released", async () => {
  const lab = await connected("s1", { faults: [{ at: "4s", for: "1.5s", link: "S1-MME", delay: "4s" }] });
  lab.moveTo(1);
  lab.runUntil(9.9);
  expect(lab.flow(5)).toEqual(
    expect.arrayContaining(["cell>mme handoverCancel", "mme>cell handoverCancelAcknowledge"]),
  );
  expect([lab.node("cell").tunnels.size, lab.node("mme").enbs.connections.size]).toEqual([1, 1]);
  const { procedures, reports } = (await lab.finish()).fleets.tracker;
  expect([procedures.handover.failed, procedures.service.accepted, reports.delivered]).toEqual([
    { timeout: 1 },
    0,
    3,
  ]);
});

describe("between the eNBs of a lab", () => {
  const TUNNEL = { address: "192.0.2.201:2152", teid: 77 };
  const container = Uint8Array.of(1, 2, 3);

  async function twoEnbs() {
    const { lab, enb: source, device } = await servedDevice();
    const target = new ForeignEnb(lab, { enbId: 0x19c });
    target.setUp();
    device.requestAttach();
    const { securityKey } = device.answers[0].body;
    device.setUpContext();
    device.say({ attachComplete: {} });
    const required = { targetEnbId: 0x19c, targetArea: { tac: 7 }, directForwarding: true, container };
    const tunnel = () => lab.node("sgw").sessions.withImsi(device.imsi).tunnel;
    return { lab, source, target, device, required, tunnel, securityKey };
  }

  it("the first NH that an eNB gets is the second of TS 33.401 A.4, and NCC wraps at 8", async () => {
    const { target, device, securityKey, tunnel } = await twoEnbs();
    const kasme = Buffer.from(device.security.keys.slice(0, 32), "latin1");
    const derive = (key) =>
      createHmac("sha256", kasme)
        .update(Buffer.concat([Buffer.of(0x12), key, Buffer.of(0, 32)]))
        .digest();
    let expected = derive(securityKey);
    for (const count of [2, 3, 4, 5, 6, 7, 0, 1]) {
      const ids = { enbUeS1apId: 100 + count, mmeUeS1apId: device.ids.mmeUeS1apId };
      const [
        {
          pathSwitchRequestAcknowledge: { nextHop },
        },
      ] = target.send({ ...ids, pathSwitchRequest: { enb: TUNNEL } });
      expected = derive(expected);
      expect([nextHop.chainingCount, Buffer.from(nextHop.key)]).toEqual([count, expected]);
    }
    expect(tunnel()).toMatchObject(TUNNEL);
  });

  it("the containers and the forwarding tunnel are passed on", async () => {
    const { lab, source, target, device, required, tunnel } = await twoEnbs();
    device.s1({ handoverRequired: required });
    const [{ mmeUeS1apId, handoverRequest }] = target.wait();
    expect([...handoverRequest.container]).toEqual([1, 2, 3]);
    const ids = { enbUeS1apId: 9, mmeUeS1apId };
    const forwarding = { ...TUNNEL, teid: 78 };
    target.send({ ...ids, handoverRequestAcknowledge: { enb: TUNNEL, forwarding, container } });
    expect(source.wait()[0].handoverCommand.forwarding).toMatchObject(forwarding);
    device.s1({ enbStatusTransfer: { container } });
    expect([...target.wait()[0].mmeStatusTransfer.container]).toEqual([1, 2, 3]);
    target.send({ ...ids, handoverNotify: {} });
    expect(source.wait()[0].ueContextReleaseCommand.cause).toBe(Cause.SUCCESSFUL_HANDOVER);
    expect(tunnel()).toMatchObject(TUNNEL);
    expect(lab.journal.at(-1)).toMatch(/was handed over to eNB 0x19c/);
  });

  it("a refusal, a silent target and an unknown one each give Handover Preparation Failure", async () => {
    const { lab, source, target, device, required } = await twoEnbs();
    const causeIn = (pdus) => pdus[0].handoverPreparationFailure.cause;
    device.s1({ handoverRequired: required });
    target.send({
      mmeUeS1apId: target.wait()[0].mmeUeS1apId,
      handoverFailure: { cause: Cause.NO_RADIO_RESOURCES_IN_TARGET },
    });
    expect(causeIn(source.wait())).toBe(Cause.NO_RADIO_RESOURCES_IN_TARGET);
    device.s1({ handoverRequired: required });
    expect(causeIn(source.wait(6))).toBe(Cause.HANDOVER_FAILURE_IN_TARGET);
    device.s1({ handoverRequired: { ...required, targetEnbId: 5 } });
    expect(causeIn(device.answers)).toBe(Cause.UNKNOWN_TARGET_ID);
    expect(lab.node("mme").enbs.connections.size).toBe(1);
  });

  it("a path switch or a resume for a stranger is refused", async () => {
    const { target } = await twoEnbs();
    const ids = { enbUeS1apId: 1, mmeUeS1apId: 999 };
    expect(target.send({ ...ids, pathSwitchRequest: { enb: TUNNEL } })[0].message).toBe(
      "pathSwitchRequestFailure",
    );
    expect(target.send({ ...ids, ueContextResumeRequest: {} })[0].message).toBe("ueContextResumeFailure");
  });

  it("a device that has not agreed to suspend is released instead", async () => {
    const { source } = await twoEnbs();
    const other = new ForeignDevice(source, 1).attach();
    other.s1({ ueContextSuspendRequest: {} });
    expect(other.names).toEqual(["ueContextReleaseCommand"]);
  });
});

describe.each(["x2", "s1"])("over %s, on connections that a service request has opened", (handover) => {
  const run = async (fleet, scenario) =>
    (
      await simulate({
        cells: 4,
        ...scenario,
        fleets: { f: { devices: 5, mobility: { every: "1s", handover }, ...fleet } },
      })
    ).fleets.f;
  const rarely = periodic({ start: "60s", period: "60s", spread: "30s" });

  it("the update in a new area is accepted", async () => {
    const { procedures, latencySeconds } = await run({
      traffic: periodic({ start: "30s", period: "1s", cycles: 20 }),
    });
    expect([procedures.update.failed, latencySeconds.max < 0.1]).toEqual([{}, true]);
  });

  it("one handover straight after another does not restart the inactivity timer", async () => {
    const slow = { cellsPerArea: 4, links: { delay: "30ms" } };
    const [moving, still] = [
      await run({ traffic: rarely }, slow),
      await run({ traffic: rarely, mobility: undefined }, slow),
    ];
    expect(moving.onAirSeconds / still.onAirSeconds).toBeCloseTo(1, 1);
  });

  it("a suspend in mid-handover is no time-out", async () => {
    const app = { kind: "udp", reply: { within: "20s" }, answer: { after: "2s" } };
    const fleet = { devices: 30, bearer: "suspend", releaseAssistance: true, app, traffic: rarely };
    const { failed } = (await run(fleet, { cellsPerArea: 4, links: { delay: "30ms" } })).procedures.handover;
    expect([failed.released > 0, failed.timeout]).toEqual([true, undefined]);
  });
});
