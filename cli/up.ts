import { once } from "node:events";
import { readFileSync } from "node:fs";
import { Command, Option } from "commander";
import { writeOutput } from "../analysis/output/output-file.ts";
import { portNumber, wholeNumber } from "../scenario/input/flag-values.ts";
import { InputError } from "../scenario/input/input-error.ts";
import {
  checkedToken,
  hostOption,
  interruption,
  socketBufferOption,
  type T8Flags,
  tokenOption,
  withT8Options,
} from "./flags.ts";

interface Flags extends T8Flags {
  host: string;
  port: number;
  token?: string;
  data?: string;
  mmes: number;
  sgws: number;
  pgws: number;
  socketBuffer?: number;
  targets: string;
}

export function upCommand(): Command {
  return withT8Options(new Command("up"), "a free one by default")
    .description("keep a local cluster running in the foreground, for `epclab run --cluster`")
    .addOption(hostOption())
    .addOption(
      new Option("--port <n>", "the port in the cluster's URL; 0 takes a free one")
        .argParser(portNumber)
        .default(0),
    )
    .addOption(tokenOption())
    .addOption(socketBufferOption())
    .addOption(
      new Option("--data <folder>", "keep the subscribers there; by default they go with the cluster").env(
        "EPCLAB_DATA",
      ),
    )
    .option("--mmes <n>", "MMEs to start with", wholeNumber(1, 64), 1)
    .option("--sgws <n>", "SGWs to start with", wholeNumber(1, 32), 1)
    .option("--pgws <n>", "PGWs to start with", wholeNumber(1, 32), 1)
    .option(
      "--targets <file>",
      "the Prometheus target file (file_sd) to keep up to date",
      "epclab-targets.json",
    )
    .action(up);
}

async function up(flags: Flags): Promise<void> {
  const stopped = once(interruption(), "abort");
  const { host, port, data: dataFolder, socketBuffer } = flags;
  const { startStandingCluster } = await import("../testbed/hosts/standing-cluster.ts");
  const { WatchPage } = await import("../analysis/watch/watch-page.ts");
  const reachedAt = host === "0.0.0.0" ? "127.0.0.1" : host;
  let written = "";
  const onChange = (httpPorts: Map<string, number>) => {
    written = writeTargets(flags.targets, reachedAt, httpPorts);
  };
  const cluster = await startStandingCluster({
    host,
    port,
    token: checkedToken(flags),
    dataFolder,
    instances: { mme: flags.mmes, sgw: flags.sgws, pgw: flags.pgws, scef: 1 },
    t8: { host, port: flags.t8Port ?? 0, token: checkedToken(flags), notifyTo: flags.notifyTo ?? [] },
    socketBuffer,
    onChange,
    mount: new WatchPage().mount,
  });
  try {
    const url = `http://${reachedAt}:${cluster.port}`;
    console.log(url);
    console.error(`Run a scenario:      epclab run periodic-reports --cluster ${url}`);
    console.error(`Watch its runs:      ${url}/`);
    console.error(`Application API:     ws://${reachedAt}:${cluster.httpPorts().get("mtc-server")}/api`);
    console.error(`T8: http://${reachedAt}:${cluster.t8Port}`);
    console.error(`Prometheus targets:  ${flags.targets}\nCtrl-C stops the cluster.`);
    await Promise.race([stopped, cluster.failure]);
  } finally {
    await cluster.close();
    // The ports may go to other programs now. But a cluster that was started later may have taken the file over.
    if (contentOf(flags.targets) === written) onChange(new Map());
  }
}

function contentOf(file: string): string | undefined {
  try {
    return readFileSync(file, "utf8");
  } catch {
    return undefined;
  }
}

function writeTargets(file: string, host: string, httpPorts: Map<string, number>): string {
  const groups = [...httpPorts].flatMap(([name, port]) => {
    const targets = [`${host}:${port}`];
    const node = { targets, labels: { job: name.replace(/-\d+$/, "") } };
    return name === "mtc-server"
      ? [node, { targets, labels: { job: "loadgen", __metrics_path__: "/metrics/loadgen" } }]
      : [node];
  });
  const content = `${JSON.stringify(groups, null, 2)}\n`;
  try {
    writeOutput(file, content);
    return content;
  } catch (error) {
    throw new InputError(`--targets: ${(error as Error).message}`);
  }
}
