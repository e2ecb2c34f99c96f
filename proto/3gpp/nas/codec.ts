// epclab's NAS message objects in the standard's encoding: TS 24.301 §9.1.
import { nas } from "#messages";
import { bodyOf, nameOf } from "../../codec.ts";
import { MESSAGE_OFFSET, type NasCodec, type OutgoingNas, SecurityHeader } from "../../security/nas-pdu.ts";
import { BitReader, type Coding, malformed, written } from "../bits.ts";
import { COMMON_MESSAGES } from "./common.ts";
import { EMM_MESSAGES } from "./emm-messages.ts";
import { decodeEsm, ESM_DISCRIMINATOR, encodeEsm, isEsm, messageOf } from "./esm.ts";
import { elements } from "./format.ts";
import { REGISTRATION_MESSAGES } from "./registration.ts";
import type { EmmName, Translation, Translations } from "./translation.ts";

const TRANSLATIONS: Translations<EmmName> = { ...REGISTRATION_MESSAGES, ...COMMON_MESSAGES };

const formats = Object.entries(EMM_MESSAGES).map(([name, { type, sender, table }]) => ({
  name: name as EmmName,
  type,
  sender,
  coding: elements(table) as Coding<unknown>,
  translation: TRANSLATIONS[name as EmmName] as Translation<EmmName>,
}));

const byName = new Map<string, (typeof formats)[number]>(formats.map((format) => [format.name, format]));
const notFrom = (other: string) =>
  new Map(formats.filter(({ sender }) => sender !== other).map((format) => [format.type, format]));
const [fromDevice, fromNetwork] = [notFrom("network"), notFrom("device")];

const ESM_CONTAINER = 0x78;
const NAS_CONTAINER = 0x67;

export class StandardNas implements NasCodec {
  readonly plainOffset = 0;

  constructor(private readonly plmn: string) {}

  encode(message: OutgoingNas, headroom: number): Uint8Array {
    const name = nameOf(message);
    if (isEsm(name)) return encodeEsm(name, bodyOf(message, name), headroom);
    const format = byName.get(name);
    if (!format) throw new TypeError(`${name} has no standard encoding`);
    const bytes = written(
      format.coding,
      format.translation.write(bodyOf(message, name), this.plmn),
      headroom + 2,
    );
    bytes[headroom] = SecurityHeader.plain;
    bytes[headroom + 1] = format.type;
    return bytes;
  }

  decode(pdu: Uint8Array, start: number, uplink: boolean): nas.Message {
    if (((pdu[start] ?? 0) & 0x0f) === ESM_DISCRIMINATOR) return messageOf(decodeEsm(pdu, start));
    const message = new nas.Message();
    const reader = new BitReader(pdu, start);
    if (reader.bits(8) !== SecurityHeader.plain) malformed("not a plain NAS message");
    const type = reader.bits(8);
    const format = (uplink ? fromDevice : fromNetwork).get(type);
    message.message = format?.name ?? "unknown";
    message.body = format
      ? format.translation.read(format.coding.read(reader) as never)
      : new nas.Unknown({ type });
    return message;
  }

  initialHeader({ serviceRequest, controlPlaneServiceRequest }: OutgoingNas): SecurityHeader {
    if (serviceRequest) return SecurityHeader.serviceRequest;
    return controlPlaneServiceRequest?.esmMessageContainer
      ? SecurityHeader.partlyCiphered
      : SecurityHeader.integrity;
  }

  /** §4.4.5: the value of the container, which is the first element that may follow the mandatory octet. */
  cipheredPart(pdu: Uint8Array): [start: number, end: number] {
    const at = MESSAGE_OFFSET + 3;
    const [iei, first = 0, second = 0] = pdu.subarray(at, at + 3);
    if (iei === ESM_CONTAINER) return [at + 3, at + 3 + first * 256 + second];
    return iei === NAS_CONTAINER ? [at + 2, at + 2 + first] : [at, at];
  }
}
