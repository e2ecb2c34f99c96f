// The manual's links, and the flags of its commands. test/tools/manual.test.js runs the commands.
import { existsSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";
import { installBuiltIn } from "../dist/cli/built-in.js";
import { commandLine } from "../dist/cli/program.js";
import { PAGES } from "./support/manual.js";
import { inProject } from "./support/processes.js";

await installBuiltIn();
const program = await commandLine();

const targetOf = ({ path }, link) => {
  const [file, anchor] = link.split("#");
  return { file: file ? posix.join(posix.dirname(path), file) : path, anchor };
};

test("every link leads to a file, and to a heading that it has", () => {
  const isSound = (page, link) => {
    const { file, anchor } = targetOf(page, link);
    return (
      existsSync(inProject(file)) &&
      (!anchor || PAGES.find(({ path }) => path === file)?.anchors.includes(anchor))
    );
  };
  const broken = PAGES.flatMap((page) =>
    page.links
      .filter((link) => !/^https?:/.test(link) && !isSound(page, link))
      .map((link) => `${page.path}: ${link}`),
  );
  expect(broken).toEqual([]);
});

test("the index has every page", () => {
  const index = PAGES.find(({ path }) => path === "docs/README.md");
  const listed = index.links.map((link) => targetOf(index, link).file);
  expect(
    PAGES.filter((page) => page !== index && page.path !== "README.md" && !listed.includes(page.path)).map(
      ({ path }) => path,
    ),
  ).toEqual([]);
});

test("every command, also in prose and in blocks that are run by hand, has the flags that it is shown with", () => {
  const faults = PAGES.flatMap(({ path, prose, blocks }) => {
    const lines = [
      ...blocks
        .filter(({ info }) => info.startsWith("sh"))
        .flatMap(({ code }) => code.replaceAll("\\\n", "").split("\n")),
      ...[...prose.matchAll(/`(epclab [^`]*)`/g)].map(([, line]) => line),
    ];
    return lines.flatMap((line) => {
      const [, name, rest] = /(?:^|sudo |; do )\s*epclab ([a-z]+)([^|#;&]*)/.exec(line) ?? [];
      const command = program.commands.find((one) => one.name() === name);
      if (!command) return name ? [`${path}: ${name}`] : [];
      const known = [
        "--help",
        ...[command, ...command.commands].flatMap(({ options }) => options.map(({ long }) => long)),
      ];
      return (rest.match(/(?<= )--[\w-]+/g) ?? [])
        .filter((flag) => !known.includes(flag))
        .map((flag) => `${path}: ${name} ${flag}`);
    });
  });
  expect(faults).toEqual([]);
});
