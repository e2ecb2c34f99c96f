import { unsafe } from "@noble/ciphers/aes.js";

export const BLOCK_BYTES = 16;
const SCHEDULE_WORDS = 44;

const double = (byte: number) => (byte << 1) ^ (byte & 0x80 ? 0x11b : 0);

/** FIPS 197 §5.1.1: the inverse in GF(2⁸), found among the powers of 3, and then the affine map. */
const S_BOX = new Uint8Array(256).fill(0x63);
const powers = [1];
for (let power = 3; power !== 1; power ^= double(power)) powers.push(power);
powers.forEach((power, exponent) => {
  const inverse = powers[(255 - exponent) % 255] ?? 0;
  const spread = inverse ^ (inverse << 1) ^ (inverse << 2) ^ (inverse << 3) ^ (inverse << 4);
  S_BOX[power] = spread ^ (spread >> 8) ^ 0x63;
});

const substitute = (byte: number) => S_BOX[byte & 0xff] ?? 0;

function readWord(bytes: Uint8Array, at: number): number {
  return (
    (bytes[at] ?? 0) |
    ((bytes[at + 1] ?? 0) << 8) |
    ((bytes[at + 2] ?? 0) << 16) |
    ((bytes[at + 3] ?? 0) << 24)
  );
}

function writeWord(bytes: Uint8Array, at: number, word: number): void {
  bytes[at] = word;
  bytes[at + 1] = word >> 8;
  bytes[at + 2] = word >> 16;
  bytes[at + 3] = word >> 24;
}

/**
 * AES-128 on single blocks. The rounds are the library's. Its key expansion and modes allocate outside
 * the heap, which costs many times the few blocks of a NAS message, so the key is expanded here.
 */
export class Aes {
  private readonly schedule = new Array<number>(SCHEDULE_WORDS);

  constructor(key: Uint8Array) {
    this.setKey(key);
  }

  /** FIPS 197 §5.2, on little-endian words. */
  setKey(key: Uint8Array): this {
    const { schedule } = this;
    let word = 0;
    for (let i = 0; i < 4; i++) schedule[i] = word = readWord(key, 4 * i);
    for (let i = 4, constant = 1; i < SCHEDULE_WORDS; i++) {
      if (i % 4 === 0) {
        word =
          substitute(word >> 8) |
          (substitute(word >> 16) << 8) |
          (substitute(word >> 24) << 16) |
          (substitute(word) << 24);
        word ^= constant;
        constant = double(constant);
      }
      word ^= schedule[i - 4] ?? 0;
      schedule[i] = word;
    }
    return this;
  }

  /** Replaces `block` with its encryption, and returns it. */
  encrypt(block: Uint8Array): Uint8Array {
    const schedule = this.schedule as unknown as Uint32Array;
    const state = unsafe.encrypt(
      schedule,
      readWord(block, 0),
      readWord(block, 4),
      readWord(block, 8),
      readWord(block, 12),
    );
    writeWord(block, 0, state.s0);
    writeWord(block, 4, state.s1);
    writeWord(block, 8, state.s2);
    writeWord(block, 12, state.s3);
    return block;
  }
}
