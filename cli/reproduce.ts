import { Command } from "commander";
import type { Shard } from "../analysis/shards/journal-file.ts";
import type { StudiesPlan } from "../analysis/shards/reproduce-shard.ts";
import type { conductStudy, StudyResult } from "../analysis/studies/conduct-study.ts";
import type { Effort } from "../analysis/studies/lab.ts";
import { wholeNumber } from "../scenario/input/flag-values.ts";
import { InputError } from "../scenario/input/input-error.ts";
import { type Provenance, provenance } from "../testbed/version.ts";
import { collect, interruption } from "./flags.ts";
import { shardOption } from "./sweep-flags.ts";

interface Flags extends Effort {
  shard?: Shard;
  out?: string;
  json?: boolean;
}

const NOTES = `
Studies: imsi-sharing, ciot, group-paging, temporal-balancing, planned-sharing, random-access, battery, nb-iot,
four-ways, storm, nb-iot-mechanisms, city.
Together they take a few minutes, and with --full days. Ctrl-C keeps the studies that have finished.

Exit status: 0 done, whatever the verdicts; 1 a run was invalid; 2 bad input; 130 interrupted.`;

export function reproduceCommand(): Command {
  return new Command("reproduce")
    .description("run the papers' experiments, and print published beside measured")
    .argument("[study...]", "all by default")
    .option("--full", "use the papers' own numbers of runs, cycles and moments")
    .option("--runs <n>", "so many seeds at every point", wholeNumber(1, 1000))
    .option("--seed <n>", "the first seed", wholeNumber(0), 1)
    .option(
      "--set <key=value>",
      "change a key in each scenario of one study that can take it (repeatable)",
      collect,
    )
    .addOption(shardOption())
    .option("--out <dir>", "where the report, plots and results.md go; a temporary folder by default")
    .option("--json", "print the findings as one JSON document")
    .addHelpText("after", NOTES)
    .action((named, flags) =>
      flags.shard ? reproduceShard(named, flags, flags.shard) : reproduce(named, flags),
    );
}

async function chosenStudies(named: string[], { set }: Flags) {
  const { suggest } = await import("../scenario/fields.ts");
  const { loadStudies } = await import("../analysis/studies/catalog.ts");
  const catalog = await loadStudies();
  const unknown = named.find((name) => !catalog.has(name));
  if (unknown !== undefined)
    throw new InputError(`there is no study "${unknown}"; ${suggest(unknown, [...catalog.keys()])}`);
  if (set && new Set(named).size !== 1) throw new InputError("--set changes one study; name it");
  return [...catalog].filter(([name]) => named.length === 0 || named.includes(name));
}

async function reproduceShard(named: string[], flags: Flags, shard: Shard): Promise<void> {
  const { SimPool } = await import("../testbed/running/sim-pool.ts");
  const { Journal } = await import("../analysis/shards/journal.ts");
  const { shardStudies } = await import("../analysis/shards/reproduce-shard.ts");

  const { full, runs, seed, set, out, json } = flags;
  if (out === undefined) throw new InputError("--shard needs --out, the folder for its part");
  const chosen = await chosenStudies(named, flags);
  const plan: StudiesPlan = { studies: named, full, runs, seed, set };
  const journal = new Journal(out, "reproduce", shard, plan);
  const pool = new SimPool(interruption());
  const violations = await shardStudies(chosen, journal, pool, plan).finally(() => pool.close());
  console.log(journal.receipt(json));
  for (const violation of new Set(violations)) console.error(`a run is invalid: ${violation}`);
  if (violations.length > 0) process.exitCode = 1;
}

/** `merge` has its own way to `conduct` a study, and names the shards' `code`. */
export async function reproduce(
  named: string[],
  flags: Flags,
  conduct?: typeof conductStudy,
  code: Partial<Provenance> = provenance(),
): Promise<void> {
  const { ResultFolder } = await import("../analysis/output/other-kind.ts");
  const { folderFor } = await import("../analysis/output/output-folder.ts");
  const { SimPool } = await import("../testbed/running/sim-pool.ts");
  const { studiesMarkdown, studiesPage, studyText } = await import("../analysis/studies/presentation.ts");
  conduct ??= (await import("../analysis/studies/conduct-study.ts")).conductStudy;

  const chosen = await chosenStudies(named, flags);
  const out = folderFor(flags);
  const folder =
    out === undefined ? undefined : new ResultFolder(out, "studies", ["result.json", "results.md"]);

  const pool = new SimPool(interruption());
  const studies: StudyResult[] = [];
  try {
    for (const [name, study] of chosen) {
      const result = await conduct(name, study, pool, flags);
      studies.push(result);
      if (!flags.json) console.log(studyText(result));
      if (result.violations.length > 0) process.exitCode = 1;
    }
  } finally {
    await pool.close();
    if (flags.json) console.log(JSON.stringify({ version: 1, ...code, studies }, null, 2));
    if (folder && studies.length > 0) {
      const command = ["epclab reproduce", ...named, ...(studies[0]?.options ?? [])].join(" ");
      folder.writeJson("result.json", { version: 1, ...code, studies });
      folder.write("results.md", studiesMarkdown(studies, command));
      folder.writeCharts(studies.flatMap(({ charts }) => charts));
      folder.writeReport(studiesPage(studies, command));
    }
  }
}
