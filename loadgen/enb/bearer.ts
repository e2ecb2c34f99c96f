// What an eNB holds of a device that may be suspended or handed over, besides its tunnel.
import type { s1ap } from "#messages";
import { type ChainedKey, keyForCell, type PhysicalCell } from "../../proto/security/key-chain.ts";

/** The copies keep the message's frame from being held. */
const copyOf = ({ key, chainingCount }: ChainedKey): ChainedKey => ({
  key: Uint8Array.from(key),
  chainingCount,
});

export class Bearer {
  private readonly present: ChainedKey;
  private unused: ChainedKey | undefined = undefined;

  constructor(
    readonly id: number,
    readonly maySuspend: boolean,
    key: ChainedKey,
  ) {
    this.present = copyOf(key);
  }

  get key(): Uint8Array {
    return this.present.key;
  }

  get chainingCount(): number {
    return this.present.chainingCount;
  }

  /** The NCC of the next cell's key. */
  get nextCount(): number {
    return (this.unused ?? this.present).chainingCount;
  }

  keep(nextHop: s1ap.NextHop | null | undefined): void {
    if (nextHop) this.unused = copyOf(nextHop);
  }

  /** TS 33.401 §7.2.8.4: from an unused NH if there is one, and else from the present key. */
  movedTo(cell: PhysicalCell): Bearer {
    return new Bearer(this.id, this.maySuspend, keyForCell(this.unused ?? this.present, cell));
  }
}
