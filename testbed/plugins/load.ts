// Code is loaded from here alone, and only the command line and the API name files for it.

import { resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { INSTALLED, isLoaded, LOADED, type Loaded } from "../../runtime/mechanisms.ts";
import type { Blueprint } from "../../scenario/blueprint/types.ts";
import { InputError } from "../../scenario/input/input-error.ts";
import { clashWith, faultInDefinition } from "./checks.ts";
import { guarded } from "./guard.ts";
import { importPlugin } from "./import-plugin.ts";
import type { MeasuresFacet } from "./measures.ts";
import { metricsOf } from "./measures.ts";

const OWN_CODE = new URL("../..", import.meta.url).href;

export interface Named extends MeasuresFacet {
  /** One word. */
  name: string;
  /** Of its settings under a fleet, and of its counters in the fleet's result. The name by default. */
  key?: string;
}

export const moduleAt = (file: string): string => pathToFileURL(resolve(file)).href;

/** `known` with the mechanisms of these modules after them. Throws InputError. */
export async function withModules(known: readonly Loaded[], modules: readonly string[]): Promise<Loaded[]> {
  const all = [...known];
  for (const module of modules) {
    for (const mechanism of await load(module)) {
      if (all.includes(mechanism)) continue;
      const clash = clashWith(all, mechanism);
      if (clash) throw refusal(module, clash);
      all.push(mechanism);
    }
  }
  return all;
}

/** From now on, every scenario in this process may use them. */
export async function install(modules: readonly string[]): Promise<void> {
  const all = await withModules(INSTALLED, modules);
  INSTALLED.push(...all.filter((mechanism) => !INSTALLED.includes(mechanism)));
}

/** For a thread that is handed a blueprint. */
export async function loadCodeOf({ mechanisms, modules }: Blueprint): Promise<void> {
  if (!mechanisms.every(isLoaded)) await withModules([], modules);
}

/** A module's default export is a mechanism, or a list of functions that each import one. */
async function load(module: string): Promise<Loaded[]> {
  const { exported, digest } = module.startsWith(OWN_CODE)
    ? { exported: (await importOwn(module)).default, digest: undefined }
    : await importPlugin(module);
  const definitions: unknown[] = await Promise.all(
    [exported]
      .flat()
      .map(async (one) => (typeof one === "function" && one !== exported ? (await one()).default : one)),
  );
  return definitions.map((definition) => {
    const fault = faultInDefinition(definition);
    if (fault) throw refusal(module, fault);
    return remember(definition as Named, module, digest);
  });
}

/** The built-in ones go by a name that the bundler can follow. */
const importOwn = (module: string) =>
  module === `${OWN_CODE}cli/mechanisms.js` ? import("#mechanisms") : import(module);

function remember(definition: Named, module: string, digest: string | undefined): Loaded {
  const { name, key = name } = definition;
  const known = LOADED.find((one) => one.name === name && one.module === module && one.digest === digest);
  if (known) return known;
  const plain = { ...definition, key, module, digest, ...metricsOf(name, definition) };
  const mechanism = digest === undefined ? plain : guarded(plain);
  LOADED.push(mechanism);
  return mechanism;
}

function refusal(module: string, fault: string): InputError {
  return new InputError(`--plugin ${fileURLToPath(module)}: ${fault}`);
}
