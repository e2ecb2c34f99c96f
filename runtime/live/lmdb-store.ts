import { mkdirSync } from "node:fs";
import { open, type RootDatabase } from "lmdb";
import { fromPromise, type Pending } from "../procedure.ts";
import type { Store, Table } from "../store.ts";

/** Raise this, with a migration, when a stored record changes shape. */
export const FORMAT_VERSION = 1;

/** A store in a folder on disk. */
export class LmdbStore implements Store {
  private readonly root: RootDatabase;
  /** The commits that are still to end. Writes of one turn share one. */
  private readonly commits = new Set<Promise<unknown>>();

  constructor(folder: string) {
    // It holds subscribers' keys.
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    this.root = open({ path: folder, noSubdir: false });
    const format = this.table<number>("format");
    const version = format.get("version");
    if (version === undefined) format.putNow("version", FORMAT_VERSION);
    else if (version !== FORMAT_VERSION) {
      throw new Error(`its format is version ${version}, and this epclab reads version ${FORMAT_VERSION}`);
    }
  }

  table<Value>(name: string): Table<Value> {
    const database = this.root.openDB<Value, string>({ name });
    return {
      get: (key) => database.get(key),
      values: () => database.getRange().map(({ value }) => value),
      put: (key, value) => this.follow(database.put(key, value)),
      // putSync by itself may leave the flush for later.
      putNow: (key, value) => void database.transactionSync(() => database.putSync(key, value)),
      clear: () => database.clearSync(),
      count: () => (database.getStats() as { entryCount: number }).entryCount,
    };
  }

  flushed(): Pending<void> {
    return fromPromise(
      Promise.all(this.commits)
        .then(() => this.root.flushed)
        .then(() => {}),
    );
  }

  close(): Promise<void> {
    return this.root.close();
  }

  /** A commit that fails, as on a full disk, fails those who wait for it, and not the process. */
  private follow(commit: Promise<unknown>): void {
    if (this.commits.has(commit)) return;
    this.commits.add(commit);
    commit.catch((error) => error.commitError?.catch(() => {})).finally(() => this.commits.delete(commit));
  }
}
