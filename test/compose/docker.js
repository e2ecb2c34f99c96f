import { execFile } from "node:child_process";
import { randomUUID } from "node:crypto";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { DockerComposeEnvironment, Wait } from "testcontainers";
import { expect } from "vitest";
import { byDefault, readYaml } from "../grafana/deployment-files.js";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const ROLES = ["hss", "mme", "mtc-iwf", "mtc-server", "pcrf", "pgw", "scef", "sgw"];

/** Keeps the tests off the image and the ports of a testbed that is in use. */
export const ENVIRONMENT = {
  EPCLAB_IMAGE: "epclab:test",
  EPCLAB_TOKEN: randomUUID(),
  EPCLAB_API_PORT: "0",
  EPCLAB_T8_PORT: "0",
  EPCLAB_PROMETHEUS_PORT: "0",
  EPCLAB_FILES: join(ROOT, "test/compose/scenarios"),
};

export const PROMETHEUS_IMAGE =
  process.env.EPCLAB_PROMETHEUS_IMAGE ?? byDefault(readYaml("compose.yaml").services.prometheus.image);

/** What the Docker client printed. It throws, with the client's errors, unless that exits with 0. */
export async function docker(args, environment = {}) {
  const env = { ...process.env, ...ENVIRONMENT, ...environment };
  const finished = promisify(execFile)("docker", args, { cwd: ROOT, env, maxBuffer: 2 ** 26 });
  finished.child.stdin.end();
  return (await finished).stdout.trim();
}

export const uniqueName = () => `epclab-test-${randomUUID().slice(0, 8)}`;

/** The repository's compose file, under a name of its own. */
export class ComposeProject {
  name = uniqueName();

  constructor(overrides = [], environment = {}) {
    this.files = ["compose.yaml", ...overrides];
    this.environment = environment;
  }

  /** Resolves when the services' own health checks pass. */
  up(names) {
    return new DockerComposeEnvironment(ROOT, this.files)
      .withProjectName(this.name)
      .withEnvironment({ ...ENVIRONMENT, ...this.environment })
      .withDefaultWaitStrategy(Wait.forHealthCheck())
      .withStartupTimeout(180_000)
      .up(names);
  }

  compose(...args) {
    const files = this.files.flatMap((file) => ["-f", file]);
    return docker(["compose", "-p", this.name, ...files, ...args], this.environment);
  }

  async url(service, port) {
    return `http://${await this.compose("port", service, String(port))}`;
  }

  /** As an application on T8. Its test notification goes to a port of the SCEF's own container, which refuses it. */
  async subscribe() {
    const response = await fetch(
      `${await this.url("scef", 9401)}/3gpp-monitoring-event/v1/test/subscriptions`,
      {
        method: "POST",
        headers: { "content-type": "application/json", authorization: `Bearer ${ENVIRONMENT.EPCLAB_TOKEN}` },
        body: JSON.stringify({
          externalId: "0.0@epclab.example",
          notificationDestination: "http://127.0.0.1:9400/",
          requestTestNotification: true,
          monitoringType: "UE_REACHABILITY",
          maximumNumberOfReports: 1,
        }),
      },
    );
    return response.status;
  }

  async containers() {
    const ids = await docker(["ps", "-aq", "--filter", `label=com.docker.compose.project=${this.name}`]);
    return ids ? JSON.parse(await docker(["inspect", ...ids.split("\n")])) : [];
  }

  /** Runs a scenario as docs/guides/docker.md says to, and expects it to be valid. */
  async run(scenario, ...flags) {
    const printed = await this.compose("run", "--rm", "-T", "epclab", "run", scenario, "--json", ...flags);
    const [run] = JSON.parse(printed).runs;
    expect(run).toMatchObject({ valid: true, violations: [] });
    return run;
  }
}
