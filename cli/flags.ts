// Flags and behaviour that several commands share.

import { type Command, InvalidArgumentError, Option } from "commander";
import { isLoopback, LOOPBACK } from "../runtime/live/addresses.ts";
import { portNumber } from "../scenario/input/flag-values.ts";
import { InputError } from "../scenario/input/input-error.ts";

export { interruption } from "./interruption.ts";

/** For a flag that may be given more than once. */
export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export const tokenOption = () =>
  new Option("--token <secret>", "guards the control channel and the APIs").env("EPCLAB_TOKEN");

/** Many systems resolve `localhost` to ::1 first, where the nodes, which speak IPv4, would not find each other. */
function ipv4Host(host: string): string {
  if (host.includes(":")) throw new InvalidArgumentError(`It must be an IPv4 address, such as ${LOOPBACK}.`);
  return host === "localhost" ? LOOPBACK : host;
}

export const hostOption = () =>
  new Option("--host <address>", "the IPv4 address to listen on; any but loopback needs a token")
    .env("EPCLAB_HOST")
    .argParser(ipv4Host)
    .default(LOOPBACK);

export function checkedToken({ host, token }: { host: string; token?: string }): string | undefined {
  if (token || isLoopback(host)) return token || undefined;
  throw new InputError(`listening on ${host} needs a token: set EPCLAB_TOKEN or --token`);
}

const BYTES_IN: Record<string, number> = { "": 1, k: 1024, m: 1024 ** 2 };

function bufferSize(text: string): number {
  const [, number, unit = ""] = /^(\d+(?:\.\d+)?) ?(?:([km])i?)?b?$/.exec(text.trim().toLowerCase()) ?? [];
  const bytes = Math.round(Number(number) * (BYTES_IN[unit] ?? 1));
  if (bytes >= 1024 && bytes <= 512 * 1024 ** 2) return bytes;
  throw new InvalidArgumentError("It must be a size from 1KiB to 512MiB, such as 212992, 208KiB or 4MiB.");
}

export const socketBufferOption = () =>
  new Option("--socket-buffer <size>", "what each UDP socket asks the system for, live; 16MiB by default")
    .env("EPCLAB_SOCKET_BUFFER")
    .argParser(bufferSize);

export const eventsOption = () =>
  new Option("--events", "with --out, also write reports.csv, procedures.csv and devices.csv");

export interface T8Flags {
  t8Port?: number;
  notifyTo?: string[];
}

function notifiedHosts(text: string, earlier: string[] = []): string[] {
  const hosts = text
    .split(",")
    .map((host) => host.trim().toLowerCase())
    .filter(Boolean);
  if (hosts.every((host) => /^([\w.-]+|\[[\da-f:]+\])$/.test(host))) return [...earlier, ...hosts];
  throw new InvalidArgumentError("Write a host's name or address as it stands in the URL, without a port.");
}

/** `port` says which port T8 takes by default. */
export function withT8Options(command: Command, port: string): Command {
  return command
    .addOption(
      new Option("--t8-port <n>", `for T8, the SCEF's API; ${port}`)
        .env("EPCLAB_T8_PORT")
        .argParser(portNumber),
    )
    .addOption(
      new Option("--notify-to <host>", "T8 may send notifications to this host besides loopback (repeatable)")
        .env("EPCLAB_NOTIFY_TO")
        .argParser(notifiedHosts),
    );
}
