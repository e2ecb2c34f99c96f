// Device triggering, monitoring events and the guards of T8, through the real nodes on the virtual clock.
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { periodic } from "../../support/lab.js";
import { base64, MONITORS, NIDD, openT8Lab, TRIGGERS } from "../../support/t8.js";

const PSM = { activeTime: "10s", periodicUpdate: "5m" };
const ABOUT = { externalId: "0.0@epclab.example", notificationDestination: "http://127.0.0.1:1/" };
const TRIGGER = {
  ...ABOUT,
  validityPeriod: 600,
  priority: "NO_PRIORITY",
  applicationPortId: 9200,
  triggerPayload: base64("up"),
};

async function running(fleet, scenario, options) {
  const lab = await openT8Lab(
    {
      duration: "2h",
      ...scenario,
      fleets: { f: { devices: 1, background: true, inactivity: "1s", ...fleet } },
    },
    options,
  );
  lab.runUntil(100);
  return lab;
}

async function cleanResult(lab) {
  const result = await lab.finish();
  expect([result.violations, lab.errors]).toEqual([[], []]);
  return result.fleets.f;
}

describe("device triggering", () => {
  const results = (lab) => lab.heard.map(({ result, at }) => [result, Math.floor(at / 10) * 10]);

  it.each([{}, { bearer: "control-plane", pdn: "non-ip" }])(
    "reaches a sleeping device of %o when it wakes, or expires",
    async (more) => {
      const lab = await running({ psm: PSM, ...more });
      const made = await lab.t8("POST", TRIGGERS, TRIGGER);
      await lab.t8("POST", TRIGGERS, { ...TRIGGER, validityPeriod: 20 });
      expect(made).toMatchObject({ status: 201, body: { deliveryResult: "TRIGGERED" } });
      expect((await lab.t8("GET", made.location)).body).toEqual(made.body);
      lab.runUntil(400);
      expect([results(lab), (await lab.t8("GET", TRIGGERS)).body]).toEqual([
        [
          ["EXPIRED", 120],
          ["SUCCESS", 300],
        ],
        [],
      ]);
      expect((await cleanResult(lab)).reports).toMatchObject({
        delivered: 1,
        failed: { "trigger-expired": 1 },
      });
    },
  );

  it.each([1, 2])("reaches a device that attaches later, at one of %i MMEs", async (instances) => {
    const lab = await running({ powerOn: { start: "200s" } }, { core: { mme: { instances } } });
    await lab.t8("POST", TRIGGERS, TRIGGER);
    lab.runUntil(300);
    expect(results(lab)).toEqual([["SUCCESS", 200]]);
  });

  it("a trigger that waits is replaced or recalled", async () => {
    const lab = await running({ psm: PSM });
    const [replaced, recalled] = [
      await lab.t8("POST", TRIGGERS, { ...TRIGGER, validityPeriod: 20 }),
      await lab.t8("POST", TRIGGERS, TRIGGER),
    ];
    expect((await lab.t8("PUT", replaced.location, TRIGGER)).body.deliveryResult).toBe("REPLACED");
    expect((await lab.t8("DELETE", recalled.location)).body.deliveryResult).toBe("TERMINATE");
    lab.runUntil(400);
    expect([results(lab), lab.heard[0].transaction]).toEqual([[["SUCCESS", 300]], replaced.location]);
    expect((await cleanResult(lab)).reports).toMatchObject({
      delivered: 1,
      failed: { "trigger-recalled": 2 },
    });
  });

  it("reaches each device on a shared IMSI in its turn, where nothing else may be asked", async () => {
    const sharing = { kind: "slots", devicesPerImsi: 3, slot: "4s", guard: "16s" };
    const lab = await running({
      devices: 3,
      psm: { activeTime: "2s" },
      sharing,
      traffic: { kind: "triggered", period: "1m", cycles: 1 },
    });
    lab.runUntil(1000);
    for (const device of [0, 1, 2])
      await lab.t8("POST", TRIGGERS, { ...TRIGGER, externalId: `0.${device}@epclab.example` });
    const refused = await lab.t8("POST", MONITORS, {
      ...ABOUT,
      monitoringType: "UE_REACHABILITY",
      maximumNumberOfReports: 1,
    });
    lab.runUntil(1100);
    expect([refused.status, lab.heard.map(({ result }) => result)]).toEqual([
      403,
      ["SUCCESS", "SUCCESS", "SUCCESS"],
    ]);
    expect([1, 2].map((i) => Math.round(lab.heard[i].at - lab.heard[i - 1].at))).toEqual([20, 20]);
    expect((await cleanResult(lab)).reports.delivered).toBe(6);
  });

  it("a trigger that the MTC server has lost ends as UNKNOWN", async () => {
    const lab = await running({ psm: PSM }, { faults: [{ at: "110s", restart: "mtc-server" }] });
    await lab.t8("POST", TRIGGERS, { ...TRIGGER, validityPeriod: 20 });
    lab.runUntil(200);
    expect(results(lab)).toEqual([["UNKNOWN", 160]]);
  });
});

describe("monitoring events", () => {
  const subscribe = (lab, monitoringType, more) =>
    lab.t8("POST", MONITORS, { ...ABOUT, monitoringType, maximumNumberOfReports: 3, ...more });
  const events = (lab) => lab.heard.flatMap(({ monitoringEventReports = [] }) => monitoringEventReports);
  const secondsOf = (date) => Math.round(Date.parse(date) / 1000);
  const times = (lab) => events(lab).map(({ eventTime }) => secondsOf(eventTime));

  it.each([1, 3])(
    "reachability is reported at each waking, so often as asked, with %i MMEs",
    async (instances) => {
      const lab = await running({ psm: PSM }, { core: { mme: { instances } } });
      await subscribe(lab, "UE_REACHABILITY", { reachabilityType: "DATA" });
      lab.runUntil(2000);
      expect([times(lab), secondsOf(events(lab)[0].maxUEAvailabilityTime)]).toEqual([[301, 601, 901], 311]);
      expect([(await lab.t8("GET", MONITORS)).body, lab.node("mme").monitoring.monitors.size]).toEqual([
        [],
        0,
      ]);
    },
  );

  it.each(["protobuf", "3gpp"])(
    "a subscription shortens T3412 and lengthens T3324, on the %s wire",
    async (wire) => {
      const lab = await running({ psm: PSM }, {}, { wire });
      await subscribe(lab, "UE_REACHABILITY", { maximumLatency: 120, maximumResponseTime: 30 });
      lab.runUntil(600);
      expect([times(lab), secondsOf(events(lab)[0].maxUEAvailabilityTime)]).toEqual([[301, 421, 541], 331]);
      await cleanResult(lab);
    },
  );

  it("under eDRX it is reported ahead of each window, in time for a page", async () => {
    const lab = await running({
      bearer: "control-plane",
      pdn: "non-ip",
      edrx: { cycle: "81.92s", window: "2.56s" },
    });
    const { location } = await lab.t8("POST", NIDD, ABOUT);
    await subscribe(lab, "UE_REACHABILITY", { maximumNumberOfReports: 2 });
    lab.runTo(() => lab.heard.length === 2);
    await lab.t8("POST", `${location}/downlink-data-deliveries`, {
      externalId: ABOUT.externalId,
      data: "AA==",
    });
    lab.runTo(() => lab.heard.length === 3);
    const [first, second, sent] = lab.heard.map(({ at }) => at);
    expect([second - first, sent - second < 5]).toEqual([expect.closeTo(81.92), true]);
  });

  it("under eDRX no window is reported twice for a connection within it", async () => {
    const edrx = { cycle: "20.48s", window: "10.24s" };
    const lab = await running({ edrx, traffic: periodic({ start: "110s", period: "7s", cycles: 20 }) });
    await subscribe(lab, "UE_REACHABILITY", { maximumNumberOfReports: 1000 });
    lab.runUntil(100 + 8 * 20.48);
    expect([lab.heard.length > 20, lab.heard.length <= 20 + 8]).toEqual([true, true]);
  });

  it("loss of connectivity is reported at a detach, and once when the mobile reachable timer runs out", async () => {
    const lab = await running(
      { psm: PSM, powerCycle: { on: "200s", off: "10s" } },
      { duration: "3h", faults: [{ at: "250s", for: "3h", blackout: "f" }] },
    );
    await subscribe(lab, "LOSS_OF_CONNECTIVITY");
    await lab.finish();
    expect([times(lab), events(lab).map(({ lossOfConnectReason }) => lossOfConnectReason)]).toEqual([
      [200, 211 + 300 + 240],
      [0, 2],
    ]);
    expect(lab.heard.at(-1).cancelInd).toBe(true);
  });

  it.each(["protobuf", "3gpp"])(
    "the location is the cell, and follows a handover, on the %s wire",
    async (wire) => {
      const mobility = { every: "10000h", handover: "s1" };
      const lab = await running(
        { mobility, traffic: periodic({ start: "200s", period: "500ms", cycles: 100 }) },
        { cells: 3, cellsPerArea: 2 },
        { wire },
      );
      lab.device().moveTo(lab.node("cell").cells[0]);
      lab.runUntil(101);
      // The MME knows only the cell of its attach, since the move was within its tracking area.
      const last = await subscribe(lab, "LOCATION_REPORTING", {
        locationType: "LAST_KNOWN_LOCATION",
        maximumNumberOfReports: 1,
      });
      expect([last.status, last.body.locationInfo]).toEqual([
        200,
        {
          ageOfLocationInfo: 1,
          cellId: "001010000201",
          enodeBId: "0010100002",
          trackingAreaId: "001010001",
          plmnId: "00101",
        },
      ]);
      const [cells, areas] = [
        await subscribe(lab, "LOCATION_REPORTING"),
        await subscribe(lab, "LOCATION_REPORTING", { accuracy: "TA_RA" }),
      ];
      for (const cell of [1, 2]) {
        lab.runUntil(200 + 10 * cell);
        lab.device().moveTo(lab.node("cell").cells[cell]);
      }
      lab.runUntil(240);
      const places = ({ location }, key) =>
        lab.heard
          .filter(({ subscription }) => subscription === location)
          .map(({ monitoringEventReports: [{ locationInfo }] }) => locationInfo[key]);
      expect(places(cells, "cellId")).toEqual(["001010000101", "001010000201", "001010000301"]);
      expect(places(areas, "trackingAreaId")).toEqual(["001010001", "001010002"]);
    },
  );

  it("a subscription is replaced, outlasts a restart of the MME, and ends at its time", async () => {
    const lab = await running({ psm: PSM }, { faults: [{ at: "150s", restart: "mme", down: "1s" }] });
    const { location } = await subscribe(lab, "LOSS_OF_CONNECTIVITY");
    const body = {
      ...ABOUT,
      monitoringType: "UE_REACHABILITY",
      monitorExpireTime: "1970-01-01T01:12:00+01:00",
    };
    expect((await lab.t8("PUT", location, body)).status).toBe(200);
    lab.runUntil(2000);
    expect([events(lab).length, (await lab.t8("GET", location)).status]).toEqual([2, 404]);
  });
});

describe("the guards", () => {
  const WATCH = { ...ABOUT, monitoringType: "UE_REACHABILITY", maximumNumberOfReports: 1 };

  it.each([
    [400, "POST", NIDD, "{"],
    [400, "POST", NIDD, { notificationDestination: ABOUT.notificationDestination }],
    [400, "POST", NIDD, { ...ABOUT, notificationDestination: "file:///etc/passwd" }],
    [400, "POST", MONITORS, { ...WATCH, monitoringType: "ROAMING_STATUS" }],
    [400, "POST", MONITORS, { ...WATCH, maximumNumberOfReports: undefined }],
    [400, "POST", MONITORS, { ...WATCH, monitorExpireTime: "1970-01-01T00:00:01Z" }],
    [403, "POST", MONITORS, { ...WATCH, reachabilityType: "SMS" }],
    [403, "POST", MONITORS, { ...WATCH, externalId: undefined, msisdn: "123456789" }],
    [403, "POST", MONITORS, { ...WATCH, notificationDestination: "http://192.0.2.1/" }],
    [403, "POST", NIDD, ABOUT],
    [403, "POST", TRIGGERS, { ...TRIGGER, triggerPayload: base64("x".repeat(134)) }],
    [403, "GET", NIDD, undefined, { origin: "https://elsewhere.example" }],
    [403, "GET", NIDD, undefined, { host: "elsewhere.example" }],
    [404, "POST", MONITORS, { ...WATCH, externalId: "1.0@epclab.example" }],
    [404, "GET", "/3gpp-nidd/v2/app/configurations"],
    [405, "DELETE", NIDD],
    [406, "GET", NIDD, undefined, { accept: "text/html" }],
    [413, "POST", NIDD, { ...ABOUT, mtcProviderId: "x".repeat(70_000) }],
    [415, "POST", NIDD, ABOUT, { "content-type": "text/plain" }],
  ])("%i for case %#", async (status, ...request) => {
    const lab = await running();
    expect(await lab.t8(...request)).toMatchObject({
      status,
      type: "application/problem+json",
      body: { status },
    });
  });

  it("with a token, any name of the host will do, and nothing without it", async () => {
    const lab = await running({}, {}, { token: "secret" });
    const statusWith = async (authorization) =>
      (await lab.t8("GET", NIDD, undefined, { authorization, host: "lab.example" })).status;
    expect([
      await statusWith("Bearer secret"),
      await statusWith("Bearer other"),
      await statusWith(""),
    ]).toEqual([200, 401, 401]);
  });

  // T8_FUZZ=20000 runs the long set.
  it("random requests get 2xx or 4xx, or the standard's failure of a delivery, and leave nothing behind", async () => {
    const lab = await running(
      { devices: 3, bearer: "control-plane", pdn: "non-ip", psm: { ...PSM, periodicUpdate: "1m" } },
      { duration: "40h" },
    );
    const DATA = {
      externalId: ABOUT.externalId,
      data: "AAEC",
      maximumLatency: 30,
      pdnEstablishmentOption: "WAIT_FOR_UE",
    };
    const bodies = [
      [
        NIDD,
        {
          ...ABOUT,
          duration: "1970-01-03T00:00:00Z",
          supportedFeatures: "f",
          niddDownlinkDataTransfers: [DATA],
        },
      ],
      [TRIGGERS, TRIGGER],
      [
        MONITORS,
        {
          ...WATCH,
          maximumLatency: 60,
          maximumResponseTime: 4,
          locationType: "CURRENT_LOCATION",
          accuracy: "ENODEB",
        },
      ],
    ];
    const odd = fc.oneof(
      fc.jsonValue({ maxDepth: 2 }),
      fc.constantFrom(
        undefined,
        0,
        -1,
        2 ** 53,
        "",
        "1.1@epclab.example",
        "LOCATION_REPORTING",
        "LOSS_OF_CONNECTIVITY",
        "9999-12-31T23:59:59Z",
      ),
    );
    const requests = fc.record({
      method: fc.constantFrom("POST", "POST", "POST", "GET", "PUT", "PATCH", "DELETE"),
      target: fc.nat(),
      tail: fc.oneof({ weight: 9, arbitrary: fc.constant("") }, fc.webPath()),
      changes: fc.array(fc.tuple(fc.nat(), odd), { maxLength: 2 }),
      whole: fc.option(fc.oneof(fc.string(), fc.json()), { freq: 2, nil: undefined }),
      replacesAll: fc.nat(9),
    });
    const statuses = new Set();
    const numRuns = Number(process.env.T8_FUZZ ?? 800);
    for (const { method, target, tail, changes, whole, replacesAll } of fc.sample(requests, {
      seed: 1,
      numRuns,
    })) {
      const [url, usual] = bodies[target % 2 ? target % 3 : Math.max(0, bodies.length - 1 - (target % 7))];
      const keys = Object.keys(usual);
      const body =
        replacesAll === 0 && whole
          ? whole
          : {
              ...usual,
              ...Object.fromEntries(changes.map(([key, value]) => [keys[key % keys.length], value])),
            };
      const answer = await lab.t8(
        method,
        url + tail,
        typeof body === "string" ? body : JSON.parse(JSON.stringify(body)),
      );
      statuses.add(answer.body?.problemDetail ? "undeliverable" : Math.floor(answer.status / 100));
      if (answer.location) bodies.push([answer.location, usual]);
      if (answer.location && url === NIDD) bodies.push([`${answer.location}/downlink-data-deliveries`, DATA]);
      lab.runUntil(lab.timeline.now + 1);
    }
    statuses.delete("undeliverable");
    expect([...statuses].sort()).toEqual([2, 4]);
    for (const collection of [NIDD, TRIGGERS, MONITORS])
      for (const { self } of (await lab.t8("GET", collection)).body) await lab.t8("DELETE", self);
    lab.runUntil(lab.timeline.now + 1000);
    const held = ["scef", "mtc-iwf", "mtc-server"].map((name) => lab.node(name).held());
    expect([held, lab.node("mme").monitoring.monitors.size, lab.errors]).toEqual([[3, 0, 0], 0, []]);
  }, 600_000);
});
