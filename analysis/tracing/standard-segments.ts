// The frames of the standard wire under the transports that Wireshark expects them on, whatever carried them.
import { GTPU_PORT } from "../../proto/3gpp/gtpu.ts";
import type { CapturedFrame } from "../../proto/control.ts";
import { withChecksum } from "../../proto/crc32c.ts";
import { S1AP_PAYLOAD_PROTOCOL, S1AP_PORT } from "../../runtime/live/sctp/association.ts";
import { padded, type Segment, udpSegment, words } from "./pcapng.ts";

const SCTP = 132;
const DATA_HEADER_BYTES = 16;
/** The chunk type DATA, with the flags of a message that is whole. */
const WHOLE_MESSAGE = 0x0003_0000;
const VERIFICATION_TAG = 1;

export class StandardSegments {
  /** Numbered through the whole capture, since Wireshark does not decode what it takes for a repeat. */
  constructor(private sent = 0) {}

  /** Undefined for a frame inside the core, which no standard describes. */
  of({ protocol, bytes }: CapturedFrame): Segment | undefined {
    if (protocol === "s1u") return udpSegment(GTPU_PORT, bytes);
    if (protocol !== "s1ap" && protocol !== "sctp" && protocol !== "kernel") return undefined;
    const number = this.sent++ % 2 ** 32;
    const data = words(
      WHOLE_MESSAGE + DATA_HEADER_BYTES + bytes.length,
      number,
      number % 2 ** 16,
      S1AP_PAYLOAD_PROTOCOL,
    );
    const packet = padded(Buffer.concat([words(S1AP_PORT * 0x1_0001, VERIFICATION_TAG, 0), data, bytes]));
    return [SCTP, withChecksum(packet)];
  }
}
