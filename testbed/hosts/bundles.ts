import { createRequire } from "node:module";

/**
 * The same code as one file, from scripts/bundle.js. Finding and linking hundreds of modules would take longer than a
 * small run. A process with a plug-in must not use it, since the plug-in imports the modules themselves.
 */
export function bundled<Exports>(name: "program" | "node-process"): Exports {
  return createRequire(import.meta.url)(`../../bundles/${name}.cjs`);
}
