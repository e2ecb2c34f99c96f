// The values of NAS's information elements: TS 24.301 §9.9. Each has all the octets that its length gives it.
import { nas } from "#messages";
import { type BitReader, type Coding, converted, malformed } from "../bits.ts";
import { codeEdrx, edrxOf } from "../edrx.ts";
import { nasPlmn } from "../plmn.ts";

const MAX_AREAS = 16;

/** Whatever follows it in the same element is passed over. */
export const octet: Coding<number> = {
  read: (reader) => reader.bits(8),
  write: (writer, value) => writer.bits(value, 8),
};

/** At least `min` octets. Those beyond `max` are passed over. */
export function octets(min: number, max = min): Coding<Uint8Array> {
  return {
    read: (reader) => reader.octets(Math.max(min, Math.min(max, reader.octetsLeft))),
    write: (writer, value) => writer.octets(value),
  };
}

/** §9.9.3.46 */
export const edrx = converted<number, nas.Edrx.$Properties>(
  octet,
  (coded) => edrxOf({ cycle: coded & 0x0f, window: coded >> 4 }),
  (value) => {
    const { cycle, window } = codeEdrx(value);
    return (window << 4) | cycle;
  },
);

/** Flags in up to two octets, as a number whose lower bits are the first. */
function flags(leastOctets: 1 | 2): Coding<number> {
  return {
    read: (reader) => reader.bits(8) | (leastOctets > 1 || reader.octetsLeft > 0 ? reader.bits(8) << 8 : 0),
    write(writer, value) {
      writer.bits(value & 0xff, 8);
      if (leastOctets > 1 || value > 0xff) writer.bits(value >> 8, 8);
    },
  };
}

/** §9.9.3.12A and §9.9.2.1 */
export const featureSupport = flags(1);
export const bearerStatus = flags(2);

/** §9.9.4.1: labels, each behind its length. */
export const accessPointName: Coding<string> = {
  read(reader) {
    const labels: string[] = [];
    while (reader.octetsLeft > 0) labels.push(String.fromCharCode(...reader.octets(reader.bits(8))));
    return labels.join(".");
  },
  write(writer, name) {
    for (const label of name.split(".")) {
      writer.bits(label.length, 8);
      for (let i = 0; i < label.length; i++) writer.bits(label.charCodeAt(i), 8);
    }
  },
};

/** §9.9.4.9: the IPv4 address, which is 0 where there is none. */
export const pdnAddress: Coding<number> = {
  read(reader) {
    const type = reader.bits(8) & 7;
    if (type === nas.PdnType.IPV4V6) reader.octets(8);
    return type === nas.PdnType.IPV4 || type === nas.PdnType.IPV4V6 ? reader.bits(32) : 0;
  },
  write(writer, address) {
    // §9.9.4.9: without IP, the four octets are spare.
    writer.bits(address === 0 ? nas.PdnType.NON_IP : nas.PdnType.IPV4, 8);
    writer.bits(address, 32);
  },
};

/** TS 24.008 §10.5.6.3, after an octet that says "PPP". */
export const protocolOptions: Coding<nas.ProtocolOption.$Properties[]> = {
  read(reader) {
    const options: nas.ProtocolOption[] = [];
    for (reader.bits(8); reader.octetsLeft > 0; )
      options.push(new nas.ProtocolOption({ id: reader.bits(16), contents: reader.octets(reader.bits(8)) }));
    return options;
  },
  write(writer, options) {
    writer.bits(0x80, 8);
    for (const { id, contents } of options) {
      writer.bits(id ?? 0, 16);
      writer.bits(contents?.length ?? 0, 8);
      writer.octets(contents ?? []);
    }
  },
};

export interface Area {
  plmn: string;
  tac: number;
}

const ListType = { codes: 0, range: 1, identities: 2 };

function readPartialList(reader: BitReader, areas: Area[]): void {
  const type = reader.bits(3) & 3;
  const count = Math.min(MAX_AREAS, reader.bits(5) + 1);
  if (type > ListType.identities) malformed("a TAI list is of no known type");
  let area = { plmn: nasPlmn.read(reader), tac: reader.bits(16) };
  areas.push(area);
  for (let i = 1; i < count; i++) {
    const plmn = type === ListType.identities ? nasPlmn.read(reader) : area.plmn;
    area = { plmn, tac: type === ListType.range ? area.tac + 1 : reader.bits(16) };
    areas.push(area);
  }
}

/** §9.9.3.33. It is written as codes under the first area's PLMN. */
export const taiList: Coding<Area[]> = {
  read(reader) {
    const areas: Area[] = [];
    do readPartialList(reader, areas);
    while (reader.octetsLeft > 0 && areas.length < MAX_AREAS);
    return areas;
  },
  write(writer, areas) {
    writer.bits((ListType.codes << 5) | (areas.length - 1), 8);
    nasPlmn.write(writer, areas[0]?.plmn ?? "");
    for (const { tac } of areas) writer.bits(tac, 16);
  },
};
