import type { Rat } from "./rat.ts";
/** MCC 001, MNC 01, the test network, and that coded as in TS 24.301 §9.9.3.32. */
export const TEST_PLMN = "00101";
export const PLMN_ID = Uint8Array.of(0x00, 0xf1, 0x10);

/** The one access point that the PGW serves in a run. */
export const APN = "iot";

/** TS 23.003 §9.1 */
export function isApn(text: string): boolean {
  return text.length < 100 && /^[a-z\d-]{1,63}(\.[a-z\d-]{1,63})*$/i.test(text);
}

export function isImsi(text: string): boolean {
  return /^\d{6,15}$/.test(text);
}

/** The IMSI of a generated subscriber. A joined string is stored flat, in half the memory of a concatenated one. */
export function generatedImsi(subscriber: number, plmn = TEST_PLMN): string {
  return [plmn.padEnd(6, "9"), String(subscriber).padStart(9, "0")].join("");
}

const UE_IDS = { lte: 1024, "lte-m": 16_384, "nb-iot": 4096 };

/** UE_ID, which picks the paging occasion: TS 36.304 §7.1. */
export function ueIdentityIndex(imsi: string, rat: Rat = "lte"): number {
  return Number(imsi) % UE_IDS[rat];
}

export function parseIpv4(text: string): number | undefined {
  if (!/^\d{1,3}(\.\d{1,3}){3}$/.test(text)) return undefined;
  const octets = text.split(".").map(Number);
  return octets.some((octet) => octet > 255) ? undefined : octets.reduce((sum, octet) => sum * 256 + octet);
}

export function formatIpv4(address: number): string {
  return [24, 16, 8, 0].map((shift) => (address >>> shift) & 0xff).join(".");
}

export const LOOPBACK_ADDRESS = 0x7f_00_00_01;

export const isOnLoopback = (address: number): boolean => address >>> 24 === 127;

export interface AddressRange {
  first: number;
  last: number;
}

/** The host addresses of an IPv4 block such as 10.0.0.0/8. */
export function parseCidr(text: string): AddressRange | undefined {
  const [, host = "", prefix = ""] = /^(.*)\/(\d{1,2})$/.exec(text) ?? [];
  const address = parseIpv4(host);
  if (address === undefined || Number(prefix) > 30) return undefined;
  const size = 2 ** (32 - Number(prefix));
  const network = address - (address % size);
  return { first: network + 1, last: network + size - 2 };
}

/** TS 36.413 §9.2.1.37. A home eNB and a macro eNB may have the same number. */
export function globalEnbId(plmn: string, enbId: number, kind = "macro"): string {
  return `${plmn}-${kind}-${enbId}`;
}

/** A cell's id is its eNB's followed by eight bits. An eNB of ours has one cell, and a second for NB-IoT. */
export const cellIdOf = (enbId: number, isNbIot: boolean): number => enbId * 256 + (isNbIot ? 2 : 1);

/** Of the external ids that epclab gives out: TS 23.003 §19.7.2. */
export const EXTERNAL_DOMAIN = "epclab.example";
