// ESM messages as objects, on their own or inside an EMM message's container.
import { nas } from "#messages";
import { BitReader, type Coding, malformed, written } from "../bits.ts";
import { DEFAULT_BEARER } from "../defaults.ts";
import { ESM_MESSAGES } from "./esm-messages.ts";
import { elements } from "./format.ts";

/** TS 24.007 §11.2.3.1.1 */
export const ESM_DISCRIMINATOR = 2;

const INITIAL_REQUEST = 1;
/** A traffic flow template that asks for no operation. */
const NO_FLOWS = Uint8Array.of(0xc0);

export type EsmName = keyof typeof ESM_MESSAGES;

/** What any of them may hold. */
export type EsmFields = nas.Esm.$Properties &
  nas.EsmDataTransport.$Properties & { qci?: number; pdnAddress?: number; controlPlane?: boolean };

type Values = Omit<EsmFields, "extendedOptions"> & Record<string, unknown>;

const formats = Object.entries(ESM_MESSAGES).map(([name, { type, table }]) => ({
  name: name as EsmName,
  type,
  coding: elements(table) as Coding<unknown> as Coding<Values>,
  needs: (element: string) => (table as Record<string, { optional: boolean }>)[element]?.optional === false,
}));
type Format = (typeof formats)[number];

const byName = new Map<string, Format>(formats.map((format) => [format.name, format]));
const byType = new Map(formats.map((format) => [format.type, format]));

export const isEsm = (name: string): name is EsmName => byName.has(name);

export function encodeEsm(name: EsmName, fields: EsmFields, headroom = 0): Uint8Array {
  const { type, coding, needs } = byName.get(name) as Format;
  const bearerId = fields.bearerId || (name === "esmDataTransport" ? DEFAULT_BEARER : 0);
  const options = fields.options?.length ? fields.options : undefined;
  const values: Values = {
    cause: fields.cause || (needs("cause") ? nas.EsmCause.REQUEST_REJECTED : undefined),
    apn: fields.apn || (needs("apn") ? "" : undefined),
    options: fields.extendedOptions ? undefined : options,
    extendedOptions: fields.extendedOptions ? options : undefined,
    controlPlaneOnly: fields.controlPlane ? 1 : undefined,
    requestType: fields.requestType || INITIAL_REQUEST,
    pdnType: fields.pdnType || nas.PdnType.IPV4,
    informationTransfer: fields.informationFollows ? 1 : undefined,
    linkedBearerId: DEFAULT_BEARER,
    spare: 0,
    flows: NO_FLOWS,
    qci: fields.qci ?? 0,
    pdnAddress: fields.pdnAddress ?? 0,
    userData: fields.userData ?? new Uint8Array(0),
    releaseAssistance: fields.releaseAssistance || undefined,
  };
  const bytes = written(coding, values, headroom + 3);
  bytes[headroom] = (bearerId << 4) | ESM_DISCRIMINATOR;
  bytes[headroom + 1] = fields.pti ?? 0;
  bytes[headroom + 2] = type;
  return bytes;
}

export interface DecodedEsm {
  /** Undefined for a type that is not known. */
  name: EsmName | undefined;
  type: number;
  esm: nas.Esm;
  values: EsmFields;
}

/** Throws MalformedMessage. */
export function decodeEsm(bytes: Uint8Array, start = 0): DecodedEsm {
  const reader = new BitReader(bytes, start);
  const esm = new nas.Esm();
  esm.bearerId = reader.bits(4);
  if (reader.bits(4) !== ESM_DISCRIMINATOR) malformed("not an ESM message");
  esm.pti = reader.bits(8);
  const type = reader.bits(8);
  const format = byType.get(type);
  const values = format?.coding.read(reader) ?? {};
  esm.cause = values.cause ?? 0;
  esm.apn = values.apn ?? "";
  esm.pdnType = (values.pdnType ?? 0) & 7;
  esm.requestType = (values.requestType ?? 0) & 7;
  esm.informationFollows = (Number(values.informationTransfer) & 1) === 1;
  const options = values.extendedOptions ?? values.options;
  if (options) esm.options = options as nas.ProtocolOption[];
  esm.extendedOptions = values.extendedOptions !== undefined;
  return { name: format?.name, type, esm, values };
}

/** The one message that an EMM message's container may hold. */
export function contained(name: EsmName, container: Uint8Array): DecodedEsm {
  const decoded = decodeEsm(container);
  return decoded.name === name ? decoded : malformed(`the container does not hold ${name}`);
}

export function dataTransportOf({ esm, values }: DecodedEsm): nas.EsmDataTransport {
  const { userData, releaseAssistance } = values;
  return new nas.EsmDataTransport({
    bearerId: esm.bearerId,
    userData,
    releaseAssistance: ((releaseAssistance ?? 0) & 3) % 3,
  });
}

/** These two exist only inside Attach Accept and Attach Complete. */
const standsAlone = (name: string) => !name.startsWith("activateDefaultBearer");

export function messageOf(decoded: DecodedEsm): nas.Message {
  const { name, type, esm } = decoded;
  const message = new nas.Message();
  if (name === "esmDataTransport") message.esmDataTransport = dataTransportOf(decoded);
  else if (name && standsAlone(name)) Object.assign(message, { [name]: esm });
  else message.unknown = new nas.Unknown({ type, esm });
  return message;
}
