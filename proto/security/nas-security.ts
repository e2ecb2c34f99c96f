import type { nas } from "#messages";
import { Aes } from "./aes.ts";
import { part, toNumber, unpackBytes, writeNumber } from "./bytes.ts";
import { deriveKenb, deriveNasKey, deriveNextHop, NasKeyType } from "./key-derivation.ts";
import { eea2, eia2 } from "./nas-algorithms.ts";
import {
  decodeNas,
  MAC_OFFSET,
  MESSAGE_OFFSET,
  type NasCodec,
  type OutgoingNas,
  PROTOBUF_NAS,
  readUnverified,
  SEQUENCE_OFFSET,
  SecurityHeader,
} from "./nas-pdu.ts";

/** The identifier of both 128-EEA2 and 128-EIA2. */
export const AES_ALGORITHM = 2;
/** EEA0 */
export const NO_CIPHERING = 0;

export const Direction = { uplink: 0, downlink: 1 } as const;
type Direction = (typeof Direction)[keyof typeof Direction];

const NAS_BEARER = 0;

/** A Service Request has five bits of sequence number and two bytes of MAC: §9.9.3.19 and §9.9.3.28. */
const SHORT_SEQUENCE = 0x1f;
const SHORT_MAC = 0xffff;

const CIPHERING_KEY_OFFSET = 32;
const INTEGRITY_KEY_OFFSET = 48;

const unpacked = new Uint8Array(64);
const asText = Buffer.from(unpacked.buffer);
const kasme = unpacked.subarray(0, CIPHERING_KEY_OFFSET);
const cipheringKey = unpacked.subarray(CIPHERING_KEY_OFFSET, INTEGRITY_KEY_OFFSET);
const integrityKey = unpacked.subarray(INTEGRITY_KEY_OFFSET);
const aes = new Aes(cipheringKey);

const INITIAL_HEADERS: readonly number[] = [
  SecurityHeader.integrity,
  SecurityHeader.ciphered,
  SecurityHeader.partlyCiphered,
];

function isCiphered(header: number | undefined): boolean {
  return (
    header === SecurityHeader.ciphered ||
    header === SecurityHeader.cipheredNewContext ||
    header === SecurityHeader.partlyCiphered
  );
}

/** One end of an EPS security context: TS 24.301 §4.4. Integrity is always 128-EIA2. */
export class NasSecurity {
  /** KASME ‖ KNASenc ‖ KNASint. As one string they take a tenth of the memory of three arrays. */
  private readonly keys: string;
  private sendCount = 0;
  private receiveCount = 0;

  constructor(
    rootKey: Uint8Array,
    private readonly sends: Direction,
    private readonly codec: NasCodec = PROTOBUF_NAS,
    readonly ciphering: number = AES_ALGORITHM,
    readonly ksi = 0,
    /** The UE security capability, if the device has told it. */
    readonly capabilities?: Uint8Array,
  ) {
    kasme.set(rootKey);
    if (ciphering === NO_CIPHERING) cipheringKey.fill(0);
    else cipheringKey.set(deriveNasKey(kasme, NasKeyType.ciphering, AES_ALGORITHM));
    integrityKey.set(deriveNasKey(kasme, NasKeyType.integrity, AES_ALGORITHM));
    this.keys = asText.toString("latin1");
  }

  protect(message: OutgoingNas, header: SecurityHeader = SecurityHeader.ciphered): Uint8Array {
    const count = this.sendCount++;
    if (header === SecurityHeader.serviceRequest) {
      const pdu = Uint8Array.of(header, (this.ksi << 5) | (count & SHORT_SEQUENCE), 0, 0);
      return writeNumber(this.shortMac(count, pdu), pdu, 2, 4);
    }
    const pdu = this.codec.encode(message, MESSAGE_OFFSET);
    pdu[0] = header;
    pdu[SEQUENCE_OFFSET] = count;
    if (this.ciphers(pdu)) this.cipher(count, this.sends, pdu);
    return writeNumber(this.mac(count, this.sends, pdu), pdu, MAC_OFFSET, SEQUENCE_OFFSET);
  }

  /**
   * The message, if it has the expected header, is genuine and is new. Otherwise the context is unchanged.
   * A replay fails the MAC check, because its sequence number is taken for the next overflow (§4.4.3.1).
   */
  unprotect(pdu: Uint8Array, header: number = SecurityHeader.ciphered): nas.Message | undefined {
    const sequence = pdu[SEQUENCE_OFFSET];
    // Under EEA0 peers differ on which of the two headers to send.
    const alike =
      this.ciphering === NO_CIPHERING &&
      header === SecurityHeader.ciphered &&
      pdu[0] === SecurityHeader.integrity;
    if ((pdu[0] !== header && !alike) || sequence === undefined) return undefined;
    const count = this.receiveCount + ((sequence - this.receiveCount) & 0xff);
    const direction = 1 - this.sends;
    if (this.mac(count, direction, pdu) !== toNumber(pdu, MAC_OFFSET, SEQUENCE_OFFSET)) return undefined;
    this.receiveCount = count + 1;
    const clear = this.ciphers(pdu) ? this.cipher(count, direction, Buffer.from(pdu)) : pdu;
    return decodeNas(this.codec, clear, MESSAGE_OFFSET, direction === Direction.uplink);
  }

  /** The same for the first message of a connection, under any header that such a message may have. */
  unprotectInitial(pdu: Uint8Array): nas.Message | undefined {
    const [header = 0, sequence = 0] = pdu;
    if (INITIAL_HEADERS.includes(header)) return this.unprotect(pdu, header);
    if (header !== SecurityHeader.serviceRequest || pdu.length < 4) return undefined;
    const count = this.receiveCount + ((sequence - this.receiveCount) & SHORT_SEQUENCE);
    if (this.shortMac(count, pdu) !== toNumber(pdu, 2, 4)) return undefined;
    this.receiveCount = count + 1;
    return readUnverified(pdu, this.codec, true);
  }

  /** Of the last uplink message. */
  get uplinkCount(): number {
    return (this.sends === Direction.uplink ? this.sendCount : this.receiveCount) - 1;
  }

  /** KeNB. */
  enbKey(uplinkCount = this.uplinkCount): Uint8Array {
    return deriveKenb(unpackBytes(this.keys, 0, kasme), uplinkCount);
  }

  /** NH. */
  nextHop(previous: Uint8Array): Uint8Array {
    return deriveNextHop(unpackBytes(this.keys, 0, kasme), previous);
  }

  private ciphers(pdu: Uint8Array): boolean {
    return this.ciphering !== NO_CIPHERING && isCiphered(pdu[0]);
  }

  private cipher(count: number, direction: number, pdu: Uint8Array): Uint8Array {
    const key = aes.setKey(unpackBytes(this.keys, CIPHERING_KEY_OFFSET, cipheringKey));
    if (pdu[0] === SecurityHeader.partlyCiphered)
      eea2(key, count, NAS_BEARER, direction, pdu.subarray(...this.codec.cipheredPart(pdu)));
    else eea2(key, count, NAS_BEARER, direction, pdu, MESSAGE_OFFSET);
    return pdu;
  }

  private mac(count: number, direction: number, pdu: Uint8Array, start = SEQUENCE_OFFSET): number {
    const key = aes.setKey(unpackBytes(this.keys, INTEGRITY_KEY_OFFSET, integrityKey));
    return eia2(key, count, NAS_BEARER, direction, pdu, start);
  }

  private shortMac(count: number, pdu: Uint8Array): number {
    return this.mac(count, Direction.uplink, part(pdu, 0, 2), 0) & SHORT_MAC;
  }
}
