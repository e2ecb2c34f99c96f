const FIRST_BITS = 4;
/** So many bits of an id stay as they are, so that ids that follow each other share a cache line. */
const BLOCK_BITS = 3;
/** Smaller tables are kept sparse: they hold what is in flight, and a deletion walks to the next empty slot. */
const SPARSE_BITS = 14;
const GOLDEN_RATIO = 0x9e3779b1;

/**
 * A map from whole numbers, for entries that come and go by the thousand. A `Map` replaces its table as
 * entries churn, and each dead table keeps the next alive, so all that passes through it reaches the
 * old generation. This one probes linearly in place.
 */
export class IdTable<Value extends NonNullable<unknown>> {
  size = 0;
  private bits = FIRST_BITS;
  private ids = new Float64Array(1 << FIRST_BITS);
  private slots = new Array<Value | undefined>(1 << FIRST_BITS).fill(undefined);

  get(id: number): Value | undefined {
    return this.slots[this.find(id)];
  }

  has(id: number): boolean {
    return this.get(id) !== undefined;
  }

  set(id: number, value: Value): void {
    const slot = this.find(id);
    if (this.slots[slot] === undefined) this.size++;
    this.ids[slot] = id;
    this.slots[slot] = value;
    if (this.size > this.slots.length * (this.bits < SPARSE_BITS ? 0.25 : 0.75)) this.grow();
  }

  delete(id: number): boolean {
    const { ids, slots } = this;
    const mask = slots.length - 1;
    let gap = this.find(id);
    if (slots[gap] === undefined) return false;
    // Later entries of the same run move up, so that no search stops short at the gap.
    for (let next = (gap + 1) & mask; slots[next] !== undefined; next = (next + 1) & mask) {
      const nextId = ids[next] ?? 0;
      if (((next - this.home(nextId)) & mask) < ((next - gap) & mask)) continue;
      ids[gap] = nextId;
      slots[gap] = slots[next];
      gap = next;
    }
    slots[gap] = undefined;
    this.size--;
    return true;
  }

  /** A copy, in rising order. */
  keys(): number[] {
    return [...this.ids.filter((_, slot) => this.slots[slot] !== undefined).sort()];
  }

  /** A copy, in the order of the ids. */
  values(): Value[] {
    return this.keys().map((id) => this.get(id) as Value);
  }

  clear(): void {
    this.slots.fill(undefined);
    this.size = 0;
  }

  private home(id: number): number {
    const folded = (id >>> BLOCK_BITS) ^ (id / 2 ** 32);
    const block = Math.imul(folded, GOLDEN_RATIO) >>> (32 - this.bits + BLOCK_BITS);
    return (block << BLOCK_BITS) | (id & ((1 << BLOCK_BITS) - 1));
  }

  /** The id's slot, or the empty one where it would go. */
  private find(id: number): number {
    const { ids, slots } = this;
    let slot = this.home(id);
    while (slots[slot] !== undefined && ids[slot] !== id) slot = (slot + 1) & (slots.length - 1);
    return slot;
  }

  private grow(): void {
    const { ids, slots } = this;
    this.ids = new Float64Array(1 << ++this.bits);
    this.slots = new Array<Value | undefined>(this.ids.length).fill(undefined);
    this.size = 0;
    slots.forEach((value, slot) => {
      if (value !== undefined) this.set(ids[slot] ?? 0, value);
    });
  }
}
