// The lists of the manual's reference that come from the code: commands, scenario keys, result keys and metrics.
// Each follows a mark in its page, and what stands before that is written by hand.
import { installBuiltIn } from "../dist/cli/built-in.js";
import { commandLine } from "../dist/cli/program.js";
import { DEFINITIONS } from "../dist/runtime/metrics/catalog.js";
import { DURATION_PATTERN } from "../dist/scenario/input/duration.js";
import { figureTable } from "../dist/testbed/results/figures.js";
import { scenarioJsonSchema } from "./scenario-schema.js";

await installBuiltIn();

const MARK = "<!-- `npm run refresh` writes all that follows. -->";

const code = (text) => `\`${text}\``;
const sentence = (text) => text.replace(/^./, (first) => first.toUpperCase()).replace(/\.?$/, ".");
const line = (cells) => `| ${cells.map((cell) => String(cell ?? "").replaceAll("|", "\\|")).join(" | ")} |`;
const table = (headings, rows) =>
  [line(headings), `|${"---|".repeat(headings.length)}`, ...rows.map(line)].join("\n");

/** Each item goes under the section with the longest prefix that fits its name. */
function inSections(sections, items, nameOf, draw) {
  const fitting = (name) =>
    sections
      .flatMap((section) => [section.prefix].flat().map((prefix) => ({ prefix, section })))
      .filter(({ prefix }) => name.startsWith(prefix))
      .sort((a, b) => b.prefix.length - a.prefix.length)[0]?.section;
  return sections.flatMap((section) => {
    const own = items.filter((item) => fitting(nameOf(item)) === section);
    const see = section.page && `These are explained in [${section.page[0]}](${section.page[1]}).`;
    return own.length > 0 ? [`## ${section.title}`, see, draw(own)].filter(Boolean) : [];
  });
}

const section = (title, prefix, ...page) => ({ title, prefix, page: page.length > 0 && page });
const ofFleet = (wildcard, ...keys) => keys.map((key) => `fleets.${wildcard}.${key}`);
const explained = (title, name) => [title, `../explanation/${name}.md`];
const guided = (title, name) => [title, `../guides/${name}.md`];

function metrics() {
  const sections = [
    section("MME", "epclab_mme_"),
    section("HSS", "epclab_hss_"),
    section("SGW", "epclab_sgw_"),
    section("PGW", "epclab_pgw_"),
    section("MTC-IWF", "epclab_iwf_"),
    section("MTC server", "epclab_server_"),
    section("SCEF", "epclab_scef_"),
    section("Load generator: devices", "epclab_loadgen_"),
    section("Load generator: cells", "epclab_cell_"),
    section("Runs", "epclab_run_"),
    section("Several kinds of node", ""),
  ];
  const all = [...DEFINITIONS.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
  const rowOf = ({ name, kind, labels, help }) => [code(name), kind, labels.map(code).join(", "), help];
  return inSections(
    sections,
    all,
    ({ name }) => name,
    (own) => table(["Name", "Type", "Labels", "Meaning"], own.map(rowOf)),
  );
}

function resultKeys() {
  const keys = (...names) => ofFleet("*", ...names);
  const sections = [
    section("The run", ""),
    section("Totals", "total."),
    section("Fleets", "fleets."),
    section("Energy", keys("energy"), ...explained("Energy", "energy")),
    section(
      "Applications",
      [...keys("app", "nonIp"), "core.nat"],
      ...guided("Test your back end", "back-end"),
    ),
    section(
      "NB-IoT and LTE-M",
      [...keys("byCoverage"), "radio."],
      ...explained("NB-IoT and LTE-M", "radios"),
    ),
    section("Random access", keys("radio"), ...explained("Random access", "random-access")),
    section("Paging", keys("paging"), ...explained("Group paging", "group-paging")),
    section("IMSI sharing", keys("sharing"), ...explained("IMSI sharing", "imsi-sharing")),
    section(
      "Temporal load balancing",
      keys("balancing"),
      ...explained("Temporal load balancing", "temporal-balancing"),
    ),
    section("The core", "core."),
    section("The MME's load", "core.mme", ...explained("Control Plane CIoT", "ciot")),
    section("Faults", "faults.", ...guided("Storms and outages", "storms")),
    section("The host", ["host.", "nodes."], "Systems", "systems.md"),
  ];
  const rowOf = ({ key, label, unit, better, byCause }) => [
    code(key),
    sentence(label.replaceAll("{}", "\\*") + (byCause ? ", by cause or name" : "")),
    unit,
    better,
  ];
  return inSections(
    sections,
    figureTable(),
    ({ key }) => key,
    (own) => table(["Key", "Figure", "Unit", "Better"], own.map(rowOf)),
  );
}

const formsOf = (schema) => (schema.anyOf ?? schema.oneOf)?.flatMap(formsOf) ?? [schema];

function valuesOf(schema) {
  const forms = formsOf(schema).flatMap((form) => {
    const { type, minimum, maximum } = form;
    if (form.enum || "const" in form) return (form.enum ?? [form.const]).map(code);
    if (form.pattern === DURATION_PATTERN.source) return "a duration";
    if (type === "array")
      return form.items.enum ? `a list of ${form.items.enum.map(code).join(", ")}` : "a list";
    if (minimum < -1e8) return [];
    const range = maximum < 1e8 ? `${minimum} to ${maximum}` : `${minimum} or more`;
    return {
      integer: `a whole number, ${range}`,
      number: range,
      boolean: "`true`, `false`",
      string: "text",
      object: "keys",
    }[type];
  });
  return [...new Set(forms)].join(", ");
}

/** A key that several kinds have alike is listed once, with those kinds unless all have it. */
function* keysIn(schema, path) {
  const forms = formsOf(schema).map((form) => form.items ?? form);
  const kinds = forms.flatMap(({ properties }) => properties?.kind?.const ?? []);
  const rows = new Map();
  for (const { properties = {}, required = [], additionalProperties } of forms) {
    if (additionalProperties?.properties) yield* keysIn(additionalProperties, `${path}NAME.`);
    for (const [name, value] of Object.entries(properties)) {
      if (name === "kind" && kinds.length > 0) continue;
      const identity = JSON.stringify([name, value]);
      if (!rows.has(identity)) rows.set(identity, { name, value, isNeeded: required.includes(name), of: [] });
      if (kinds.length > 0) rows.get(identity).of.push(properties.kind.const);
    }
  }
  if (kinds.length > 0)
    yield {
      key: `${path}kind`,
      value: { enum: kinds, description: "The kind decides which other keys there are." },
      isNeeded: true,
    };
  for (const { name, value, isNeeded, of } of rows.values()) {
    yield { key: path + name, value, isNeeded, only: of.length < kinds.length ? of : [] };
    yield* keysIn(value, `${path}${name}.`);
  }
}

/** Siblings with the same keys, such as the coverage classes, share their rows. */
const ALIKE = [
  [/(?<=coverage\.)(normal|robust|extreme)(?=\.)/, "CLASS"],
  [/(?<=^core\.processing\.)[\w-]+/, "ROLE"],
  [/(?<=^links\.delays\.)[\w-]+/, "INTERFACE"],
];

function scenarioKeys() {
  const keys = (...names) => ofFleet("NAME", ...names);
  const sections = [
    section("The scenario", ""),
    section("Links", "links", ...explained("Nodes and links that take time", "node-times")),
    section("The core", "core"),
    section("The MME", "core.mme", ...explained("Reliability", "reliability")),
    section("The LTE radio", "radio", ...explained("Random access", "random-access")),
    section("NB-IoT", "radio.nbIot", ...explained("NB-IoT and LTE-M", "radios")),
    section("LTE-M", "radio.lteM", ...explained("NB-IoT and LTE-M", "radios")),
    section("Fleets", "fleets"),
    section("Traffic", keys("traffic")),
    section(
      "Power saving and batteries",
      keys("psm", "edrx", "periodicUpdate", "battery", "coverage"),
      ...explained("Energy", "energy"),
    ),
    section("Applications", keys("app"), ...guided("Test your back end", "back-end")),
    section("IMSI sharing", keys("sharing"), ...explained("IMSI sharing", "imsi-sharing")),
    section(
      "Temporal load balancing",
      keys("balancing"),
      ...explained("Temporal load balancing", "temporal-balancing"),
    ),
    section("Group paging", keys("paging"), ...explained("Group paging", "group-paging")),
    section("Faults", "faults", ...guided("Storms and outages", "storms")),
  ];
  const rows = new Map();
  for (const { key: own, value, isNeeded, only = [] } of keysIn(scenarioJsonSchema(), "")) {
    const key = ALIKE.reduce((text, [names, wildcard]) => text.replace(names, wildcard), own);
    const meaning = [only.length > 0 && `With ${only.map(code).join(", ")}:`, value.description]
      .filter(Boolean)
      .join(" ");
    const usual =
      typeof value.default === "object" || value.default === undefined
        ? isNeeded && "needed"
        : code(value.default);
    const row = rows.get(key + meaning) ?? { key, meaning, values: valuesOf(value), defaults: [] };
    rows.set(key + meaning, row);
    if (usual && (key !== own || row.defaults.length === 0)) row.defaults.push(usual);
  }
  const rowOf = ({ key, values, defaults, meaning }) => [
    code(key),
    values,
    new Set(defaults).size > 1 ? defaults.join(", ") : defaults[0],
    meaning,
  ];
  const listed = [...rows.values()].filter(({ meaning, values }) => meaning || values !== "keys");
  return inSections(
    sections,
    listed,
    ({ key }) => key,
    (own) => table(["Key", "Takes", "Default", "Meaning"], own.map(rowOf)),
  );
}

function* commandsIn(parent, path) {
  for (const command of parent.commands) {
    const name = `${path} ${command.name()}`;
    const inputs = [...command.registeredArguments, ...command.options.filter(({ hidden }) => !hidden)];
    const rowOf = ({ flags, description, argChoices, defaultValue, envVar, mandatory }, i) => [
      code(flags ?? command.registeredArguments[i].name()),
      defaultValue === undefined || typeof defaultValue === "object"
        ? mandatory
          ? "needed"
          : ""
        : code(defaultValue),
      [
        description && sentence(description),
        argChoices && `One of ${argChoices.map(code).join(", ")}.`,
        envVar && `Also ${code(envVar)}.`,
      ]
        .filter(Boolean)
        .join(" "),
    ];
    yield `## ${name}`;
    yield `${code(`${name} ${command.usage()}`)}: ${command.description()}.`;
    if (inputs.length > 0) yield table(["Argument or flag", "Default", "Meaning"], inputs.map(rowOf));
    yield* commandsIn(command, name);
  }
}

const LISTS = {
  "docs/reference/commands.md": async () => [...commandsIn(await commandLine(), "epclab")],
  "docs/reference/scenario-keys.md": scenarioKeys,
  "docs/reference/result-keys.md": resultKeys,
  "docs/reference/metrics.md": metrics,
};
export const REFERENCE_PAGES = Object.keys(LISTS);

/** The page at that path, with its list brought up to date. */
export async function withCurrentList(path, page) {
  return `${[page.split(MARK)[0] + MARK, ...(await LISTS[path]())].join("\n\n")}\n`;
}
