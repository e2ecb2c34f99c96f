// The manual's pages, with their blocks of code and their links.
import { readdirSync, readFileSync } from "node:fs";
import { inProject } from "./processes.js";

const FENCED = /^( *)```(.*)\n([\s\S]*?)^\1```$/gm;

const inDocs = readdirSync(inProject("docs"), { recursive: true }).filter((name) => name.endsWith(".md"));

export const PAGES = [
  "README.md",
  "CONTRIBUTING.md",
  "CHANGELOG.md",
  ...inDocs.map((name) => `docs/${name}`),
].map((path) => {
  const text = readFileSync(inProject(path), "utf8");
  const prose = text.replace(FENCED, "");
  return {
    path,
    prose,
    /** `info` is what follows the fence, such as "sh", "sh by-hand" or "yaml file=meters.yaml". */
    blocks: [...text.matchAll(FENCED)].map(([, indent, info, code]) => ({
      info,
      code: code.replace(new RegExp(`^${indent}`, "gm"), ""),
    })),
    links: [...prose.replace(/`[^`\n]*`/g, "").matchAll(/\]\(([^)\s]+)\)/g)].map(([, target]) => target),
    /** As GitHub makes them. */
    anchors: [...prose.matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\p{L}\p{N} _-]/gu, "")
        .replaceAll(" ", "-"),
    ),
  };
});
