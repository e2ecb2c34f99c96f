// Who may import whom. `npm run refresh` turns this table into the linter's rules, biome.layers.json.

/** From the bottom up. A folder imports only from the rows before its own. */
const LAYERS = [
  ["proto"],
  ["runtime"],
  ["scenario"],
  ["nodes", "loadgen"],
  ["testbed"],
  ["analysis"],
  ["seams"],
  ["mechanisms"],
  ["cli"],
];

const NODES = ["mme", "hss", "sgw", "pgw", "pcrf", "mtc-iwf", "mtc-server", "scef"];

/** What each part of the load generator must not import.  */
const OUT_OF_SIGHT = {
  "loadgen/enb": ["**/ue/**"],
  "loadgen/ue/app": ["../nas/**", "../rrc.ts", "../energy.ts", "../ue.ts", "**/enb/**", "**/energy/**"],
  "loadgen/ue/nas": ["../app/**", "../energy.ts", "../ue.ts", "**/enb/**", "**/energy/**"],
  "loadgen/ue/rrc.ts*": ["./app/**", "./nas/**", "./energy.ts", "./ue.ts"],
};

const HOST_MODULES = ["net", "dgram", "http", "fs", "fs/*", "timers", "timers/*", "child_process"];

const inside = (folders) => folders.map((folder) => `**/${folder}/**`);

const upwards = (folder) => ({
  group: inside(
    LAYERS.slice(LAYERS.findIndex((row) => row.includes(folder)))
      .flat()
      .filter((other) => other !== folder),
  ),
  message: "A folder imports only from those below it: see scripts/layers.js.",
});

const hosted = {
  group: [...HOST_MODULES.map((name) => `node:${name}`), "ws", "**/live/**"],
  message: "Logic is handed its clock, links and storage by its host.",
};

const otherNodes = (node) => ({
  group: inside(["scenario", ...NODES.filter((other) => other !== node)]),
  message: "A node sees neither a scenario nor another node.",
});

/** A file so many folders below `mechanisms/` reaches beyond its mechanism with so many steps up. */
const throughSeams = (depth) => ({
  group: [
    `${"../".repeat(depth)}**`,
    `!${"../".repeat(depth)}shared-imsi/**`,
    "#*",
    "epclab",
    "zod",
    "commander",
  ],
  message: 'A mechanism imports only what a plug-in can: "epclab/mechanism" and "epclab/analysis".',
});

const rule = (folder, ...patterns) => ({
  includes: [folder.includes("*") ? folder : `${folder}/**`],
  linter: { rules: { style: { noRestrictedImports: { level: "error", options: { patterns } } } } },
});

function rulesOf(folder) {
  if (folder === "cli") return [];
  if (folder === "mechanisms")
    return [1, 2, 3, 4].map((depth) => rule(`mechanisms/${"*/".repeat(depth)}*`, throughSeams(depth)));
  if (folder === "nodes") {
    return NODES.map((node) => rule(`nodes/${node}`, upwards(folder), otherNodes(node), hosted));
  }
  if (folder !== "loadgen") return [rule(folder, upwards(folder))];
  const message = "A layer of the device sees only its neighbours' interfaces.";
  return [
    rule(folder, upwards(folder), hosted),
    ...Object.entries(OUT_OF_SIGHT).map(([part, group]) =>
      rule(part, upwards(folder), hosted, { group, message }),
    ),
  ];
}

export const layerRules = () =>
  `${JSON.stringify({ root: false, overrides: LAYERS.flat().flatMap(rulesOf) }, null, 2)}\n`;
