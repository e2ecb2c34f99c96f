import type { nas } from "#messages";
import { Aes } from "./aes.ts";
import { toNumber, unpackBytes, writeNumber } from "./bytes.ts";
import { deriveKenb, deriveNasKey, NasKeyType } from "./key-derivation.ts";
import { eea2, eia2 } from "./nas-algorithms.ts";
import {
  decodeNas,
  encodeNas,
  MAC_OFFSET,
  MESSAGE_OFFSET,
  type OutgoingNas,
  SEQUENCE_OFFSET,
  SecurityHeader,
} from "./nas-pdu.ts";

/** The identifier of both 128-EEA2 and 128-EIA2. */
export const AES_ALGORITHM = 2;

export const Direction = { uplink: 0, downlink: 1 } as const;
type Direction = (typeof Direction)[keyof typeof Direction];

const NAS_BEARER = 0;

const CIPHERING_KEY_OFFSET = 32;
const INTEGRITY_KEY_OFFSET = 48;

const unpacked = new Uint8Array(64);
const asText = Buffer.from(unpacked.buffer);
const kasme = unpacked.subarray(0, CIPHERING_KEY_OFFSET);
const cipheringKey = unpacked.subarray(CIPHERING_KEY_OFFSET, INTEGRITY_KEY_OFFSET);
const integrityKey = unpacked.subarray(INTEGRITY_KEY_OFFSET);
const aes = new Aes(cipheringKey);

function isCiphered(header: SecurityHeader): boolean {
  return header === SecurityHeader.ciphered || header === SecurityHeader.cipheredNewContext;
}

/** One end of an EPS security context: TS 24.301 §4.4. */
export class NasSecurity {
  /** KASME ‖ KNASenc ‖ KNASint. As one string they take a tenth of the memory of three arrays. */
  private readonly keys: string;
  private sendCount = 0;
  private receiveCount = 0;

  constructor(
    rootKey: Uint8Array,
    private readonly sends: Direction,
  ) {
    kasme.set(rootKey);
    cipheringKey.set(deriveNasKey(kasme, NasKeyType.ciphering, AES_ALGORITHM));
    integrityKey.set(deriveNasKey(kasme, NasKeyType.integrity, AES_ALGORITHM));
    this.keys = asText.toString("latin1");
  }

  protect(message: OutgoingNas, header: SecurityHeader = SecurityHeader.ciphered): Uint8Array {
    const count = this.sendCount++;
    const pdu = encodeNas(message, header, MESSAGE_OFFSET);
    pdu[SEQUENCE_OFFSET] = count;
    if (isCiphered(header)) this.cipher(count, this.sends, pdu);
    writeNumber(this.mac(count, this.sends, pdu), pdu, MAC_OFFSET, SEQUENCE_OFFSET);
    return pdu;
  }

  /**
   * The message, if it has the expected header, is genuine and is new. Otherwise the context is unchanged.
   * A replay fails the MAC check, because its sequence number is taken for the next overflow (§4.4.3.1).
   */
  unprotect(pdu: Uint8Array, header: SecurityHeader = SecurityHeader.ciphered): nas.Message | undefined {
    const sequence = pdu[SEQUENCE_OFFSET];
    if (pdu[0] !== header || sequence === undefined) return undefined;
    const count = this.receiveCount + ((sequence - this.receiveCount) & 0xff);
    const direction = 1 - this.sends;
    if (this.mac(count, direction, pdu) !== toNumber(pdu, MAC_OFFSET, SEQUENCE_OFFSET)) return undefined;
    this.receiveCount = count + 1;
    if (!isCiphered(header)) return decodeNas(pdu, MESSAGE_OFFSET);
    const copy = Buffer.from(pdu);
    this.cipher(count, direction, copy);
    return decodeNas(copy, MESSAGE_OFFSET);
  }

  /** KeNB, from the count of the last uplink message. */
  enbKey(): Uint8Array {
    const nextUplink = this.sends === Direction.uplink ? this.sendCount : this.receiveCount;
    return deriveKenb(unpackBytes(this.keys, 0, kasme), nextUplink - 1);
  }

  private cipher(count: number, direction: number, pdu: Uint8Array): void {
    const key = aes.setKey(unpackBytes(this.keys, CIPHERING_KEY_OFFSET, cipheringKey));
    eea2(key, count, NAS_BEARER, direction, pdu, MESSAGE_OFFSET);
  }

  private mac(count: number, direction: number, pdu: Uint8Array): number {
    const key = aes.setKey(unpackBytes(this.keys, INTEGRITY_KEY_OFFSET, integrityKey));
    return eia2(key, count, NAS_BEARER, direction, pdu, SEQUENCE_OFFSET);
  }
}
