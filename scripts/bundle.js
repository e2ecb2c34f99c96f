// Joins the compiled modules into one file for the command line and one for a node: see testbed/hosts/bundles.ts.
// What is imported on demand is still evaluated on demand.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { build } from "esbuild";

const FOLDER = "dist/bundles";
/** These have native or WebAssembly files, or look for files of their own. */
const LEFT_OUT = ["lmdb", "msgpackr", "highs", "koffi", "sctp", "pino", "prom-client", "fastify", "ws"];

/** A module finds its files from where it lies in dist/. */
const ownPlaces = {
  name: "own-places",
  setup({ onLoad }) {
    onLoad({ filter: /\.js$/ }, ({ path }) => {
      const place = relative("dist", path).replaceAll(sep, "/");
      if (place.startsWith("..")) return undefined;
      return {
        contents: readFileSync(path, "utf8").replaceAll("import.meta.url", `placeInDist("${place}")`),
      };
    });
  },
};

/** Zod's messages in fifty other languages are a fifth of the whole. */
const englishAlone = {
  name: "english-alone",
  setup({ onLoad }) {
    onLoad({ filter: /zod.v4.locales.index\.js$/ }, () => ({
      contents: 'export { default as en } from "./en.js";',
    }));
  },
};

const { metafile, outputFiles } = await build({
  entryPoints: { program: "dist/cli/program.js", "node-process": "dist/testbed/hosts/node-process.js" },
  outdir: FOLDER,
  outExtension: { ".js": ".cjs" },
  bundle: true,
  format: "cjs",
  platform: "node",
  target: "node20",
  external: LEFT_OUT,
  banner: {
    js: '"use strict";\nconst placeInDist = (path) => new URL("../" + path, require("node:url").pathToFileURL(__filename)).href;',
  },
  plugins: [ownPlaces, englishAlone],
  // The names stay, for stack traces.
  minifyWhitespace: true,
  // A bundle has no constants that V8 could fold, so their values are written in.
  minifySyntax: true,
  lineLimit: 200,
  legalComments: "none",
  metafile: true,
  write: false,
  logLevel: "error",
});

// One character beyond ASCII, which esbuild leaves in a regular expression, would double the size in memory.
const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
mkdirSync(FOLDER, { recursive: true });
for (const { path, text } of outputFiles) writeFileSync(path, text.replace(/[\u0080-\uffff]/g, escaped));

const packages = new Set(
  Object.keys(metafile.inputs).flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
);
const licences = [...packages].sort().map((folder) => {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const file = readdirSync(folder).find((one) => /^licen[cs]e/i.test(one));
  return `${name} ${version} (${license})\n\n${file ? readFileSync(join(folder, file), "utf8") : ""}`;
});
writeFileSync(join(FOLDER, "LICENCES.txt"), licences.join("\n\n"));
