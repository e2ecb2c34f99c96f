// `epclab serve` as processes, with load from `epclab run --mme`.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { eventually, resultOf, workbench } from "./processes.js";

/** A workbench for a core at the address `core`, and eNBs at `enb`. */
export function serveBench(core, enb) {
  const bench = workbench();
  const { folder, epclab, run } = bench;

  async function subscribersOf(scenario) {
    writeFileSync(join(folder, "fleet.json"), JSON.stringify({ version: 1, ...scenario }));
    const { stdout } = await epclab(["subscribers", "fleet.json", "--format", "srsepc"]).ended;
    writeFileSync(join(folder, "user_db.csv"), stdout);
    return stdout;
  }

  const start = (...flags) =>
    epclab(["serve", "--subscribers", "user_db.csv", "--host", core, "--port", "0", ...flags]);

  async function serve(...flags) {
    const running = start(...flags);
    const stop = () => {
      running.child.kill("SIGINT");
      return running.ended;
    };
    onTestFinished(stop);
    await Promise.race([once(running.child.stdout, "data"), running.ended]);
    expect(running.stdout, running.stderr).toContain(`${core}:36412`);
    await eventually(() => expect(running.stderr).toContain("Metrics:"));
    const address = /Metrics: +http:\/\/([^/]+)/.exec(running.stderr)[1];
    const health = async () => (await (await fetch(`http://${address}/healthz`)).text()).trim();
    function pidOf(node) {
      const children = execFileSync("ps", ["-o", "pid=,args=", "--ppid", String(running.child.pid)], {
        encoding: "utf8",
      });
      return Number.parseInt(
        children.split("\n").find((line) => line.endsWith(` ${node}`)),
        10,
      );
    }
    return { core: running, stop, address, health, pidOf };
  }

  const startLoad = (scenario, ...flags) => run(scenario, ["--mme", core, "--enb-address", enb, ...flags]);
  return {
    ...bench,
    subscribersOf,
    start,
    serve,
    startLoad,
    load: (...given) => resultOf(startLoad(...given)),
  };
}
