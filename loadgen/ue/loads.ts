// What a device's messages and packets take on the air.

import type { nas } from "#messages";
import { bytesOnAir } from "../../proto/3gpp/ip.ts";
import type { OutgoingNas } from "../../proto/security/nas-pdu.ts";
import type { Load } from "../enb/air/air.ts";
import { EXCHANGES } from "../enb/air/rrc-sizes.ts";
import { CONTROL_BYTES, HEADER_BYTES, type Outgoing } from "./modem.ts";
import { nasBytes } from "./nas-sizes.ts";

const CONTROL_PACKET = HEADER_BYTES + CONTROL_BYTES;

/** `ip` is the packet in it, where that is an `app`'s. epclab's own requests all have one size. */
export function heardPacketLoad(ip: Uint8Array | undefined): Load {
  return { activity: "data", bytes: ip ? bytesOnAir(ip) : CONTROL_PACKET };
}

export function heardNasLoad(message: nas.Message | undefined, ip: Uint8Array | undefined): Load {
  const bytes = nasBytes(message?.message, message);
  return message?.esmDataTransport
    ? { activity: "data", bytes: bytes + heardPacketLoad(ip).bytes }
    : { activity: "signalling", bytes };
}

export function sentLoad(message: OutgoingNas, riding?: Outgoing): Load {
  let bytes = 0;
  for (const name in message) bytes += nasBytes(name as nas.Message["message"], message);
  return riding
    ? { activity: "data", bytes: bytes + HEADER_BYTES + riding.bytes }
    : { activity: "signalling", bytes };
}

export function packetLoad({ bytes, airtime }: Outgoing, inNas: boolean): Load {
  const around = inNas ? nasBytes("esmDataTransport", undefined) : 0;
  return { activity: "data", bytes: around + HEADER_BYTES + bytes, airtime };
}

export function resumeLoad(riding: Outgoing | undefined): Load {
  const [bytes] = EXCHANGES.completion;
  return riding
    ? { activity: "data", bytes: bytes + HEADER_BYTES + riding.bytes }
    : { activity: "signalling", bytes };
}
