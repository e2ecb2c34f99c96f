// S1-U, which is the one tunnel that the standard wire changes.
import {
  decodeGtpu,
  echoResponse,
  encodeGtpu,
  errorIndication,
  GTPU_PORT,
  type GtpuMessage,
  GtpuType,
  refusedTeid,
} from "../../proto/3gpp/gtpu.ts";
import { parseIpv4 } from "../../proto/identities.ts";
import { addressOf, type NodeInfo } from "../../proto/topology.ts";
import type { Host } from "../host.ts";
import { DROPPED_PACKETS, MESSAGES_SENT } from "../metrics/link-metrics.ts";
import type { DatagramSender } from "../network.ts";
import { s1Carriage } from "./s1-link.ts";
import { type PacketReceiver, type TunnelSocket, type TunnelWire, UserPlane } from "./user-plane.ts";

export const hostOf = (address: string) => address.slice(0, address.lastIndexOf(":"));

/** GTP-U as in TS 29.281. */
class StandardUserPlane implements TunnelSocket {
  readonly address: string;
  onRefusal: TunnelSocket["onRefusal"] = () => {};
  onEndMarker: TunnelSocket["onEndMarker"] = () => {};
  private readonly sendTo: DatagramSender;

  constructor(
    private readonly host: Host,
    private readonly receive: PacketReceiver,
  ) {
    this.address = host.address("s1u");
    const handle = (frame: Uint8Array, from: string) => this.handle(decodeGtpu(frame), from);
    this.sendTo = host.network.bind("s1u", handle, s1Carriage(host.settings));
  }

  send(_wire: TunnelWire, address: string, teid: number, payload: Uint8Array): void {
    this.transmit(address, { type: GtpuType.gPdu, teid, payload });
  }

  sendEndMarker(address: string, teid: number): void {
    this.transmit(address, { type: GtpuType.endMarker, teid, payload: new Uint8Array(0) });
  }

  echo(address: string): void {
    this.transmit(address, { type: GtpuType.echoRequest, teid: 0, sequence: 0, payload: new Uint8Array(0) });
  }

  private handle(message: GtpuMessage, from: string): void {
    const { type, teid, payload } = message;
    if (type === GtpuType.echoRequest) this.transmit(from, echoResponse(message));
    if (type === GtpuType.errorIndication) this.onRefusal(refusedTeid(message), from);
    if (type === GtpuType.endMarker) this.onEndMarker(teid);
    if (type !== GtpuType.gPdu || this.receive(teid, payload)) return;
    this.host.metrics.counter(DROPPED_PACKETS, "unknown-tunnel").inc();
    // §7.3.1, and §4.4.2.4: it goes to the standard port, unless this is a cluster on free ones.
    const to = this.address.endsWith(`:${GTPU_PORT}`) ? `${hostOf(from)}:${GTPU_PORT}` : from;
    if (teid !== 0) this.transmit(to, errorIndication(teid, parseIpv4(hostOf(this.address)) ?? 0));
  }

  private transmit(address: string, message: GtpuMessage): void {
    this.host.metrics.counter(MESSAGES_SENT, "S1-U").inc();
    this.sendTo(address, encodeGtpu(message), "S1-U");
  }
}

/** `others` is the node's socket for its other tunnels, which on the protobuf wire serves for S1-U too. */
export function s1UserPlane(host: Host, receive: PacketReceiver, others?: UserPlane): TunnelSocket {
  return host.wire.name === "3gpp"
    ? new StandardUserPlane(host, receive)
    : (others ?? new UserPlane(host, receive, "cell"));
}

/** Where cells send uplink packets. */
export function sgwS1Address({ wire }: Host, sgw: NodeInfo): string {
  return addressOf(sgw, wire.name === "3gpp" ? "s1u" : "gtpu");
}
