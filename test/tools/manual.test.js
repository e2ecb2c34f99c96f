// Runs the manual as a new user would: with the packed package, installed outside the checkout.
// A page's `sh` blocks are one script, in an empty folder. Those marked `sh by-hand` need root, Docker, other makers' programs or much time.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { PAGES } from "../support/manual.js";
import { inProject, workbench } from "../support/processes.js";

const { folder } = workbench();
const prefix = join(folder, "installed");

beforeAll(() => {
  // Packing would build again, under the other tests' feet.
  const npm = (cwd, ...words) =>
    execFileSync("npm", [...words, "--silent"], { cwd, encoding: "utf8" })
      .trim()
      .split("\n")
      .at(-1);
  const copy = join(folder, "package");
  mkdirSync(copy);
  execFileSync("cp", [
    "-r",
    ...["dist", "examples", "proto", "scenario", "package.json"].map(inProject),
    copy,
  ]);
  npm(copy, "pkg", "delete", "scripts.prepare");
  npm(folder, "install", "--global", "--no-audit", "--prefix", prefix, join(copy, npm(copy, "pack")));
}, 300_000);

function scriptOf({ blocks }) {
  return blocks.flatMap(({ info, code }) => {
    const [, file] = /\bfile=(\S+)/.exec(info) ?? [];
    if (file) return `cat > ${file} <<'END_OF_FILE'\n${code}END_OF_FILE\n`;
    return info === "sh" ? code : [];
  });
}

const withCommands = PAGES.filter(({ blocks }) => blocks.some(({ info }) => info === "sh"));

test.each(withCommands.map((page) => [page.path, page]))(
  "the commands of %s work",
  async (path, page) => {
    const cwd = join(folder, path.replaceAll("/", "-"));
    mkdirSync(cwd);
    const env = {
      ...process.env,
      npm_config_prefix: prefix,
      PATH: `${prefix}/bin:${dirname(process.execPath)}:${process.env.PATH}`,
    };
    const shell = spawn("bash", ["-e", "-o", "pipefail", "-x", "-c", scriptOf(page).join("")], {
      cwd,
      env,
      detached: true,
      stdio: ["ignore", "ignore", "pipe"],
    });
    onTestFinished(() => {
      try {
        process.kill(-shell.pid, "SIGKILL");
      } catch {
        // It has left nothing running.
      }
    });
    let said = "";
    shell.stderr.on("data", (text) => {
      said += text;
    });
    const [status] = await once(shell, "exit");
    expect(status, said.slice(-2000)).toBe(0);
  },
  300_000,
);
