// What a newcomer gets from `docker compose up -d`.
import { afterAll, expect, test } from "vitest";
import { COMMITTED, itemsOf } from "../grafana/committed-dashboards.js";
import { readYaml } from "../grafana/deployment-files.js";
import { ComposeProject, docker } from "./docker.js";
import { panelProblems } from "./panel-check.js";
import { Prometheus } from "./prometheus.js";

const PANELS = itemsOf(COMMITTED["overview.json"]).filter(({ type }) => type !== "row");
const project = new ComposeProject();
afterAll(() => project.compose("down", "--volumes"));

test("within a minute of `up`, every query of every overview panel has data", async () => {
  const startedAt = Date.now() / 1000;
  // All that `up` starts by itself, but for Grafana.
  const services = Object.entries(readYaml("compose.yaml").services)
    .filter(([name, { profiles }]) => !profiles && name !== "grafana")
    .map(([name]) => name);
  await project.compose("up", "-d", ...services);
  const upAt = Date.now() / 1000;
  const prometheus = new Prometheus(await project.url("prometheus", 9090));
  const check = (panel) => panelProblems(prometheus, panel, { __rate_interval: "8s" }, startedAt);
  const problems = async () => {
    // The demo has no application, which one panel is about.
    await project.subscribe();
    return (await Promise.all(PANELS.map(check))).flat();
  };
  await expect.poll(problems, { timeout: 60_000, interval: 3000 }).toEqual([]);
  console.log(
    `up took ${Math.round(upAt - startedAt)} s, and the panels ${Math.round(Date.now() / 1000 - upAt)} s more`,
  );
});

test("a user's run takes the cluster from the demo, which ends for good, and the cluster's page is there", async () => {
  const { fleets, core } = await project.run("attach-storm", "--set", "fleets.sensors.devices=50");
  expect([fleets.sensors.attached, core.peakContexts]).toEqual([50, 50]);
  const demo = await project.compose("ps", "-aq", "demo");
  expect(await docker(["wait", demo])).toBe("0");
  expect((await fetch(await project.url("mtc-server", 9400))).status).toBe(401);
});
