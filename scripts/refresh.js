// Writes the committed files that are made from the code. Run it after `npm run build`.

import { execSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { callFlowsMarkdown } from "./call-flows.js";
import { layerRules } from "./layers.js";
import { REFERENCE_PAGES, withCurrentList } from "./reference-pages.js";
import { scenarioJsonSchema } from "./scenario-schema.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
writeFileSync("docs/reference/call-flows.md", await callFlowsMarkdown());
for (const path of REFERENCE_PAGES)
  writeFileSync(path, await withCurrentList(path, readFileSync(path, "utf8")));
writeFileSync("biome.layers.json", layerRules());
writeFileSync("scenario.schema.json", JSON.stringify(scenarioJsonSchema(), null, 2));
execSync("npx --no-install biome format --write scenario.schema.json");
