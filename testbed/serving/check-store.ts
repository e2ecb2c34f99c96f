// Reads every record of a store without writing to it. It prints what is wrong, and then exits with 1.
import { open } from "lmdb";
import { isImsi } from "../../proto/identities.ts";
import { FORMAT_VERSION } from "../../runtime/live/lmdb-store.ts";

type Row = Record<string, unknown> | undefined;

const isCount = (value: unknown) => Number.isSafeInteger(value) && Number(value) >= 0;

function problemIn(path: string): string | undefined {
  const root = open({ path, noSubdir: false, readOnly: true });
  const tables = new Map([...root.getKeys()].map((name) => [name, root.openDB({ name: String(name) })]));
  const version = tables.get("format")?.get("version") ?? FORMAT_VERSION;
  if (version !== FORMAT_VERSION)
    return `its format is version ${version}, and this epclab reads version ${FORMAT_VERSION}`;
  const starts = tables.get("counters")?.get("starts") ?? 0;
  const isSubscriber = (imsi: unknown, row: Row) =>
    isImsi(String(imsi)) &&
    row?.imsi === imsi &&
    isCount(row?.sqn) &&
    isCount(row?.start) &&
    Number(row?.start) <= starts;
  for (const [name, table] of tables) {
    let count = 0;
    for (const { key, value } of table.getRange()) {
      if (name === "subscribers" && !isSubscriber(key, value)) return "a subscriber's record is damaged";
      count++;
    }
    if (count !== (table.getStats() as { entryCount: number }).entryCount) return "it has lost records";
  }
  return isCount(starts) ? undefined : "its count of starts is damaged";
}

let problem: string | undefined;
try {
  problem = problemIn(process.argv[2] ?? "");
} catch (error) {
  // A decoder's message may quote a record, and so a key.
  const { code } = error as { code?: unknown };
  problem = code === 13 ? "you may not read it" : "it is damaged";
}
if (problem) console.log(problem);
process.exit(problem ? 1 : 0);
