#!/usr/bin/env node
import { bundled } from "../testbed/hosts/bundles.ts";

const hasPlugins =
  process.argv.some((word) => word.startsWith("--plugin")) || Boolean(process.env.EPCLAB_PLUGIN);
const { main } = hasPlugins
  ? await import("./program.ts")
  : bundled<typeof import("./program.ts")>("program");
await main();
