// Notes in dist/ which code is being built, for testbed/version.ts. With --print it only prints the commit.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { sep } from "node:path";

const FOLDERS = JSON.parse(readFileSync("tsconfig.json", "utf8")).include;
const ENDINGS = ["ts", "proto", "yaml", "csv"];
/** Not the lock file: npm rewrites it unasked, and an installed package does not follow it. */
const FILES = [
  "package.json",
  "tsconfig.json",
  "scripts/generate-messages.js",
  "scripts/message-code.js",
  "scripts/bundle.js",
];
const COMMIT = /^[0-9a-f]{7,64}(\+[0-9a-f]+)?$/;

function digestOfCode() {
  const sources = FOLDERS.flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((file) => `${folder}/${file.replaceAll(sep, "/")}`),
  ).filter(
    (path) => ENDINGS.includes(path.split(".").at(-1)) && statSync(path, { throwIfNoEntry: false })?.isFile(),
  );
  const hash = createHash("sha256");
  for (const path of [...FILES, ...sources].sort())
    hash.update(`${path}\0${readFileSync(path, "utf8").replaceAll("\r\n", "\n")}\0`);
  return hash.digest("hex").slice(0, 16);
}

function checkedOutCommit(digest) {
  if (!existsSync(".git")) return undefined;
  // Left to search, or to the variables of a hook, git might answer for another repository.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("GIT_")));
  const git = (...words) =>
    execFileSync("git", ["--git-dir=.git", "--work-tree=.", "--no-optional-locks", ...words], {
      env,
      encoding: "utf8",
      stdio: "pipe",
    }).trim();
  try {
    const commit = git("rev-parse", "--verify", "HEAD");
    const code = [...FILES, ...FOLDERS.flatMap((folder) => ENDINGS.map((ending) => `${folder}/*.${ending}`))];
    return git("status", "--porcelain", "--untracked-files=all", "--", ...code)
      ? `${commit}+${digest}`
      : commit;
  } catch (error) {
    console.error(`warning: git cannot name the commit (${error.message.split("\n")[0]})`);
    return undefined;
  }
}

/** For a build without the history, such as Docker's. */
function givenCommit() {
  const given = process.env.EPCLAB_COMMIT;
  if (!given || COMMIT.test(given)) return given || undefined;
  console.error(`EPCLAB_COMMIT=${given}: give what \`node scripts/stamp-build.js --print\` prints`);
  process.exit(2);
}

/** `git archive` fills this file in. npm installs from such an archive where the URL is that of a known host. */
function archivedCommit() {
  const text = readFileSync("scripts/archived-commit.txt", "utf8").trim();
  return COMMIT.test(text) ? text : undefined;
}

const digest = digestOfCode();
const commit = checkedOutCommit(digest) ?? givenCommit() ?? archivedCommit() ?? null;
if (process.argv.includes("--print")) console.log(commit ?? "");
else {
  mkdirSync("dist/generated", { recursive: true });
  writeFileSync("dist/generated/build.json", `${JSON.stringify({ commit, digest })}\n`);
}
