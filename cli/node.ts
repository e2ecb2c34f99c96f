import { spawn } from "node:child_process";
import { once } from "node:events";
import { Argument, Command, InvalidArgumentError, Option } from "commander";
import { type Protocol, ROLE_PROTOCOLS, ROLES, type Role } from "../proto/topology.ts";
import { splitAddress } from "../runtime/live/addresses.ts";
import { portNumber } from "../scenario/input/flag-values.ts";
import { nodeFlags } from "../testbed/hosts/engine.ts";
import { ClusterError } from "../testbed/run/cluster.ts";
import {
  checkedToken,
  hostOption,
  interruption,
  socketBufferOption,
  type T8Flags,
  tokenOption,
  withT8Options,
} from "./flags.ts";

/**
 * Runs this command again with the engine flags of a run's own nodes, which V8 reads only as it starts.
 * Returns false in the process that has them, and true in one that has waited for it to end.
 */
async function relaunchWithNodeFlags(role: string): Promise<boolean> {
  const flags = nodeFlags(role);
  if (flags.every((flag) => process.execArgv.includes(flag))) {
    // However the launcher ends, this process does not outlive it.
    if (process.channel) process.on("disconnect", () => process.exit(1)).channel?.unref();
    return false;
  }
  const words = [...flags, ...process.execArgv, ...process.argv.slice(1)];
  // From Node 22.15 on, a process can become another.
  const { execve } = process as { execve?: (file: string, words: string[], env: object) => never };
  if (process.platform !== "win32") execve?.(process.execPath, [process.execPath, ...words], process.env);
  const child = spawn(process.execPath, words, { stdio: ["inherit", "inherit", "inherit", "ipc"] });
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) process.on(signal, () => child.kill(signal));
  const [status] = await once(child, "exit");
  process.exitCode = status ?? 1;
  return true;
}

const PROTOCOLS: Protocol[] = ["s1ap", "sctp", "diameter", "gtpc", "gtpu", "s1u", "sgi"];

type Flags = T8Flags & {
  host: string;
  port: number;
  token?: string;
  data?: string;
  socketBuffer?: number;
  members?: string[];
} & {
  [Name in Protocol as `${Name}Port`]?: number;
};

function membersFlag(text: string): string[] {
  const members = text.split(",").map((member) => member.trim());
  if (members.every(splitAddress)) return members;
  throw new InvalidArgumentError("It must be a list of host:port, with commas between.");
}

export function nodeCommand(): Command {
  const command = new Command("node")
    .description("run one network function or load generator; a run tells it who its peers are")
    .addArgument(new Argument("<role>").choices([...ROLES, "loadgen"]))
    .addOption(hostOption())
    .addOption(
      new Option("--port <n>", "for /metrics, /healthz and the control channel; 0 takes a free one")
        .env("EPCLAB_PORT")
        .argParser(portNumber)
        .default(9400),
    )
    .addOption(tokenOption())
    .addOption(socketBufferOption())
    .addOption(
      new Option("--data <folder>", "where the HSS or the MTC server keeps its store").env("EPCLAB_DATA"),
    )
    .addOption(
      new Option(
        "--members <host:port,...>",
        "every node of the cluster, so that --cluster can point at this one",
      )
        .env("EPCLAB_MEMBERS")
        .argParser(membersFlag),
    );
  for (const protocol of PROTOCOLS) {
    const roles = ROLES.filter((role) => ROLE_PROTOCOLS[role].includes(protocol)).join(", ");
    const option = new Option(`--${protocol}-port <n>`, `${roles}; a free one by default`);
    command.addOption(option.env(`EPCLAB_${protocol.toUpperCase()}_PORT`).argParser(portNumber));
  }
  return withT8Options(command, "9401 by default").action(serve);
}

async function serve(role: Role | "loadgen", flags: Flags): Promise<void> {
  if (await relaunchWithNodeFlags(role)) return;
  const stopped = once(interruption(), "abort");
  const { host, port: httpPort, data: dataFolder, members, socketBuffer } = flags;
  const token = checkedToken(flags);
  const ports = Object.fromEntries(PROTOCOLS.map((protocol) => [protocol, flags[`${protocol}Port`]]));
  const { startNodeProcess } = await import("../testbed/hosts/node-process.ts");
  const t8 = {
    host,
    port: flags.t8Port ?? (httpPort === 0 ? 0 : 9401),
    token,
    notifyTo: flags.notifyTo ?? [],
  };
  const config = { t8, role, host, httpPort, ports, token, dataFolder, members, socketBuffer };
  // With members, this node's URL is the cluster's.
  const page = members && new (await import("../analysis/watch/watch-page.ts")).WatchPage();
  const node = await startNodeProcess(config, page?.mount).catch((error) => {
    throw new ClusterError(`${role} could not start: ${error.message}`);
  });
  console.log(`${role} is listening on http://${host}:${node.httpPort}`);
  if (node.t8Port) console.log(`T8: http://${host}:${node.t8Port}`);
  await stopped;
  await node.close();
}
