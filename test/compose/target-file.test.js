// `epclab up` and a Prometheus beside it, as on a machine without Docker: they share a loopback and a folder.
import { chmodSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { GenericContainer, Wait } from "testcontainers";
import { expect, onTestFinished, test } from "vitest";
import { readText } from "../grafana/deployment-files.js";
import { docker, ENVIRONMENT, PROMETHEUS_IMAGE, ROLES } from "./docker.js";
import { allUp, Prometheus } from "./prometheus.js";

test("the documented configuration finds every node of `epclab up`, until that stops", async () => {
  const folder = mkdtempSync(join(tmpdir(), "epclab-targets-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  chmodSync(folder, 0o777);
  const [, configuration] = /```yaml\n([^`]*file_sd_configs[^`]*)```/.exec(readText("docs/guides/docker.md"));
  writeFileSync(join(folder, "prometheus.yaml"), configuration);

  const cluster = await new GenericContainer(ENVIRONMENT.EPCLAB_IMAGE)
    .withCommand(["up", "--host", "127.0.0.1", "--port", "9400", "--mmes", "2"])
    .withBindMounts([{ source: folder, target: "/files" }])
    .withExposedPorts(9090)
    .withWaitStrategy(Wait.forLogMessage("Ctrl-C stops the cluster"))
    .start();
  onTestFinished(() => cluster.stop());
  const beside = ["--network", `container:${cluster.getId()}`, "-v", `${folder}:/files:ro`];
  const flags = ["--config.file=/files/prometheus.yaml", "--storage.tsdb.path=/prometheus"];
  const server = await docker(["run", "-d", ...beside, PROMETHEUS_IMAGE, ...flags]);
  onTestFinished(() => docker(["rm", "--force", "--volumes", server]));

  const prometheus = new Prometheus(`http://${cluster.getHost()}:${cluster.getMappedPort(9090)}`);
  await expect.poll(() => prometheus.targets()).toEqual(allUp([...ROLES, "mme"]));
  const small = ["fleets.meters.devices=50", "fleets.phones=null", "fleets.meters.traffic=null"];
  const run = [
    "run",
    "periodic-reports",
    "--cluster",
    "http://127.0.0.1:9400",
    ...small.flatMap((key) => ["--set", key]),
  ];
  await docker(["exec", cluster.getId(), "epclab", ...run]);
  await expect
    .poll(() => prometheus.values('epclab_loadgen_devices_attached_total{job="loadgen"}'))
    .toEqual([50]);

  await docker(["stop", cluster.getId()]);
  expect(JSON.parse(readFileSync(join(folder, "epclab-targets.json"), "utf8"))).toEqual([]);
});
