// The two encodings of S1. The procedures make and take the same objects on either.

import { s1ap } from "#messages";
import { StandardNas } from "./3gpp/nas/codec.ts";
import { ipPackets } from "./3gpp/packets.ts";
import { servingNetworkId } from "./3gpp/plmn.ts";
import { decodeS1ap, encodeS1ap } from "./3gpp/s1ap/codec.ts";
import type { Site } from "./3gpp/s1ap/translation.ts";
import { decode, encode } from "./codec.ts";
import { type PacketCodec, PROTOBUF_PACKETS } from "./packet.ts";
import { type NasCodec, PROTOBUF_NAS } from "./security/nas-pdu.ts";

export const WIRES = ["protobuf", "3gpp"] as const;
export type WireName = (typeof WIRES)[number];

export type { Site };

export interface Wire {
  readonly name: WireName;
  readonly plmn: string;
  /** The PLMN as keys are derived from it. */
  readonly servingNetwork: Uint8Array;
  /** A cell may speak of a connection before the MME has given its own id to it. */
  readonly takesEnbIdAlone: boolean;
  /** `site` is the cell that sends or receives it. */
  encodeS1ap(pdu: s1ap.Pdu.$Properties, site: Site): Uint8Array;
  /** Throws MalformedMessage. */
  decodeS1ap(frame: Uint8Array): s1ap.Pdu;
  readonly nas: NasCodec;
  readonly packets: PacketCodec;
}

const PROTOBUF: Omit<Wire, "name" | "plmn" | "servingNetwork"> = {
  takesEnbIdAlone: true,
  encodeS1ap: (pdu) => encode(s1ap.Pdu, pdu),
  decodeS1ap: (frame) => decode(s1ap.Pdu, frame),
  nas: PROTOBUF_NAS,
  packets: PROTOBUF_PACKETS,
};

/** A page names the cycle and the window, and leaves it to the cell when they begin. */
function decodeWithEpoch(frame: Uint8Array, epoch: () => number | null): s1ap.Pdu {
  const pdu = decodeS1ap(frame);
  const edrx = pdu.paging?.edrx;
  if (edrx) edrx.epoch = epoch();
  return pdu;
}

/** `mtcServer` is its address behind another core, and `epoch` gives `Edrx.epoch`. */
export function wireNamed(
  name: WireName,
  plmn: string,
  mtcServer?: number,
  epoch: () => number | null = () => null,
): Wire {
  const servingNetwork = servingNetworkId(plmn);
  // A literal that begins with a spread gets a new shape each time, and V8 would compile its users again for each run.
  if (name === "protobuf") return { name, plmn, servingNetwork, ...PROTOBUF };
  const packets = ipPackets(mtcServer);
  return {
    name,
    plmn,
    servingNetwork,
    takesEnbIdAlone: false,
    encodeS1ap,
    decodeS1ap: (frame) => decodeWithEpoch(frame, epoch),
    nas: new StandardNas(plmn),
    packets,
  };
}
