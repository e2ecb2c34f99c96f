// epclab's S1AP message objects in the standard's encoding.
import { s1ap } from "#messages";
import { bodyOf, nameOf } from "../../codec.ts";
import { CONNECTION_MESSAGES } from "./connection-messages.ts";
import { HANDOVER_MESSAGES } from "./handover-messages.ts";
import { INTERFACE_MESSAGES } from "./interface-messages.ts";
import { decodePdu, encodePdu, formatNamed, formatOf, type MessageName } from "./pdu.ts";
import type { Site, Translation, Translations } from "./translation.ts";

const TRANSLATIONS: Translations<MessageName> = {
  ...INTERFACE_MESSAGES,
  ...CONNECTION_MESSAGES,
  ...HANDOVER_MESSAGES,
};

export function encodeS1ap(pdu: s1ap.Pdu.$Properties, site: Site): Uint8Array {
  const name = nameOf(pdu);
  const format = formatNamed(name);
  if (!format) throw new TypeError(`${name} has no standard encoding`);
  const elements = (TRANSLATIONS[format.name] as Translation<MessageName>).write(bodyOf(pdu, name), site);
  const mmeUeS1apId = pdu.mmeUeS1apId ?? undefined;
  const enbUeS1apId = pdu.enbUeS1apId ?? undefined;
  elements.mmeUeS1apId = elements.sourceMmeUeS1apId = mmeUeS1apId;
  elements.enbUeS1apId = enbUeS1apId;
  if (name === "ueContextReleaseCommand" && mmeUeS1apId !== undefined)
    elements.ueS1apIds = enbUeS1apId === undefined ? { mmeUeS1apId } : { pair: { mmeUeS1apId, enbUeS1apId } };
  return encodePdu(format.pack(elements));
}

/** Throws MalformedMessage. Fields of bytes are views of `bytes`. */
export function decodeS1ap(bytes: Uint8Array): s1ap.Pdu {
  const coded = decodePdu(bytes);
  const format = formatOf(coded);
  const pdu = new s1ap.Pdu();
  if (!format) {
    const mustBeReported = coded.kind === "initiating" && coded.criticality !== "ignore";
    pdu.unknown = new s1ap.Unknown({ procedureCode: coded.code, mustBeReported });
    return pdu;
  }
  const elements = format.unpack(coded);
  const { ueS1apIds } = elements;
  pdu.mmeUeS1apId =
    (ueS1apIds?.pair ?? ueS1apIds ?? elements).mmeUeS1apId ?? elements.sourceMmeUeS1apId ?? null;
  pdu.enbUeS1apId = (ueS1apIds?.pair ?? elements).enbUeS1apId ?? null;
  pdu.message = format.name;
  pdu.body = TRANSLATIONS[format.name].read(elements as never);
  return pdu;
}
