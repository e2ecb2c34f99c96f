// What a device's messages and packets take on the air.

import type { nas } from "#messages";
import { bytesOnAir } from "../../proto/3gpp/ip.ts";
import type { OutgoingNas } from "../../proto/security/nas-pdu.ts";
import type { Load } from "../enb/air/air.ts";
import { EXCHANGES } from "../enb/air/rrc-sizes.ts";
import { bytesOf, CONTROL_BYTES, HEADER_BYTES, type Outgoing } from "./modem.ts";
import { nasBytes } from "./nas-sizes.ts";

/** `own` is the packet in it, where that is an application's. epclab's own requests all have one size. */
export function heardPacketLoad(own: Uint8Array | undefined, isBare = false): Load {
  if (isBare) return { activity: "data", bytes: own?.length ?? CONTROL_BYTES };
  return { activity: "data", bytes: own ? bytesOnAir(own) : HEADER_BYTES + CONTROL_BYTES };
}

export function heardNasLoad(
  message: nas.Message | undefined,
  own: Uint8Array | undefined,
  isBare = false,
): Load {
  const bytes = nasBytes(message?.message, message);
  return message?.esmDataTransport
    ? { activity: "data", bytes: bytes + heardPacketLoad(own, isBare).bytes }
    : { activity: "signalling", bytes };
}

export function sentLoad(message: OutgoingNas, riding?: Outgoing): Load {
  let bytes = 0;
  for (const name in message) bytes += nasBytes(name as nas.Message["message"], message);
  return riding ? { activity: "data", bytes: bytes + bytesOf(riding) } : { activity: "signalling", bytes };
}

export function packetLoad(packet: Outgoing, inNas: boolean): Load {
  const around = inNas ? nasBytes("esmDataTransport", undefined) : 0;
  return { activity: "data", bytes: around + bytesOf(packet), airtime: packet.airtime };
}

export function resumeLoad(riding: Outgoing | undefined): Load {
  const [bytes] = EXCHANGES.completion;
  return riding ? { activity: "data", bytes: bytes + bytesOf(riding) } : { activity: "signalling", bytes };
}
