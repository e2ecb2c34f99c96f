import { gtpu } from "#messages";
import { decode, encode } from "../../proto/codec.ts";
import type { Host } from "../host.ts";
import { DROPPED_PACKETS, MESSAGES_SENT } from "../metrics/link-metrics.ts";
import type { DatagramSender } from "../network.ts";

export type TunnelWire = "S1-U" | "S11-U" | "S5-U";

/** Returns whether it knew the tunnel. */
export type PacketReceiver = (teid: number, packet: Uint8Array) => boolean;

export interface TunnelSocket {
  readonly address: string;
  send(wire: TunnelWire, address: string, teid: number, packet: Uint8Array): void;
  /** TS 29.281 §7.3.2 */
  sendEndMarker(address: string, teid: number): void;
  onEndMarker: (teid: number) => void;
  /** Echo Request, which only the standard wire has. */
  echo?(address: string): void;
  /** An Error Indication: the socket at `peer`, a host:port, lacks this tunnel. */
  onRefusal: (teid: number, peer: string) => void;
}

/** A node's socket for tunnels in protobuf. */
export class UserPlane implements TunnelSocket {
  readonly address: string;
  onRefusal: TunnelSocket["onRefusal"] = () => {};
  onEndMarker: TunnelSocket["onEndMarker"] = () => {};
  private readonly sendTo: DatagramSender;

  constructor(
    private readonly host: Host,
    receive: PacketReceiver,
    /** Only a cell's socket sends Error Indications, since only the SGW acts on them. */
    side: "core" | "cell" = "core",
  ) {
    this.address = host.address("gtpu");
    this.sendTo = host.network.bind("gtpu", (frame, from) => {
      const { teid, tPdu, errorIndication, endMarker } = decode(gtpu.Pdu, frame);
      if (endMarker) return this.onEndMarker(teid);
      if (errorIndication) return this.onRefusal(errorIndication.teid, errorIndication.address);
      if (receive(teid, tPdu)) return;
      host.metrics.counter(DROPPED_PACKETS, "unknown-tunnel").inc();
      if (side === "cell" && teid !== 0)
        this.transmit("S1-U", from, { errorIndication: { address: this.address, teid } });
    });
  }

  send(wire: TunnelWire, address: string, teid: number, packet: Uint8Array): void {
    this.transmit(wire, address, { teid, tPdu: packet });
  }

  sendEndMarker(address: string, teid: number): void {
    this.transmit("S1-U", address, { teid, endMarker: true });
  }

  private transmit(wire: TunnelWire, address: string, pdu: gtpu.Pdu.$Properties): void {
    this.host.metrics.counter(MESSAGES_SENT, wire).inc();
    this.sendTo(address, encode(gtpu.Pdu, pdu), wire);
  }
}
