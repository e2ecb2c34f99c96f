import { sgi } from "#messages";
import { given } from "./3gpp/defaults.ts";
import { decode, encode } from "./codec.ts";

/** Between a device and one of its servers. */
export interface Packet {
  ueAddress: number;
  server: sgi.Server;
  /** An application.Message. */
  payload: Uint8Array;
}

/** What the tunnels carry. */
export interface PacketCodec {
  encode(packet: Packet, uplink: boolean): Uint8Array;
  /** Undefined for a packet that is for some other application. */
  decode(bytes: Uint8Array, uplink: boolean): Packet | undefined;
  /** For the IP packets of any other application. */
  wrap(ip: Uint8Array): Uint8Array;
  /** Undefined for a packet that `decode` takes. */
  unwrap(bytes: Uint8Array, uplink: boolean): Uint8Array | undefined;
}

/** In a run, non-IP data has this framing on either wire, and an application's bytes take the place of an IP packet. */
export const PROTOBUF_PACKETS: PacketCodec = {
  encode: (packet) => encode(sgi.Packet, packet),
  decode(bytes) {
    const packet = decode(sgi.Packet, bytes);
    return packet.ip.length > 0 ? undefined : packet;
  },
  wrap: (ip) => encode(sgi.Packet, { ip }),
  unwrap: (bytes) => given(decode(sgi.Packet, bytes).ip),
};

/** Non-IP data through a core that is not this run's. */
export const BARE_PACKETS: PacketCodec = {
  encode: ({ payload }) => payload,
  decode: () => undefined,
  wrap: (data) => data,
  unwrap: (data) => data,
};
