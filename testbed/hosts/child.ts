// The entry point of a supervised node. Its configuration comes over IPC, which keeps the token out of `ps`.

import { rmSync } from "node:fs";
import { bundled } from "./bundles.ts";
import type { ChildConfig } from "./local-supervisor.ts";

const OWN_CODE = new URL("../..", import.meta.url).href;
const SIGN_OF_LIFE_MILLISECONDS = 1000;

let temporaryFolder: string | undefined;
let closeNode = async () => {};
let stopping = false;

/** The store is closed before its folder is removed, which Windows insists on. */
function stop(): void {
  if (stopping) return;
  stopping = true;
  closeNode().finally(() => {
    try {
      if (temporaryFolder && !process.connected)
        rmSync(temporaryFolder, { recursive: true, force: true, maxRetries: 3 });
    } finally {
      process.exit();
    }
  });
}

process.on("disconnect", stop).on("SIGTERM", stop);
process.stderr.on("error", () => {});

process.once("message", async (config: ChildConfig) => {
  process.once("message", stop);
  temporaryFolder = config.dataFolder && config.temporaryFolder;
  const starting = setInterval(() => process.send?.("starting", () => {}), SIGN_OF_LIFE_MILLISECONDS);
  try {
    const hasPlugins = config.modules?.some((module) => !module.startsWith(OWN_CODE));
    const { startNodeProcess } = hasPlugins
      ? await import("./node-process.ts")
      : bundled<typeof import("./node-process.ts")>("node-process");
    const { close, ...listening } = await startNodeProcess(config);
    closeNode = close;
    process.send?.(listening, () => {});
  } catch (error) {
    process.send?.({ error: (error as Error).message }, () => process.exit(1));
  }
  clearInterval(starting);
});
