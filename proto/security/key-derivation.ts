// The key hierarchy of TS 33.401 Annex A.
import { createHmac, hash } from "node:crypto";
import { concat, toBytes, unpackBytes } from "./bytes.ts";

export const NasKeyType = { ciphering: 1, integrity: 2 } as const;

const HASH_BLOCK_BYTES = 64;
const KEY_BYTES = 32;

const inner = Buffer.alloc(2 * HASH_BLOCK_BYTES).fill(0x36);
const innerViews = Array.from({ length: inner.length + 1 }, (_, length) => inner.subarray(0, length));
const outer = Buffer.alloc(HASH_BLOCK_BYTES + KEY_BYTES).fill(0x5c);
const outerMessage = outer.subarray(HASH_BLOCK_BYTES);

/**
 * The key derivation function of TS 33.220 B.2: HMAC-SHA-256 over FC and each parameter with its length.
 * HMAC is spelt out as its two hashes (RFC 2104), which take a quarter of the time of `createHmac`.
 */
function derive(key: Uint8Array, fc: number, ...parameters: ArrayLike<number>[]): string {
  for (let i = 0; i < KEY_BYTES; i++) {
    inner[i] = (key[i] ?? 0) ^ 0x36;
    outer[i] = (key[i] ?? 0) ^ 0x5c;
  }
  let length = inner.writeUInt8(fc, HASH_BLOCK_BYTES);
  for (const bytes of parameters) {
    for (let i = 0; i < bytes.length; i++) inner[length++] = bytes[i] ?? 0;
    length = inner.writeUInt16BE(bytes.length, length);
  }
  unpackBytes(hash("sha256", innerViews[length] ?? inner, "binary"), 0, outerMessage);
  return hash("sha256", outer, "binary");
}

/** The last `length` bytes of a derived key. */
function truncate(derived: string, length: number): Uint8Array {
  return unpackBytes(derived, KEY_BYTES - length, new Uint8Array(length));
}

/** A.2 */
export function deriveKasme(
  ck: Uint8Array,
  ik: Uint8Array,
  plmnId: Uint8Array,
  sqnXorAk: Uint8Array,
): Uint8Array {
  return truncate(derive(concat(ck, ik), 0x10, plmnId, sqnXorAk), KEY_BYTES);
}

/** A.3 */
export function deriveKenb(kasme: Uint8Array, uplinkCount: number): Uint8Array {
  return truncate(derive(kasme, 0x11, toBytes(uplinkCount, 4)), KEY_BYTES);
}

/** A.4. `previous` is the first KeNB, or the last NH. */
export function deriveNextHop(kasme: Uint8Array, previous: Uint8Array): Uint8Array {
  return truncate(derive(kasme, 0x12, previous), KEY_BYTES);
}

/** A.5, from the present KeNB or from an NH. */
export function deriveKenbStar(key: Uint8Array, physicalCell: number, earfcn: number): Uint8Array {
  return truncate(
    derive(key, 0x13, toBytes(physicalCell, 2), toBytes(earfcn, earfcn > 65_535 ? 3 : 2)),
    KEY_BYTES,
  );
}

/** A.7 */
export function deriveNasKey(kasme: Uint8Array, keyType: number, algorithm: number): Uint8Array {
  return truncate(derive(kasme, 0x15, [keyType], [algorithm]), 16);
}

/** The same function without FC, over parameters of any length, for a mechanism's own keys. */
export function deriveKey(key: Uint8Array | string, ...parameters: (Uint8Array | string)[]): Uint8Array {
  const hmac = createHmac("sha256", key);
  for (const bytes of parameters.map((one) => Buffer.from(one)))
    hmac.update(bytes).update(toBytes(bytes.length, 2));
  return Uint8Array.from(hmac.digest());
}
