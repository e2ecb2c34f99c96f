// T8 over real sockets: on the cluster of `epclab up`, and under `epclab serve`.
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { eventually, resultOf } from "../support/processes.js";
import { serveBench } from "../support/serve.js";
import { base64, judgeNotification, MONITORS, NIDD, overHttp, TRIGGERS } from "../support/t8.js";
import { FAULTY, tshark } from "../support/tshark.js";

const { folder, epclab, run, subscribersOf, serve, startLoad } = serveBench("127.0.34.1", "127.0.34.2");
const TRIGGER = {
  validityPeriod: 60,
  priority: "NO_PRIORITY",
  applicationPortId: 47300,
  triggerPayload: base64("wake"),
};
const NON_IP = { devices: 1, background: true, bearer: "control-plane", pdn: "non-ip", inactivity: "300ms" };
const traffic = { kind: "periodic", start: "1s", period: "2s", bytes: 5 };

async function receiver() {
  const heard = [];
  const server = createServer(async (request, response) => {
    heard.push(await json(request));
    response.writeHead(204).end();
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const hears = async (news) => {
    await eventually(() => expect(heard).toContainEqual(expect.objectContaining(news)));
    heard.forEach(judgeNotification);
  };
  return { notificationDestination: `http://127.0.0.1:${server.address().port}/`, hears };
}

async function created(url, body, headers) {
  let answer;
  await eventually(async () => {
    answer = await overHttp("POST", url, body, headers);
    expect(answer.status).toBe(201);
  });
  return answer.location;
}

test("under up, an application exchanges bytes with a sleeping device and triggers it", async () => {
  const { notificationDestination, hears } = await receiver();
  const up = epclab(["up", "--token", "secret", "--notify-to", "app.example"]);
  onTestFinished(() => up.child.kill("SIGINT") && up.ended);
  await eventually(() => expect(up.stderr).toContain("T8: "));
  const t8 = /^T8: (.*)/m.exec(up.stderr)[1];
  const auth = { authorization: "Bearer secret" };
  const about = { externalId: "0.0@epclab.example", notificationDestination };
  const statusOf = async (...given) => (await overHttp("POST", t8 + NIDD, ...given)).status;
  expect([await statusOf(about), await statusOf(about, auth)]).toEqual([401, 404]);

  const fleets = {
    f: { ...NON_IP, psm: { activeTime: "0s", periodicUpdate: "2s" }, traffic: { ...traffic, period: "5s" } },
  };
  const running = run({ duration: "15s", fleets }, ["--cluster", up.stdout.trim(), "--token", "secret"]);
  const configuration = await created(t8 + NIDD, about, auth);
  expect(await statusOf({ ...about, notificationDestination: "http://other.example/" }, auth)).toBe(403);
  await hears({ data: expect.stringMatching(/^.{7}=$/) });
  await overHttp(
    "POST",
    `${configuration}/downlink-data-deliveries`,
    { externalId: about.externalId, data: base64("open") },
    auth,
  );
  await hears({
    result: "SUCCESS",
    transaction: await created(t8 + TRIGGERS, { ...about, ...TRIGGER }, auth),
  });
  const {
    fleets: { f },
    violations,
  } = await resultOf(running);
  expect([f.nonIp.downlink, f.reports.requested, f.reports.failed, violations]).toEqual([1, 1, {}, []]);
  await hears({ status: "TERMINATED" });
});

test("under serve, a device without IP goes by its file's external id, and one with IP gets a trigger as a datagram", async () => {
  const { notificationDestination, hears } = await receiver();
  const scenario = {
    duration: "10m",
    fleets: { bare: { ...NON_IP, traffic }, ip: { devices: 1, background: true, inactivity: "300ms" } },
  };
  const rows = (await subscribersOf(scenario))
    .trim()
    .split("\n")
    .slice(1)
    .map((row) => row.split(","));
  const write = (list) =>
    writeFileSync(
      join(folder, "user_db.csv"),
      [
        "imsi,key,opc,external_id",
        ...list.map(([name, , imsi, key, , opc]) => [
          imsi,
          key,
          opc,
          name === "bare-0" ? "valve@lab.example" : "",
        ]),
      ].join("\n"),
    );
  write(rows);
  const { core, pidOf } = await serve(
    "--s1",
    "sctp",
    "--pcap",
    "s1.pcapng",
    "--set",
    "core.mme.ciphering=EEA0",
  );
  const t8 = /^T8: (.*)/m.exec(core.stderr)[1];
  const running = startLoad(scenario, "--s1", "sctp");
  onTestFinished(() => running.child.kill("SIGKILL") && running.ended);
  await eventually(() => expect(core.stdout.match(/ attached at /g)).toHaveLength(2));
  const [valve, other] = ["valve@lab.example", `${rows[1][2]}@epclab.example`].map((externalId) => ({
    externalId,
    notificationDestination,
  }));
  expect(
    (await overHttp("POST", t8 + NIDD, { ...valve, externalId: `${rows[0][2]}@epclab.example` })).status,
  ).toBe(404);

  // An SCEF that is started again has the same port, and the devices' connections.
  process.kill(pidOf("scef"), "SIGKILL");
  await eventually(() => expect(core.stdout).toContain("scef is back"));
  const configuration = await created(t8 + NIDD, valve);
  await hears({ niddConfiguration: configuration, externalId: valve.externalId });
  await overHttp("POST", `${configuration}/downlink-data-deliveries`, {
    externalId: valve.externalId,
    data: base64("open"),
  });
  for (const about of [valve, other])
    await hears({
      result: "UNCONFIRMED",
      transaction: await created(t8 + TRIGGERS, { ...about, ...TRIGGER }),
    });
  const place = {
    monitoringType: "LOCATION_REPORTING",
    locationType: "LAST_KNOWN_LOCATION",
    maximumNumberOfReports: 1,
  };
  expect((await overHttp("POST", t8 + MONITORS, { ...other, ...place })).body.locationInfo.cellId).toBe(
    "001010000101",
  );

  const capture = join(folder, "s1.pcapng");
  await eventually(() => {
    expect(
      tshark(capture, 'nas_eps.esm.user_data_cont == "open" || nas_eps.esm.user_data_cont == "wake"'),
    ).toHaveLength(2);
    expect(tshark(capture, 'udp.dstport == 47300 && frame contains "wake"')).toHaveLength(1);
  });
  expect([tshark(capture, FAULTY), tshark(capture, "nas_eps.esm_pdn_type == 5").length]).toEqual([[], 2]);
  write(rows.slice(1));
  core.child.kill("SIGHUP");
  await hears({ status: "TERMINATED_UE_NOT_AUTHORIZED" });
  running.child.kill("SIGINT");
  expect((await resultOf(running)).fleets.bare.nonIp.downlink).toBe(2);
});
