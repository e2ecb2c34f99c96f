// How the key between a device and its eNB moves on at a handover or a resume: TS 33.401 §7.2.8 and §7.2.11.
import { deriveKenbStar } from "./key-derivation.ts";
import type { NasSecurity } from "./nas-security.ts";

/** NCC has three bits. */
const COUNTS = 8;

/** A KeNB or an NH, with its NCC. */
export interface ChainedKey {
  readonly key: Uint8Array;
  readonly chainingCount: number;
}

/** What a cell's keys are bound to. */
export interface PhysicalCell {
  readonly physicalId: number;
  readonly earfcn: number;
}

export function keyForCell(
  { key, chainingCount }: ChainedKey,
  { physicalId, earfcn }: PhysicalCell,
): ChainedKey {
  return { key: deriveKenbStar(key, physicalId, earfcn), chainingCount };
}

/** The NHs that follow from one Initial Context Setup. The MME and the device each work them out. */
export class NextHops {
  readonly first: ChainedKey;
  /** §7.2.8.1: the NH with NCC 1 is derived at once, and given to no eNB. */
  private last: ChainedKey;

  constructor(
    private readonly security: NasSecurity,
    uplinkCount: number,
  ) {
    this.first = this.last = { key: security.enbKey(uplinkCount), chainingCount: 0 };
    this.next();
  }

  next(): ChainedKey {
    const { key, chainingCount } = this.last;
    this.last = { key: this.security.nextHop(key), chainingCount: (chainingCount + 1) % COUNTS };
    return this.last;
  }

  upTo(chainingCount: number): ChainedKey {
    while (this.last.chainingCount !== chainingCount % COUNTS) this.next();
    return this.last;
  }
}

/** The device's side, §7.2.8.4.4. It is told the NCC and the cell, and never a key. */
export class DeviceKeys {
  private present: ChainedKey;

  constructor(private readonly hops: NextHops) {
    this.present = hops.first;
  }

  moveTo(cell: PhysicalCell, chainingCount: number): Uint8Array {
    const from = chainingCount === this.present.chainingCount ? this.present : this.hops.upTo(chainingCount);
    this.present = keyForCell(from, cell);
    return this.present.key;
  }
}
