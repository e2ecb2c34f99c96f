// Grafana is not started by any test, so these hold its files together.
import { posix } from "node:path";
import { expect, test } from "vitest";
import { serveCommand } from "../../dist/cli/serve.js";
import { ROLES } from "../../dist/proto/topology.js";
import { COMMITTED, PANELS } from "./committed-dashboards.js";
import { byDefault, readText, readYaml } from "./deployment-files.js";

const { services } = readYaml("compose.yaml");
const stack = readYaml("compose/stack.yaml");
const prometheus = readYaml("compose/prometheus/prometheus.yaml");
const [source] = readYaml("grafana/provisioning/datasources/prometheus.yaml").datasources;
const [provider] = readYaml("grafana/provisioning/dashboards/epclab.yaml").providers;

test.each([
  ["compose.yaml", services, ROLES],
  ["compose/stack.yaml", stack.services, [...ROLES, "loadgen"]],
])("%s runs every role, and lists each as a member", (_, nodes, roles) => {
  for (const role of roles) expect(nodes[role].command.split(" ").slice(0, 2)).toEqual(["node", role]);
  expect(nodes["mtc-server"].environment.EPCLAB_MEMBERS.split(",")).toEqual(
    roles.map((role) => `${role}:9400`),
  );
});

test("Compose publishes on loopback only, and the stack not at all", () => {
  const ports = Object.values(services).flatMap((service) => service.ports ?? []);
  expect(ports.map(byDefault)).toEqual([
    "127.0.0.1:9401:9401",
    "127.0.0.1:9400:9400",
    "127.0.0.1:9090:9090",
    "127.0.0.1:3000:3000",
  ]);
  expect(Object.values(stack.services).flatMap((service) => service.ports ?? [])).toEqual([]);
});

test("the profile serve's Grafana reaches its Prometheus, and that the core", () => {
  const [job] = readYaml("compose/prometheus/serve.yaml").scrape_configs;
  const { hostname, port } = new URL(source.url);
  const [name, address] = services["serve-grafana"].extra_hosts[0].split(":");
  expect(name).toBe(hostname);
  expect(services["serve-prometheus"].command).toContain(`--web.listen-address=${address}:${port}`);
  const { defaultValue } = serveCommand().options.find(({ long }) => long === "--port");
  expect([job.honor_labels, job.static_configs[0].targets]).toEqual([true, [`127.0.0.1:${defaultValue}`]]);
});

test("images are pinned, to the versions that the docs name", () => {
  const node = byDefault(services.mme.build.args.NODE_IMAGE);
  expect(readText("compose/Dockerfile")).toContain(`ARG NODE_IMAGE=${node}\n`);
  for (const image of [node, byDefault(services.prometheus.image), byDefault(services.grafana.image)]) {
    expect(image).toMatch(/:v?\d+\.\d+\.\d+/);
    expect(readText("docs/guides/docker.md")).toContain(image);
  }
});

test("every panel reads the provisioned data source, which knows the scrape interval", () => {
  for (const { datasource } of PANELS.flatMap((panel) => [panel, ...panel.targets]))
    expect(datasource).toEqual({ type: source.type, uid: source.uid });
  expect(services).toHaveProperty(new URL(source.url).hostname);
  expect(source.jsonData.timeInterval).toBe(prometheus.global.scrape_interval);
});

test("Grafana finds its files where they are mounted, and opens on the overview without a login", () => {
  const { volumes, environment } = services.grafana;
  const mounted = Object.fromEntries(volumes.map((volume) => volume.split(":").slice(0, 2).reverse()));
  expect(mounted).toEqual({
    "/etc/grafana/provisioning/datasources": "./grafana/provisioning/datasources",
    "/etc/grafana/provisioning/dashboards": "./grafana/provisioning/dashboards",
    [provider.options.path]: "./grafana/dashboards",
  });
  const home = posix.relative(provider.options.path, environment.GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH);
  expect(COMMITTED[home].title).toBe("epclab overview");
  expect(environment.GF_AUTH_ANONYMOUS_ENABLED).toBe("true");
});
