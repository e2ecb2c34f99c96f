import { application, sgi } from "#messages";
import { decode, encode } from "../../proto/codec.ts";
import { formatIpv4, parseIpv4 } from "../../proto/identities.ts";
import { pgwOfAddress, pgwOfImsi } from "../../proto/node-selection.ts";
import { addressOf } from "../../proto/topology.ts";
import type { Host } from "../host.ts";
import { MESSAGES_SENT } from "../metrics/link-metrics.ts";
import type { DatagramSender } from "../network.ts";

/** `ueAddress` is where an answer goes. */
type Receiver = (message: application.Message, ueAddress: number) => void;

const PORTS = 2 ** 16;

/** Behind another core there may be a NAT, so a device goes by its address and its port together. */
function endpointNumber(from: string): number {
  const [host = "", port] = from.split(":");
  return (parseIpv4(host) ?? 0) * PORTS + Number(port);
}

/** How a server outside the core exchanges packets with devices: through our PGW, or as plain UDP behind another. */
export class SgiSocket {
  private readonly sendTo: DatagramSender;
  /** None behind another core. */
  private readonly pgws: string[];
  /** The PGW of each static address, which need not be in its part of the pool. */
  private readonly routes: Map<number, number>;

  constructor(
    private readonly host: Host,
    private readonly server: sgi.Server,
    receive: Receiver,
    /** For the datagrams of a fleet's own application, which come through the NAT. */
    fromNat?: (packet: sgi.Packet) => void,
  ) {
    const plain = host.settings.otherCore !== undefined;
    const read = (frame: Uint8Array, from: string) => {
      const packet = plain ? undefined : decode(sgi.Packet, frame);
      if (packet?.port) return fromNat?.(packet);
      receive(
        decode(application.Message, packet?.payload ?? frame),
        packet?.ueAddress ?? endpointNumber(from),
      );
    };
    const { pgws } = host.topology;
    const { staticAddresses, staticImsis } = host.settings.core;
    this.pgws = plain ? [] : pgws.map((pgw) => addressOf(pgw, "sgi"));
    this.routes = new Map(
      staticAddresses.map((address, i) => [address, pgwOfImsi(staticImsis[i] ?? "", pgws.length)]),
    );
    this.sendTo = host.network.bind("sgi", read, { plain });
  }

  /** With `imsi`, our PGW does not let the packet reach a later owner of the address. */
  send(ueAddress: number, payload: Uint8Array, imsi?: string): void {
    this.host.metrics.counter(MESSAGES_SENT, "SGi").inc();
    if (this.pgws.length > 0)
      this.sendTo(
        this.routeTo(ueAddress),
        encode(sgi.Packet, { ueAddress, server: this.server, payload, imsi }),
      );
    else this.sendTo(`${formatIpv4(Math.floor(ueAddress / PORTS))}:${ueAddress % PORTS}`, payload);
  }

  /** The PGW makes a UDP datagram of it. */
  sendDatagram(packet: sgi.Packet.$Properties & { ueAddress: number; port: number }): void {
    this.host.metrics.counter(MESSAGES_SENT, "SGi").inc();
    this.sendTo(this.routeTo(packet.ueAddress), encode(sgi.Packet, packet));
  }

  private routeTo(address: number): string {
    const { pgws } = this;
    const pgw =
      this.routes.get(address) ?? pgwOfAddress(this.host.settings.core.addressPool, address, pgws.length);
    return (pgws[pgw] ?? pgws[0]) as string;
  }
}
