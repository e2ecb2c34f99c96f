import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { installBuiltIn } from "../../dist/cli/built-in.js";
import { DEFINITIONS } from "../../dist/runtime/metrics/catalog.js";
import { readText } from "./deployment-files.js";

await installBuiltIn();
const page = readText("docs/reference/metrics.md");
const names = [...DEFINITIONS.keys()].sort();

test("docs/reference/metrics.md lists exactly the catalog; `npm run refresh` refreshes it", () => {
  expect([...page.matchAll(/^\| `(epclab_\w+)`/gm)].map(([, name]) => name).sort()).toEqual(names);
});

test("the catalog has every metric that the sources define, each defined once", () => {
  const sources = ["runtime", "nodes", "loadgen", "testbed", "mechanisms", "cli"].flatMap((folder) =>
    readdirSync(new URL(`../../${folder}`, import.meta.url), { recursive: true })
      .filter((file) => file.endsWith(".ts"))
      .map((file) => readText(`${folder}/${file}`)),
  );
  const defined = sources.join("\n").matchAll(/\b(?:counter|gauge|histogram)\(\s*"(\w+)"/g);
  expect([...defined].map(([, name]) => name).sort()).toEqual(names);
});

test("names follow Prometheus's conventions, and no label names a device", () => {
  for (const { name, kind, labels, help } of DEFINITIONS.values()) {
    expect(name).toMatch(/^epclab(_[a-z0-9]+)+$/);
    expect(name.endsWith("_total"), `only a counter ends in _total: ${name}`).toBe(kind === "counter");
    expect(name).not.toMatch(/_(count|sum|bucket|ms|milliseconds)$/);
    expect(help, name).toMatch(/\.$/);
    for (const label of labels) expect(label, name).not.toMatch(/imsi|guti|device|^(ue|job|instance|le)$/);
  }
});
