import { z } from "zod";
import { installBuiltIn } from "../dist/cli/built-in.js";
import { INSTALLED } from "../dist/runtime/mechanisms.js";
import { formatDuration } from "../dist/scenario/input/duration.js";
import { schemaWith } from "../dist/scenario/mechanism-keys.js";

await installBuiltIn();

/** A duration's default is in seconds, which is not how it is written, so Zod leaves it out. */
function noteDefault({ zodSchema, jsonSchema }) {
  const { type, defaultValue } = zodSchema._zod.def;
  if (type !== "default" || "default" in jsonSchema) return;
  if (typeof defaultValue === "number") jsonSchema.default = formatDuration(defaultValue, 8);
  else if (Array.isArray(defaultValue)) jsonSchema.default = defaultValue;
}

/** The scenario as it is written, in the draft that editors know best. Rules across keys are left to a run. */
export function scenarioJsonSchema() {
  const { $schema, ...schema } = z.toJSONSchema(schemaWith(INSTALLED), {
    io: "input",
    target: "draft-7",
    override: noteDefault,
  });
  return { $schema, title: "epclab scenario", ...schema };
}
