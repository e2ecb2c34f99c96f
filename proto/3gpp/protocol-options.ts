// Protocol configuration options: what a device asks of the network with its address. TS 24.008 §10.5.6.3.
import type { nas } from "#messages";
import { toBytes } from "../security/bytes.ts";
import { LINK_MTU, NON_IP_MTU } from "./defaults.ts";

export const OptionId = {
  dnsServer: 0x000d,
  linkMtu: 0x0010,
  nonIpLinkMtu: 0x0015,
  ipcp: 0x8021,
  lcp: 0xc021,
  pap: 0xc023,
  chap: 0xc223,
};

/** RFC 1661 §5 and RFC 1877 §1 */
const Ipcp = { request: 1, nak: 3, headerBytes: 4, primaryDns: 129, secondaryDns: 131 };

/** All the answers together must fit into 251 octets. */
const MOST_ECHOED = 128;

type Option = nas.ProtocolOption.$Properties;

/**
 * The SIM has proven who the device is, so any name and password will do. Each protocol has the code of the packet that
 * needs an answer, and the code and the body of that: RFC 1661 §5.2, RFC 1334 §2.2.2 and RFC 1994 §4.2.
 */
const CONSENTS = [
  { id: OptionId.lcp, asks: 1, answer: 2, body: (request: Uint8Array) => request.subarray(4) },
  { id: OptionId.pap, asks: 1, answer: 2, body: () => [0] },
  { id: OptionId.chap, asks: 2, answer: 3, body: () => [] },
];

/** Each is answered once, and those that are not known are passed over. */
export function answerOptions(asked: readonly nas.ProtocolOption[], dns: readonly number[]): Option[] {
  const find = (wanted: number) => asked.find(({ id }) => id === wanted);
  const answers: Option[] = [];
  for (const { id, asks, answer, body } of CONSENTS) {
    // CHAP comes as a challenge that the device has made up, and its response.
    const request = asked.find((option) => option.id === id && option.contents[0] === asks)?.contents;
    const rest = request && body(request);
    if (rest && rest.length < MOST_ECHOED)
      answers.push({ id, contents: Uint8Array.of(answer, request[1] ?? 0, 0, 4 + rest.length, ...rest) });
  }
  const nak = answerIpcp(find(OptionId.ipcp)?.contents, dns);
  if (nak) answers.push({ id: OptionId.ipcp, contents: nak });
  if (find(OptionId.dnsServer))
    for (const server of dns) answers.push({ id: OptionId.dnsServer, contents: toBytes(server, 4) });
  if (find(OptionId.linkMtu)) answers.push({ id: OptionId.linkMtu, contents: toBytes(LINK_MTU, 2) });
  if (find(OptionId.nonIpLinkMtu))
    answers.push({ id: OptionId.nonIpLinkMtu, contents: toBytes(NON_IP_MTU, 2) });
  return answers;
}

/** A device proposes 0.0.0.0, and learns the true addresses from the refusal. */
function answerIpcp(request: Uint8Array | undefined, [primary, secondary = primary]: readonly number[]) {
  if (request?.[0] !== Ipcp.request || primary === undefined) return undefined;
  const proposed = new Set<number | undefined>();
  for (let at = Ipcp.headerBytes; at < request.length; at += Math.max(2, request[at + 1] ?? 0))
    proposed.add(request[at]);
  const option = (type: number, server = 0) => (proposed.has(type) ? [type, 6, ...toBytes(server, 4)] : []);
  const options = [...option(Ipcp.primaryDns, primary), ...option(Ipcp.secondaryDns, secondary)];
  if (options.length === 0) return undefined;
  return Uint8Array.of(Ipcp.nak, request[1] ?? 0, 0, Ipcp.headerBytes + options.length, ...options);
}
