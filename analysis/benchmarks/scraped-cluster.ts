import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ClusterError } from "../../testbed/run/cluster.ts";
import type { Checkout } from "./checkout.ts";

/** As in compose/prometheus/prometheus.yaml. */
const SCRAPE_MILLISECONDS = 2000;

export interface ScrapedCluster {
  url: string;
  /** Empty for a release without T8. */
  t8(): string;
  /** A process metric, summed over the nodes, as of now. */
  read(metric: string): Promise<number>;
}

/** A fresh `epclab up`, which is scraped as Prometheus would for as long as `work` takes. */
export async function withScrapedCluster<Value>(
  checkout: Checkout,
  signal: AbortSignal,
  work: (cluster: ScrapedCluster) => Promise<Value>,
): Promise<Value> {
  const folder = mkdtempSync(join(tmpdir(), "epclab-bench-"));
  const file = join(folder, "targets.json");
  const up = checkout.start(["up", "--targets", file], signal);
  const ended = new Promise<[]>((resolve) => up.on("close", () => resolve([])));
  for (const stream of up.stdio.slice(2)) (stream as NodeJS.ReadableStream).resume();
  let said = "";
  up.stderr?.on("data", (text) => {
    said += text;
  });
  let scraper: NodeJS.Timeout | undefined;
  try {
    const [printed] = await Promise.race([once(up.stdout ?? up, "data"), ended]);
    signal.throwIfAborted();
    if (!printed) throw new ClusterError("epclab up did not start");
    const groups: { targets: string[]; labels: Record<string, string> }[] = JSON.parse(
      readFileSync(file, "utf8"),
    );
    const pages = groups.map(
      ({ targets, labels }) => `http://${targets[0]}${labels.__metrics_path__ ?? "/metrics"}`,
    );
    const scrape = () => Promise.all(pages.map(async (page) => (await fetch(page)).text()));
    const read = async (metric: string) =>
      (await scrape()).reduce(
        (sum, page) => sum + Number(new RegExp(`^${metric} (.*)`, "m").exec(page)?.[1] ?? 0),
        0,
      );
    await scrape();
    scraper = setInterval(() => scrape().catch(() => {}), SCRAPE_MILLISECONDS);
    return await work({
      url: String(printed).trim().split("\n")[0] ?? "",
      read,
      t8: () => /^T8: (.*)/m.exec(said)?.[1] ?? "",
    });
  } finally {
    clearInterval(scraper);
    up.kill("SIGINT");
    await ended;
    rmSync(folder, { recursive: true, force: true });
  }
}
