import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { z } from "zod";
import { builtInNames, builtInPath } from "../../../dist/scenario/built-in.js";
import { callFlowsMarkdown } from "../../../scripts/call-flows.js";
import { layerRules } from "../../../scripts/layers.js";
import { REFERENCE_PAGES, withCurrentList } from "../../../scripts/reference-pages.js";
import { scenarioJsonSchema } from "../../../scripts/scenario-schema.js";

const STALE = "out of date: run `npm run refresh`";
const committed = (file) => readFileSync(new URL(`../../../${file}`, import.meta.url), "utf8");
const schema = JSON.parse(committed("scenario.schema.json"));

test("scenario.schema.json is current", () => {
  expect(schema, STALE).toEqual(scenarioJsonSchema());
});

test("the JSON Schema takes the built-in scenarios, and refuses what a run would", () => {
  const validator = z.fromJSONSchema(schema);
  for (const name of builtInNames())
    expect(
      validator.safeParse(parse(readFileSync(builtInPath(name), "utf8"), { merge: true })).error,
      name,
    ).toBeUndefined();
  for (const meters of [
    { device: 1 },
    { devices: 1, inactivity: 10 },
    { devices: 1, traffic: { kind: "hourly" } },
  ])
    expect(validator.safeParse({ version: 1, fleets: { meters } }).success).toBe(false);
});

test("docs/reference/call-flows.md is current", async () => {
  expect(committed("docs/reference/call-flows.md"), STALE).toBe(await callFlowsMarkdown());
});

test("biome.layers.json is current", () => {
  expect(committed("biome.layers.json"), STALE).toBe(layerRules());
});

test.each(REFERENCE_PAGES)("%s lists what the code has", async (path) => {
  expect(committed(path), STALE).toBe(await withCurrentList(path, committed(path)));
});
