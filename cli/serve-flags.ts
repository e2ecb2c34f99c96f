// What `epclab serve` and `epclab ctl` share, and the parsers of their flags. Each error says what to write.

import { InvalidArgumentError, Option } from "commander";
import { parseCidr, parseIpv4 } from "../proto/identities.ts";
import { LOOPBACK } from "../runtime/live/addresses.ts";
import type { CoreOptions } from "../testbed/serving/served-core.ts";
import type { SiteOptions } from "../testbed/serving/site.ts";
import type { Reload } from "../testbed/serving/subscriber-list.ts";
import type { T8Flags } from "./flags.ts";

export interface ServeFlags
  extends SiteOptions,
    T8Flags,
    Pick<CoreOptions, "host" | "s1" | "data" | "socketBuffer"> {
  httpHost?: string;
  port: number;
  token?: string;
  pcap?: string;
}

export const USUAL_PORT = 9410;

export const dataOption = (description: string) =>
  new Option("--data <folder>", description).env("EPCLAB_DATA").default("epclab-data");

export const reloadInWords = ({ subscribers, added, changed, removed }: Reload) =>
  `subscribers reloaded: ${added.length} added, ${changed.length} changed, ${removed.length} removed, ${subscribers} in all`;

const MAX_TAC = 0xffff;

function matching(fits: (text: string) => unknown, advice: string): (text: string) => string {
  return (text) => {
    if (fits(text)) return text;
    throw new InvalidArgumentError(advice);
  };
}

export const plmnDigits = matching(
  (text) => /^\d{5,6}$/.test(text),
  "Write the MCC and the MNC as five or six digits, such as 00101.",
);

export const addressBlock = matching(
  parseCidr,
  "Write an IPv4 block such as 10.45.0.0/16, no smaller than /30.",
);

export const interfaceName = matching(
  (text) => /^\w[\w.-]{0,14}$/.test(text),
  "Write a name of up to 15 letters and digits, such as epc0.",
);

export const networkName = matching(
  (text) => /^[A-Za-z\d .-]{1,32}$/.test(text),
  "Write up to 32 letters, digits, spaces, dots and hyphens.",
);

const oneAddress = matching(parseIpv4, "eNBs are told it, so write one of this machine's IPv4 addresses.");
export const ownAddress = (text: string) => (text === "localhost" ? LOOPBACK : oneAddress(text));

export function dnsServers(text: string): number[] {
  const servers = text.split(",").map((server) => parseIpv4(server.trim()) ?? 0);
  if (servers.length <= 2 && !servers.includes(0)) return servers;
  throw new InvalidArgumentError("Write one IPv4 address, or two with a comma between.");
}

/** Also in hexadecimal, as eNBs' files have them. */
export function trackingAreas(text: string): [first: number, last: number][] {
  return text.split(",").map((item) => {
    const [, from, to = from] = /^(\d+|0x[\da-f]+)(?:-(\d+|0x[\da-f]+))?$/i.exec(item.trim()) ?? [];
    if (Number(from) <= Number(to) && Number(to) <= MAX_TAC) return [Number(from), Number(to)];
    throw new InvalidArgumentError(`Write codes up to ${MAX_TAC}, such as 7 or 7,10-20.`);
  });
}

export function signedSeconds(text: string): number {
  const [, seconds] = /^([-+]?\d{1,12}(?:\.\d+)?)s?$/.exec(text.trim()) ?? [];
  if (seconds !== undefined) return Number(seconds);
  throw new InvalidArgumentError("Write a number of seconds, such as 18 or -2.5.");
}
