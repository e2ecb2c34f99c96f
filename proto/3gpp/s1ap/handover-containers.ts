// What two eNBs tell each other through the MME: TS 36.413 §9.2.1.7, §9.2.1.8 and §9.2.1.31. Both wires carry these bytes.
import { toBytes, toNumber } from "../../security/bytes.ts";
import { BitReader, malformed, written } from "../bits.ts";
import { itemList, structure } from "./containers.ts";
import { bearerId, cgi } from "./elements.ts";
import { cgiOf } from "./location.ts";
import { anyOctets, choice, enumerated, integer, optional, sequenceOf } from "./per.ts";
import type { Site } from "./translation.ts";

const MOBILITY_INFORMATION = 175;
const STATUS_ITEM = 89;

const visited = structure({
  cgi,
  type: structure({ size: enumerated(["verysmall", "small", "medium", "large"]) }),
  seconds: integer(0, 4095),
});

const toTarget = structure({
  rrc: anyOctets,
  bearers: optional(itemList(structure({ bearerId, forwarding: optional(enumerated(["proposed"])) }))),
  target: cgi,
  profile: optional(integer(1, 256)),
  history: sequenceOf(1, 16, choice({ lte: visited, utran: anyOctets, geran: anyOctets })),
});

const toSource = structure({ rrc: anyOctets });

const count = structure({ sequence: integer(0, 4095), hyperframe: integer(0, 1_048_575) });
const status = structure({
  bearers: itemList(structure({ bearerId, up: count, down: count, received: optional(anyOctets) })),
});

/** A HandoverPreparationInformation of TS 36.331 that lists no radio. */
const PREPARATION_INFORMATION = Uint8Array.of(0, 0);
/** A HandoverCommand around an RRCConnectionReconfiguration, whose last three bits are the NCC. Three more pad it. */
const COMMAND = 0x03_20_01_00;

/** `reference` is how the source knows the handover. It travels as the Mobility Information. */
export function writeToTarget(source: Site, target: Site, reference: number): Uint8Array {
  return written(toTarget, {
    rrc: PREPARATION_INFORMATION,
    target: cgiOf(target),
    history: [{ lte: { cgi: cgiOf(source), type: { size: "medium" }, seconds: 0 } }],
    extensions: [{ id: MOBILITY_INFORMATION, criticality: "ignore", value: toBytes(reference, 4) }],
  });
}

/** Throws MalformedMessage. */
export function referenceIn(container: Uint8Array): number | undefined {
  const told = toTarget
    .read(new BitReader(container))
    .extensions?.find(({ id }) => id === MOBILITY_INFORMATION);
  return told && toNumber(told.value, 0, 4);
}

export function writeToSource(chainingCount: number): Uint8Array {
  return written(toSource, { rrc: toBytes((COMMAND + chainingCount) * 8, 5) });
}

/** Throws MalformedMessage. */
export function chainingCountIn(container: Uint8Array): number {
  return ((toSource.read(new BitReader(container)).rrc[4] ?? malformed("no handover command")) >> 3) & 7;
}

/** PDCP is not emulated, so its counts are 0. */
export function writeStatus(bearer: number): Uint8Array {
  const zero = { sequence: 0, hyperframe: 0 };
  const value = { bearerId: bearer, up: zero, down: zero };
  return written(status, { bearers: [{ id: STATUS_ITEM, criticality: "ignore", value }] });
}
