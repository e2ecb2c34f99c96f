import { isImsi } from "../proto/identities.ts";
import { IdTable } from "./id-table.ts";

const ZERO = "0".charCodeAt(0);

/** The leading 1 keeps an IMSI's leading zeros apart. Sixteen digits that start with it fit a double. */
function keyOf(imsi: string): number {
  let key = 1;
  for (let i = 0; i < imsi.length; i++) key = key * 10 + imsi.charCodeAt(i) - ZERO;
  return key;
}

/** A map from IMSIs; what is set must be one. Unlike a `Map` it reads no other key's string to find one. */
export class ImsiTable<Value extends NonNullable<unknown>> {
  private readonly table = new IdTable<Value>();

  get size(): number {
    return this.table.size;
  }

  get(imsi: string): Value | undefined {
    return isImsi(imsi) ? this.table.get(keyOf(imsi)) : undefined;
  }

  set(imsi: string, value: Value): void {
    this.table.set(keyOf(imsi), value);
  }

  delete(imsi: string): boolean {
    return this.table.delete(keyOf(imsi));
  }

  values(): Value[] {
    return this.table.values();
  }
}
