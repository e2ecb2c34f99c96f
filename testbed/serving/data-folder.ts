// The folder in which `epclab serve` keeps what must outlive it.
import { execFile } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, renameSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { InputError } from "../../scenario/input/input-error.ts";
import { ClusterError } from "../run/cluster.ts";

const FILE = "serve.json";
const VERSION = 1;
const CHECKER = fileURLToPath(new URL("./check-store.js", import.meta.url));

interface Contents {
  /** Each start of a node gives out other M-TMSIs and TEIDs than the last, whose devices may still be using theirs. */
  starts: number;
  /** The HSS's store has held SQNs, so its loss is not a first start. */
  hasStore?: boolean;
}

export const cannotWrite = (folder: string, error: unknown) =>
  new InputError(`--data: cannot write to ${folder} (${(error as NodeJS.ErrnoException).code})`);

export class DataFolder {
  private constructor(
    readonly path: string,
    private contents: Contents,
  ) {}

  /** The caller holds the folder. Throws ClusterError if it is damaged, and then has changed nothing. */
  static async open(path: string): Promise<DataFolder> {
    const contents = readContents(path);
    if (contents.hasStore && !existsSync(join(path, "hss"))) throw damaged(path, "hss", "it is missing");
    await Promise.all(["hss", "mtc-server"].map((store) => checkStore(path, store)));
    return new DataFolder(path, contents);
  }

  get starts(): number {
    return this.contents.starts;
  }

  /** Throws InputError. The file is replaced whole, or not at all. */
  note(news: Partial<Contents>): void {
    const file = join(this.path, FILE);
    this.contents = { ...this.contents, ...news };
    try {
      mkdirSync(this.path, { recursive: true, mode: 0o700 });
      writeFileSync(`${file}.new`, `${JSON.stringify({ version: VERSION, ...this.contents })}\n`, {
        flush: true,
      });
      renameSync(`${file}.new`, file);
    } catch (error) {
      throw cannotWrite(this.path, error);
    }
  }
}

function damaged(folder: string, part: string, how: string): ClusterError {
  const remedy =
    "Restore the folder from a copy, or name another with --data; each SIM then resynchronises once";
  return new ClusterError(`${join(folder, part)} cannot be used, and is left as it is: ${how}. ${remedy}`);
}

function readContents(folder: string): Contents {
  const file = join(folder, FILE);
  let parsed: Partial<Contents & { version: number }> | null;
  try {
    // 0.1.0 emptied the file before it wrote, and so could leave it empty.
    parsed = JSON.parse((existsSync(file) && readFileSync(file, "utf8")) || '{"version":1,"starts":0}');
  } catch (error) {
    throw damaged(folder, FILE, (error as NodeJS.ErrnoException).code ?? "it is not JSON");
  }
  const { version, starts = -1, hasStore = false } = parsed ?? {};
  if (version !== VERSION)
    throw damaged(folder, FILE, `its format is version ${version}, and this epclab reads version ${VERSION}`);
  if (!Number.isSafeInteger(starts) || starts < 0) throw damaged(folder, FILE, "it has no count of starts");
  return { starts, hasStore };
}

/** In a process of its own, since LMDB maps its file, and a damaged one ends whoever reads it. */
async function checkStore(folder: string, store: string): Promise<void> {
  const path = join(folder, store);
  if (!existsSync(path)) return;
  if (!statSync(join(path, "data.mdb"), { throwIfNoEntry: false })?.size)
    throw damaged(folder, store, "its data.mdb is missing or empty");
  await promisify(execFile)(process.execPath, [CHECKER, path]).catch(({ stdout }) => {
    throw damaged(folder, store, String(stdout).trim() || "it is damaged");
  });
}
