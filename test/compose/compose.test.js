// The tests follow one testbed from `up` to `down`, in order.
import { getContainerRuntimeClient } from "testcontainers";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { PANELS } from "../grafana/committed-dashboards.js";
import { ComposeProject, docker, ROLES } from "./docker.js";
import { panelProblems, variableValues } from "./panel-check.js";
import { allUp, Prometheus } from "./prometheus.js";
import { promtool } from "./promtool.js";

const project = new ComposeProject([], { EPCLAB_PLUGIN: "quota.js" });
const startedAt = Date.now() / 1000;
let prometheus;
let run;

const ofFleets = (read) =>
  Object.fromEntries(Object.entries(run.fleets).map(([name, fleet]) => [name, read(fleet)]));
const sum = (counts) => Object.values(counts).reduce((a, b) => a + b, 0);

beforeAll(async () => {
  await project.up([...ROLES, "prometheus"]);
  prometheus = new Prometheus(await project.url("prometheus", 9090));
});
afterAll(() => project.compose("down", "--volumes"));

test("Prometheus has every target up, and the alert rules loaded", async () => {
  await expect.poll(() => prometheus.targets()).toEqual(allUp(ROLES));
  const health = async () => (await prometheus.ask("rules")).groups[0].rules.map((rule) => rule.health);
  await expect.poll(async () => new Set(await health())).toEqual(new Set(["ok"]));
});

test("no node runs as root, and ports are published on loopback only", async () => {
  const containers = await project.containers();
  const nodes = containers.filter(({ Config }) =>
    ROLES.includes(Config.Labels["com.docker.compose.service"]),
  );
  const users = await Promise.all(nodes.map(({ Id }) => docker(["exec", Id, "id", "-u"])));
  expect(users).toEqual(ROLES.map(() => "1000"));
  const bindings = containers.flatMap(({ NetworkSettings }) =>
    Object.values(NetworkSettings.Ports).flatMap((list) => list ?? []),
  );
  expect(bindings.map(({ HostIp }) => HostIp)).toEqual(Array(3).fill("127.0.0.1"));
});

test("a user's own scenario runs from a container", async () => {
  run = await project.run("mixed-fleets.yaml");
  expect(run.fleets.meters.attached).toBe(60);
  expect(run.fleets.strangers).toMatchObject({ attached: 0, attachRejects: 5 });
  expect(run.nodes.map(({ role }) => role).sort()).toEqual(ROLES);
});

test("Prometheus's counts equal the result, after the load generator has gone", async () => {
  const byFleet = (metric) =>
    expect.poll(() => prometheus.valuesBy("fleet", `epclab_loadgen_${metric}_total`));
  const total = (series) => expect.poll(() => prometheus.values(`sum(${series})`));
  const attached = ofFleets((fleet) => fleet.attached);
  const delivered = ofFleets((fleet) => fleet.reports.delivered);
  await byFleet("devices_attached").toEqual(attached);
  await byFleet("reports_due").toEqual(ofFleets((fleet) => fleet.reports.due));
  await byFleet("reports_delivered").toEqual(delivered);
  // The core counts for itself.
  await total('epclab_server_reports_total{outcome="accepted"}').toEqual([sum(delivered)]);
  await total('epclab_mme_procedures_total{procedure="attach", outcome="accepted"}').toEqual([sum(attached)]);
  await total('epclab_mme_procedures_total{procedure="attach", outcome="rejected"}').toEqual([
    sum(ofFleets((fleet) => fleet.attachRejects)),
  ]);
});

test("promtool finds no fault with what the nodes serve", async () => {
  const pages = [...ROLES.map((role) => `${role}:9400/metrics`), "mtc-server:9400/metrics/loadgen"];
  const print = `Promise.all(process.argv.slice(1).map(async (page) => (await fetch("http://" + page)).text()))
    .then((texts) => console.log(JSON.stringify(texts)))`;
  const texts = JSON.parse(await project.compose("exec", "-T", "pcrf", "node", "-e", print, ...pages));
  for (const [i, page] of pages.entries()) {
    expect(texts[i], page).toContain("epclab_messages_sent_total");
    expect(promtool(["check", "metrics"], texts[i]), page).toEqual({ status: 0, output: "" });
  }
});

test("every query of every panel is accepted and returns data", async () => {
  const application = setInterval(() => project.subscribe().catch(() => {}), 2000);
  await project.run("narrow-radio.yaml").finally(() => clearInterval(application));
  const variables = await variableValues(prometheus);
  const check = () =>
    Promise.all(PANELS.map((panel) => panelProblems(prometheus, panel, variables, startedAt)));
  await expect.poll(async () => (await check()).flat(), { timeout: 20_000, interval: 2000 }).toEqual([]);
});

test("that check fails on a misspelt metric or label value, and on bad syntax", async () => {
  const variables = await variableValues(prometheus);
  const panel = JSON.stringify(PANELS.find(({ title }) => title === "Attach rate"));
  const check = (right, wrong) =>
    panelProblems(prometheus, JSON.parse(panel.replace(right, wrong)), variables, startedAt);
  expect(await check("procedures_total", "procedure_total")).toEqual(["Attach rate, {{outcome}}: no data"]);
  expect(await check('\\"attach', '\\"atach')).toEqual(["Attach rate, {{outcome}}: no data"]);
  await expect(check("rate(", "rate((")).rejects.toThrow("Prometheus refused");
});

test.each([
  ["restarted", ["restart", "hss"]],
  ["replaced", ["up", "-d", "--force-recreate", "hss"]],
])("the HSS loses no subscriber when its container is %s", async (_, command) => {
  const [before] = await prometheus.values('process_start_time_seconds{job="hss"}');
  const [stored] = await prometheus.values("epclab_hss_stored_subscribers");
  expect(stored).toBeGreaterThanOrEqual(run.core.subscribers);
  await project.compose(...command);
  const ofNewProcess = `epclab_hss_stored_subscribers and process_start_time_seconds > ${before}`;
  await expect.poll(() => prometheus.values(ofNewProcess)).toEqual([stored]);
});

test("a built-in scenario runs on nodes that came back in another order", async () => {
  await project.compose("stop", "pgw", "pcrf", "hss");
  for (const service of ["pgw", "pcrf", "hss"]) await project.compose("start", service);
  const { fleets } = await project.run(
    "periodic-reports",
    "--set",
    "fleets.meters.devices=200",
    "--set",
    "fleets.phones.devices=100",
  );
  expect(fleets.meters).toMatchObject({ attached: 200, reports: { due: 400, delivered: 400 } });
});

test("a plug-in among the user's files runs in the nodes, and Prometheus gets its counter", async () => {
  expect((await project.run("quota.yaml")).fleets.rationed.quota).toEqual({ refused: 4 });
  await expect
    .poll(() => prometheus.valuesBy("fleet", "epclab_plugin_quota_refused_total"))
    .toEqual({ rationed: 4 });
});

test("a second PCRF is refused, since only the MME can be a pool", async () => {
  await project.compose("up", "-d", "--scale", "pcrf=2", "pcrf");
  onTestFinished(() => project.compose("up", "-d", "--scale", "pcrf=1", "pcrf"));
  await expect(project.run("periodic-reports")).rejects.toMatchObject({
    code: 1,
    stderr: expect.stringContaining("the cluster has more than one pcrf"),
  });
});

test("down ends every container in good order, so that none has to be killed", async () => {
  const client = await getContainerRuntimeClient();
  const exits = (await project.containers()).map(({ Id }) => client.container.getById(Id).wait());
  await project.compose("down");
  expect((await Promise.all(exits)).map(({ StatusCode }) => StatusCode)).toEqual(
    Array(ROLES.length + 1).fill(0),
  );
  expect(await project.containers()).toEqual([]);
});
