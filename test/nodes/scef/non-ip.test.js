// Fleets without IP, and the NIDD API, through the real nodes on the virtual clock.
import { describe, expect, it } from "vitest";
import { simulateWithEvents } from "../../support/events.js";
import { openLab, periodic, simulate } from "../../support/lab.js";
import { base64, NIDD, openT8Lab } from "../../support/t8.js";

const NON_IP = { devices: 1, bearer: "control-plane", pdn: "non-ip", inactivity: "1s" };
const PSM = { activeTime: "10s", periodicUpdate: "5m" };
const externalId = "0.0@epclab.example";
const notificationDestination = "http://127.0.0.1:1/";

describe.each(["protobuf", "3gpp"])("on the %s wire", (wire) => {
  it.each([
    periodic(),
    { kind: "polled", start: "20s", period: "20s", cycles: 3 },
    { kind: "triggered", period: "1m", cycles: 3 },
  ])("$kind reports go through the SCEF, and no gateway has a session", async (traffic) => {
    const psm = traffic.kind === "triggered" ? { activeTime: "10s" } : undefined;
    const lab = await openLab({ fleets: { f: { ...NON_IP, devices: 5, psm, traffic } } }, { wire });
    const { fleets, violations } = await lab.finish();
    expect([fleets.f.reports.delivered, violations, lab.errors]).toEqual([15, [], []]);
    expect(lab.flow()).toContain("mme>scef moDataRequest");
    expect(lab.flow().filter((line) => /gw/.test(line))).toEqual([]);
  });

  it("a packet without IP takes the air of one that is 28 bytes shorter with it", async () => {
    const fleet = (pdn, bytes) => ({
      ...NON_IP,
      pdn,
      rat: "nb-iot",
      psm: PSM,
      traffic: periodic({ bytes, start: "1m" }),
    });
    const joules = async (...given) =>
      (await simulate({ fleets: { f: fleet(...given) } }, { wire })).fleets.f.energy.joulesPerReport;
    expect((await joules("non-ip", 78)) / (await joules("ipv4", 50))).toBeCloseTo(1, 2);
    expect((await joules("non-ip", 50)) / (await joules("ipv4", 50))).toBeLessThan(0.95);
  });
});

it("polls that have waited through a sleep take no more pages than with IP", async () => {
  const traffic = { kind: "polled", start: "20s", period: "15s", cycles: 3 };
  const run = async (pdn) => {
    const f = { ...NON_IP, pdn, psm: { activeTime: "4s", periodicUpdate: "60s" }, traffic };
    const { core, fleets } = await simulate({ core: { bufferWhileAsleep: true }, fleets: { f } });
    return [core.pages, fleets.f.reports.delivered];
  };
  expect([await run("non-ip"), await run("ipv4")]).toEqual([
    [0, 3],
    [0, 3],
  ]);
});

it("a restart of the SCEF costs the reports of its outage, and no attach", async () => {
  const faults = [{ at: "25s", restart: "scef", down: "10s" }];
  const { fleets, violations } = await simulate({
    faults,
    fleets: { f: { ...NON_IP, traffic: periodic() } },
  });
  expect([fleets.f.reports.failed, fleets.f.procedures.attach.accepted, violations]).toEqual([
    { lost: 1 },
    1,
    [],
  ]);
});

it("a run with IP alone has no SCEF, and is the same with one", async () => {
  const scenario = { fleets: { f: { devices: 5, powerOn: { within: "5s" }, traffic: periodic() } } };
  const [without, withOne] = [await openLab(scenario), await openT8Lab(scenario)];
  expect([without.node("scef"), withOne.node("scef").held()]).toEqual([undefined, 0]);
  const figures = async (lab) => {
    const { reports, latencySeconds, energy } = (await lab.finish()).fleets.f;
    return { reports, latencySeconds, energy };
  };
  expect(await figures(withOne)).toEqual(await figures(without));
});

it.each([
  [{ bearer: "user-plane" }, /needs bearer: control-plane/],
  [{ app: { kind: "coap" }, traffic: periodic() }, /needs IP/],
  [{ traffic: periodic({ bytes: 1359 }) }, /cannot be more than 1358/],
])("%o is refused", (more, reason) =>
  expect(simulateWithEvents({ fleets: { f: { ...NON_IP, ...more } } })).rejects.toThrow(reason),
);

describe("the NIDD API", () => {
  async function configured(fleet, more, scenario) {
    const datagrams = [];
    const onEvents = ({ file, rows }) => file === "datagrams" && datagrams.push(...rows);
    const lab = await openT8Lab(
      { duration: "1h", ...scenario, fleets: { f: { ...NON_IP, background: true, ...fleet } } },
      { events: true, onEvents },
    );
    lab.runUntil(2);
    const made = await lab.t8("POST", NIDD, { externalId, notificationDestination, ...more });
    lab.configuration = made.location;
    lab.send = (text, options) =>
      lab.t8("POST", `${made.location}/downlink-data-deliveries`, {
        externalId,
        data: base64(text),
        ...options,
      });
    lab.statuses = () => lab.heard.flatMap(({ deliveryStatus }) => deliveryStatus ?? []);
    lab.arrived = async () => {
      const { fleets, violations } = await lab.finish();
      expect([violations, lab.errors]).toEqual([[], []]);
      expect(fleets.f.nonIp.downlink).toBe(datagrams.length);
      return fleets.f.nonIp.downlink;
    };
    return [lab, made];
  }
  const SENT = "SUCCESS_NEXT_HOP_UNACKNOWLEDGED";

  it("a configuration is made, read, changed and deleted, and is its application's alone", async () => {
    const [lab, made] = await configured({}, { supportedFeatures: "ff", requestTestNotification: true });
    expect(made).toMatchObject({
      status: 201,
      body: { status: "ACTIVE", maximumPacketSize: 10_864, supportedFeatures: "c" },
    });
    expect(lab.heard).toMatchObject([{ subscription: made.location }]);
    expect((await lab.t8("GET", NIDD)).body).toEqual([made.body]);
    expect((await lab.t8("GET", made.location.replace("/app/", "/other/"))).status).toBe(404);
    const patched = await lab.t8("PATCH", made.location, { pdnEstablishmentOption: "INDICATE_ERROR" });
    expect(patched.body).toEqual({ ...made.body, pdnEstablishmentOption: "INDICATE_ERROR" });
    expect((await lab.t8("PATCH", made.location, { pdnEstablishmentOption: null })).body).toEqual(made.body);
    expect((await lab.t8("GET", `${made.location}/rds-ports`)).body).toEqual([]);
    expect([(await lab.t8("DELETE", made.location)).status, (await lab.t8("GET", NIDD)).body]).toEqual([
      204,
      [],
    ]);
  });

  it("each report becomes a notification with its bytes, until the configuration's duration is over", async () => {
    const [lab] = await configured({ traffic: periodic({ bytes: 7 }) }, { duration: "1970-01-01T00:00:40Z" });
    lab.runUntil(60);
    expect(
      lab.heard.map(({ data, status, at }) => [status ?? Buffer.from(data, "base64").length, Math.floor(at)]),
    ).toEqual([
      [7, 10],
      [7, 30],
      ["TERMINATED", 40],
    ]);
  });

  it("data goes to an idle device after a page, and then to the connected one at once", async () => {
    const [lab] = await configured();
    expect(await lab.send("one")).toMatchObject({ status: 201, body: { deliveryStatus: "SENDING" } });
    lab.runTo(() => lab.heard.length > 0);
    expect(await lab.send("two")).toMatchObject({ status: 200, body: { deliveryStatus: SENT } });
    expect([lab.statuses(), await lab.arrived()]).toEqual([[SENT], 2]);
  });

  it.each([
    ["its update", { psm: PSM }, 300],
    ["its update, with no active time", { psm: { ...PSM, activeTime: "0s" } }, 300],
    ["its report", { psm: PSM, traffic: periodic({ start: "200s", cycles: 1 }) }, 200],
    [
      "its early data",
      {
        psm: PSM,
        rat: "nb-iot",
        earlyData: true,
        traffic: periodic({ start: "200s", cycles: 1, bytes: 10 }),
      },
      200,
    ],
  ])("data for a sleeping device is held in order until %s", async (_, fleet, wakesAt) => {
    const [lab] = await configured(fleet);
    lab.runUntil(100);
    const held = [await lab.send("a"), await lab.send("bb"), await lab.send("ccc")];
    expect(held.map(({ body }) => body.deliveryStatus)).toEqual(
      Array(3).fill("BUFFERING_TEMPORARILY_NOT_REACHABLE"),
    );
    expect(Date.parse(held[0].body.requestedRetransmissionTime) / 1000).toBeCloseTo(300, -1);
    lab.runUntil(wakesAt + 15);
    expect(lab.heard.flatMap(({ niddDownlinkDataTransfer: self }) => self ?? [])).toEqual(
      held.map(({ location }) => location),
    );
    expect([lab.statuses(), await lab.arrived()]).toEqual([[SENT, SENT, SENT], 3]);
  });

  it("held data expires at maximumLatency, may be replaced or cancelled, and with 0 is not held", async () => {
    const [lab] = await configured({ psm: PSM });
    lab.runUntil(100);
    expect(await lab.send("now", { maximumLatency: 0 })).toMatchObject({
      status: 500,
      body: { problemDetail: { cause: "TEMPORARILY_NOT_REACHABLE" } },
    });
    const [, replaced, cancelled] = [
      await lab.send("a", { maximumLatency: 50 }),
      await lab.send("b", { maximumLatency: 50 }),
      await lab.send("c"),
    ];
    lab.runUntil(110);
    expect((await lab.t8("DELETE", cancelled.location)).status).toBe(204);
    expect((await lab.t8("PUT", replaced.location, { externalId, data: base64("new") })).body.data).toBe(
      base64("new"),
    );
    lab.runUntil(160);
    expect(lab.heard.map(({ deliveryStatus, at }) => [deliveryStatus, Math.floor(at)])).toEqual([
      ["FAILURE_TIMEOUT", 150],
    ]);
    expect((await lab.t8("GET", `${lab.configuration}/downlink-data-deliveries`)).body).toMatchObject([
      { self: replaced.location },
    ]);
    lab.runUntil(320);
    expect((await lab.t8("DELETE", replaced.location)).body.cause).toBe("ALREADY_DELIVERED");
    expect(await lab.arrived()).toBe(1);
  });

  it("data that has been withdrawn does not keep the device connected when it wakes", async () => {
    const awake = async (use) => {
      const [lab] = await configured({ psm: PSM, inactivity: "20s" });
      lab.runUntil(100);
      await use(lab);
      return (await lab.finish()).fleets.f.onAirSeconds;
    };
    expect(await awake((lab) => lab.send("a", { maximumLatency: 5 }))).toBeCloseTo(await awake(() => {}));
  });

  it("data for a device that has yet to attach waits, unless an error is asked for", async () => {
    const [lab] = await configured({ powerOn: { start: "1m" }, psm: { ...PSM, activeTime: "0s" } });
    expect((await lab.send("a", { pdnEstablishmentOption: "INDICATE_ERROR" })).body.problemDetail.cause).toBe(
      "NO_PDN_CONNECTION",
    );
    expect((await lab.send("b")).body.deliveryStatus).toBe("BUFFERING");
    lab.runUntil(62);
    expect([lab.statuses(), await lab.arrived()]).toEqual([[SENT], 1]);
  });

  it("a backlog leaves on one connection, and is not taken for the reply to a registration", async () => {
    const traffic = { kind: "polled", start: "20s" };
    const [lab] = await configured(
      { rat: "lte-m", powerOn: { start: "10s" }, inactivity: "2s", traffic },
      {},
      { links: { delays: { T6a: "60ms" } } },
    );
    for (const text of "abcd") await lab.send(text);
    const { fleets, core } = await lab.finish();
    expect([fleets.f.nonIp.downlink, fleets.f.latencySeconds.max < 3, core.pages]).toEqual([4, true, 1]);
  });

  it("held data outlasts a restart of the MME, and unanswered pages", async () => {
    const faults = [
      { at: "120s", restart: "mme", down: "1s" },
      { at: "500s", for: "100s", link: "S1", loss: 1 },
    ];
    const [lab] = await configured({ periodicUpdate: "5m" }, {}, { faults });
    lab.runUntil(125);
    await lab.send("a");
    lab.runUntil(510);
    await lab.send("b");
    lab.runUntil(1000);
    expect([lab.statuses(), await lab.arrived()]).toEqual([[SENT, SENT], 2]);
  });

  it("its limits are refusals", async () => {
    const [lab] = await configured({ psm: PSM });
    lab.runUntil(100);
    expect((await lab.send("x".repeat(1359))).body).toMatchObject({ status: 403, cause: "DATA_TOO_LARGE" });
    for (let i = 0; i < 64; i++) expect((await lab.send("x".repeat(1358))).status).toBe(201);
    expect((await lab.send("x")).body).toMatchObject({ status: 403, cause: "QUOTA_EXCEEDED" });
    for (let i = 1; i < 16; i++) await lab.t8("POST", NIDD, { externalId, notificationDestination });
    expect((await lab.t8("POST", NIDD, { externalId, notificationDestination })).body.cause).toBe(
      "QUOTA_EXCEEDED",
    );
    expect(await lab.arrived()).toBe(64);
  });
});
