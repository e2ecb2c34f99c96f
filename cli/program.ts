import { Command, CommanderError } from "commander";
import { blame } from "../runtime/plugin-error.ts";
import { tuneEngine } from "../testbed/hosts/engine.ts";
import { VERSION } from "../testbed/version.ts";
import { benchCommand } from "./bench.ts";
import { installBuiltIn } from "./built-in.ts";
import { compareCommand } from "./compare.ts";
import { ctlCommand } from "./ctl.ts";
import { demoCommand } from "./demo.ts";
import { INTERRUPTED_STATUS } from "./interruption.ts";
import { mergeCommand } from "./merge.ts";
import { nodeCommand } from "./node.ts";
import { mechanismCommands, takePlugins } from "./plugins.ts";
import { reproduceCommand } from "./reproduce.ts";
import { runCommand } from "./run.ts";
import { scenariosCommand } from "./scenarios.ts";
import { serveCommand } from "./serve.ts";
import { outliveStandardStreams } from "./standard-streams.ts";
import { subscribersCommand } from "./subscribers.ts";
import { sweepCommand } from "./sweep.ts";
import { upCommand } from "./up.ts";

const EXIT = { failed: 1, badInput: 2, interrupted: INTERRUPTED_STATUS };
const EXPECTED_ERRORS = ["InputError", "ClusterError", "PluginError"];
const TAKE_PLUGINS = ["run", "sweep", "merge", "reproduce", "up", "serve", "demo", "node"];

/** All the commands, or at least the one that is `wanted`. */
export async function commandLine(wanted?: string): Promise<Command> {
  const program = new Command("epclab")
    .description("An emulated LTE core for massive IoT. Start with: epclab run periodic-reports")
    .version(VERSION)
    .exitOverride();
  const commands = [
    runCommand(),
    sweepCommand(),
    compareCommand(),
    reproduceCommand(),
    mergeCommand(),
    scenariosCommand(),
    subscribersCommand(),
    upCommand(),
    serveCommand(),
    ctlCommand(),
    demoCommand(),
    nodeCommand(),
    benchCommand(),
  ];
  // A mechanism's commands take a moment to load, which the others need not wait for.
  if (!commands.some((command) => command.name() === wanted)) commands.push(...(await mechanismCommands()));
  for (const command of commands) {
    if (TAKE_PLUGINS.includes(command.name())) takePlugins(command);
    program.addCommand(command.exitOverride());
  }
  return program;
}

/** Reads the command line, runs its command, and sets the exit status. */
export async function main(): Promise<void> {
  tuneEngine();
  outliveStandardStreams();
  await installBuiltIn();

  const program = await commandLine(process.argv[2]);
  try {
    await program.parseAsync();
  } catch (error) {
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : EXIT.badInput;
    else if ((error as Error).name === "AbortError") process.exitCode = EXIT.interrupted;
    else {
      // By name, since an error that comes from another thread has lost its class.
      const known = EXPECTED_ERRORS.includes((error as Error).name) ? (error as Error) : blame(error);
      if (!known) throw error;
      console.error(`epclab: ${known.message}`);
      process.exitCode = known.name === "InputError" ? EXIT.badInput : EXIT.failed;
    }
  }
}
