// Where another core's MME is, and from where this machine speaks to it.
import { createSocket } from "node:dgram";
import { lookup } from "node:dns/promises";
import { once } from "node:events";
import { ROLES, type S1Transport, type Topology } from "../../proto/topology.ts";
import { splitAddress } from "../../runtime/live/addresses.ts";
import { S1AP_PORT, SCTP_UDP_PORT } from "../../runtime/live/sctp/association.ts";
import { InputError } from "../../scenario/input/input-error.ts";
import { ClusterError } from "../run/cluster.ts";

export interface MmeAddress {
  ip: string;
  /** Of SCTP with `kernel`, and of UDP with `sctp`. */
  port: number;
  s1: S1Transport;
}

/** Over UDP, SCTP's own port is always S1AP's, so any other that is named is the UDP port. */
export async function findMme(text: string, s1: S1Transport): Promise<MmeAddress> {
  const given = splitAddress(text.includes(":") ? text : `${text}:${S1AP_PORT}`);
  if (!given)
    throw new InputError(
      `--mme ${text}: write an IPv4 address or a name, with :PORT if that is not ${S1AP_PORT}`,
    );
  const { address: ip } = await lookup(given.host, 4).catch(({ code }) => {
    throw new ClusterError(`--mme ${text}: no IPv4 address was found for ${given.host} (${code})`);
  });
  return { ip, port: s1 === "sctp" && given.port === S1AP_PORT ? SCTP_UDP_PORT : given.port, s1 };
}

/** The system's choice by its routes. Nothing is sent. */
export async function localAddressTowards({ ip, port }: MmeAddress): Promise<string> {
  const socket = createSocket("udp4");
  try {
    socket.connect(port, ip);
    await once(socket, "connect");
    return socket.address().address;
  } catch (error) {
    throw new ClusterError(
      `this machine has no route to the MME at ${ip} (${(error as NodeJS.ErrnoException).code})`,
    );
  } finally {
    socket.close();
  }
}

/** Of its other nodes nothing is known. */
export function topologyAround({ ip, port }: MmeAddress): Topology {
  const unknown = ROLES.map((role) => [role, { name: role, role, host: ip, ports: {} }]);
  const { mme, sgw, pgw, scef: _, ...others } = Object.fromEntries(unknown);
  const ports = { s1ap: port, sctp: port };
  return {
    ...others,
    sgws: [sgw],
    pgws: [pgw],
    mmes: [{ ...mme, ports, mmeCode: 0, relativeCapacity: 1, tunnelShare: [0, 1] }],
  } as Topology;
}
