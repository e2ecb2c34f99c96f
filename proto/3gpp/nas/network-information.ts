// EMM Information: the network's name (TS 24.008 §10.5.3.5a) and the time (§10.5.3.9).
import { nas } from "#messages";
import type { Translation } from "./translation.ts";

/** The first octet of a name in GSM's default alphabet. Its last three bits count the spare ones at the end. */
const DEFAULT_ALPHABET = 0x80;
const BEHIND_GMT = 0x08;

function packName(name: string): Uint8Array {
  const bits = 7 * name.length;
  const packed = [...name].reduceRight(
    (sum, letter) => (sum << 7n) | BigInt(letter.charCodeAt(0) & 0x7f),
    0n,
  );
  const octets = Array.from({ length: Math.ceil(bits / 8) }, (_, i) =>
    Number((packed >> BigInt(8 * i)) & 0xffn),
  );
  return Uint8Array.of(DEFAULT_ALPHABET | (-bits & 7), ...octets);
}

/** Empty for a name in another alphabet. */
function unpackName([first = 0, ...octets]: Uint8Array): string {
  const packed = octets.reduceRight((sum, octet) => (sum << 8n) | BigInt(octet), 0n);
  const length = (first & 0x70) === 0 ? Math.floor((8 * octets.length - (first & 7)) / 7) : 0;
  return String.fromCharCode(...Array.from({ length }, (_, i) => Number((packed >> BigInt(7 * i)) & 0x7fn)));
}

/** Two decimal digits, with the units in the upper half. */
const swapped = (value: number) => ((value % 10) << 4) | Math.floor((value % 100) / 10);
const unswapped = (octet: number) => (octet & 0x0f) * 10 + (octet >> 4);

function packTime(seconds: number, timeZone: number): Uint8Array {
  const parts = new Date(1000 * seconds).toISOString().split(/\D/).slice(0, 6).map(Number);
  return Uint8Array.of(...parts.map(swapped), swapped(Math.abs(timeZone)) | (timeZone < 0 ? BEHIND_GMT : 0));
}

function unpackTime(octets: Uint8Array) {
  const [year = 0, month = 1, ...rest] = [...octets.subarray(0, 6)].map(unswapped);
  const zone = octets[6] ?? 0;
  return {
    universalTime: Date.UTC(2000 + year, month - 1, ...rest) / 1000,
    timeZone: zone & BEHIND_GMT ? -unswapped(zone - BEHIND_GMT) : unswapped(zone),
  };
}

/** This system's at that time, in quarters of an hour. */
export const localTimeZone = (unixSeconds: number) =>
  Math.round(-new Date(1000 * unixSeconds).getTimezoneOffset() / 15);

export const emmInformation: Translation<"emmInformation"> = {
  write({ networkName, universalTime, timeZone }) {
    const name = networkName ? packName(networkName) : undefined;
    const time = typeof universalTime === "number" ? packTime(universalTime, timeZone ?? 0) : undefined;
    return { fullName: name, shortName: name, time };
  },
  read: ({ fullName, time }) =>
    new nas.EmmInformation({
      networkName: fullName ? unpackName(fullName) : "",
      ...(time && unpackTime(time)),
    }),
};
