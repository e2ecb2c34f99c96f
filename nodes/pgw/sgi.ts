// What lies beyond the PGW: epclab's own servers in a run, and the host's IP stack under `epclab serve`.

import { sgi } from "#messages";
import { addressesOf, encodeUdp } from "../../proto/3gpp/ip.ts";
import { decode, encode } from "../../proto/codec.ts";
import { addressOf } from "../../proto/topology.ts";
import type { Host } from "../../runtime/host.ts";
import { DROPPED_PACKETS, MESSAGES_SENT } from "../../runtime/metrics/link-metrics.ts";
import type { Owner } from "./bindings.ts";
import { Nat } from "./nat.ts";

/** The PGW's sessions, as SGi sees them. */
export interface Tunnels<Session extends Owner> {
  withAddress(address: number): Session | undefined;
  send(session: Session, packet: Uint8Array): void;
}

export interface Sgi {
  uplink(from: Owner, packet: Uint8Array): void;
  /** Where some fleet has an application of its own. */
  nat?: Nat | undefined;
}

export function openSgi<Session extends Owner>(host: Host, tunnels: Tunnels<Session>): Sgi {
  return host.settings.serving ? { uplink: towardsHost(host, tunnels) } : towardsServers(host, tunnels);
}

function towardsServers<Session extends Owner>(host: Host, tunnels: Tunnels<Session>): Sgi {
  const { topology, metrics, wire, settings } = host;
  const named = (name: "mtc-server" | "mtc-iwf") => ({ name, address: addressOf(topology[name], "sgi") });
  const servers = { [sgi.Server.MTC_SERVER]: named("mtc-server"), [sgi.Server.MTC_IWF]: named("mtc-iwf") };
  const send = host.network.bind("sgi", (frame) => {
    const packet = decode(sgi.Packet, frame);
    const { ueAddress, server, payload, imsi, port } = packet;
    if (port) return nat?.fromMtcServer(packet);
    const session = tunnels.withAddress(ueAddress);
    if (!session || (imsi && imsi !== session.imsi))
      return metrics.counter(DROPPED_PACKETS, "wrong-address").inc();
    host.trace(session.imsi, servers[server]?.name ?? "", host.name, "SGi", "downlinkData");
    tunnels.send(session, wire.packets.encode({ ueAddress, server, payload }, false));
  });
  const nat =
    settings.core.nat &&
    new Nat(host, settings.core.nat, {
      toMtcServer: (packet) => send(servers[sgi.Server.MTC_SERVER].address, encode(sgi.Packet, packet)),
      toDevice({ imsi, address }, ip) {
        const session = tunnels.withAddress(address);
        if (session?.imsi === imsi) tunnels.send(session, wire.packets.wrap(ip));
        return session?.imsi === imsi;
      },
    });
  const uplink: Sgi["uplink"] = (from, tunnelled) => {
    const packet = wire.packets.decode(tunnelled, true);
    const ip = packet ? undefined : wire.packets.unwrap(tunnelled, true);
    if (ip && nat?.uplink(from, ip)) {
      host.trace(from.imsi, host.name, "server", "SGi", "uplinkData");
      return metrics.counter(MESSAGES_SENT, "SGi").inc();
    }
    const destination = packet?.ueAddress === from.address ? servers[packet.server] : undefined;
    if (!packet || !destination) return metrics.counter(DROPPED_PACKETS, "wrong-address").inc();
    host.trace(from.imsi, host.name, destination.name, "SGi", "uplinkData");
    metrics.counter(MESSAGES_SENT, "SGi").inc();
    send(destination.address, encode(sgi.Packet, packet));
  };
  return { uplink, nat };
}

function towardsHost<Session extends Owner>(
  { tun, metrics, network, settings }: Host,
  tunnels: Tunnels<Session>,
): Sgi["uplink"] {
  network.bind("sgi", (frame) => {
    const { ueAddress: destination, port: destinationPort, sourcePort, payload } = decode(sgi.Packet, frame);
    const session = tunnels.withAddress(destination);
    const source = settings.core.addressPool.first;
    if (session)
      tunnels.send(session, encodeUdp({ source, sourcePort, destination, destinationPort, payload }));
    else metrics.counter(DROPPED_PACKETS, "wrong-address").inc();
  });
  if (tun) {
    tun.onPacket = (packet) => {
      // Linux speaks IPv6 on any interface that is up.
      const destination = addressesOf(packet)?.destination;
      if (destination === undefined) return;
      const session = tunnels.withAddress(destination);
      if (session) tunnels.send(session, packet);
      else metrics.counter(DROPPED_PACKETS, "wrong-address").inc();
    };
  }
  return (from, packet) => {
    if (addressesOf(packet)?.source !== from.address) metrics.counter(DROPPED_PACKETS, "wrong-address").inc();
    else if (tun?.send(packet)) metrics.counter(MESSAGES_SENT, "SGi").inc();
    else metrics.counter(DROPPED_PACKETS, "no-tun").inc();
  };
}
