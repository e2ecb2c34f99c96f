import type { AddressRange } from "../../proto/identities.ts";

/** Dynamic addresses. It goes round the range, so a freed address rests as long as it can. */
export class AddressPool {
  private readonly reserved: Set<number>;
  private free: number;
  private cursor: number;

  /** `inUse` is the caller's table of sessions by address, which saves a second one here. */
  constructor(
    private readonly range: AddressRange,
    staticAddresses: readonly number[],
    private readonly inUse: { has(address: number): boolean },
  ) {
    this.reserved = new Set(staticAddresses.filter((address) => this.covers(address)));
    this.free = range.last - range.first + 1 - this.reserved.size;
    this.cursor = range.last;
  }

  /** `wanted` is a static address, or 0 for any. The caller must enter the address in `inUse`. */
  take(wanted: number): number | undefined {
    if (wanted) return this.inUse.has(wanted) || this.isDynamic(wanted) ? undefined : wanted;
    if (this.free === 0) return undefined;
    do this.cursor = this.cursor < this.range.last ? this.cursor + 1 : this.range.first;
    while (this.inUse.has(this.cursor) || this.reserved.has(this.cursor));
    this.free--;
    return this.cursor;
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
