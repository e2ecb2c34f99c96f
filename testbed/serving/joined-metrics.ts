// The nodes' /metrics as one page, since their own ports are free ones on loopback.
import type { IncomingMessage } from "node:http";
import { LOOPBACK } from "../../runtime/live/addresses.ts";

/** By this a node knows Prometheus from other readers. */
const SCRAPE_HEADER = "x-prometheus-scrape-timeout-seconds";
const PATIENCE_MILLISECONDS = 5000;
const UP = "# HELP up Whether the node answered.\n# TYPE up gauge\nup";

export async function scrapeNodes(httpPorts: Map<string, number>, request: IncomingMessage): Promise<string> {
  const headers: Record<string, string> = SCRAPE_HEADER in request.headers ? { [SCRAPE_HEADER]: "5" } : {};
  const scrape = async ([name, port]: [string, number]): Promise<[string, string]> => {
    const signal = AbortSignal.timeout(PATIENCE_MILLISECONDS);
    if (port === 0) return [name, `${UP} 0`];
    const page = fetch(`http://${LOOPBACK}:${port}/metrics`, { headers, signal }).then((answer) =>
      answer.text(),
    );
    return [
      name,
      await page.then(
        (text) => `${text}\n${UP} 1`,
        () => `${UP} 0`,
      ),
    ];
  };
  return joinPages(await Promise.all([...httpPorts].map(scrape)));
}

/** Each series gets the labels that Prometheus would have given it, and those of one metric stand together. */
export function joinPages(pages: [node: string, text: string][]): string {
  const families = new Map<string, Set<string>>();
  for (const [node, text] of pages) {
    const labels = `job="${node}",instance="${node}"`;
    let family = new Set<string>();
    for (const line of text.split("\n").filter(Boolean)) {
      const [, begun] = /^# HELP (\S+)/.exec(line) ?? [];
      if (begun) {
        family = families.get(begun) ?? new Set();
        families.set(begun, family);
      }
      family.add(
        line.replace(/^(\w+)(?:\{\}? | |(\{))/, (_, name, more) => `${name}{${labels}${more ? "," : "} "}`),
      );
    }
  }
  return `${[...families.values()].flatMap((lines) => [...lines]).join("\n")}\n`;
}
