import type { AddressRange } from "../../proto/identities.ts";

/** Multiples of this lie as far apart on a circle as any can. */
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/**
 * Dynamic addresses. It goes round the range, and each restart begins in another part of it, so that a freed
 * address rests as long as it can.
 */
export class AddressPool {
  private reserved = new Set<number>();
  private free = 0;
  private cursor: number;

  /** `inUse` is the caller's table of sessions by address, which saves a second one here. */
  constructor(
    private readonly range: AddressRange,
    staticAddresses: readonly number[],
    private readonly inUse: { has(address: number): boolean },
    restartCounter: number,
  ) {
    this.reserve(staticAddresses, []);
    this.cursor =
      range.first - 1 + Math.floor(((restartCounter * GOLDEN_RATIO) % 1) * (range.last - range.first + 1));
  }

  /** These are the static addresses from now on. One that a device has as a dynamic one stays its own until it leaves. */
  reserve(staticAddresses: readonly number[], taken: readonly number[]): void {
    const { first, last } = this.range;
    this.reserved = new Set(staticAddresses.filter((address) => this.covers(address)));
    this.free =
      last - first + 1 - this.reserved.size - taken.filter((address) => this.isDynamic(address)).length;
  }

  /** `wanted` is a static address, or 0 for any. The caller must enter the address in `inUse`. */
  take(wanted: number): number | undefined {
    if (wanted) return this.inUse.has(wanted) || this.isDynamic(wanted) ? undefined : wanted;
    if (this.free === 0) return undefined;
    do this.cursor = this.cursor < this.range.last ? this.cursor + 1 : this.range.first;
    while (this.inUse.has(this.cursor) || this.reserved.has(this.cursor));
    this.free--;
    // As an integer, which a session holds without a box of its own.
    return this.cursor >>> 0;
  }

  giveBack(address: number): void {
    if (this.isDynamic(address)) this.free++;
  }

  private covers(address: number): boolean {
    return address >= this.range.first && address <= this.range.last;
  }

  private isDynamic(address: number): boolean {
    return this.covers(address) && !this.reserved.has(address);
  }
}
