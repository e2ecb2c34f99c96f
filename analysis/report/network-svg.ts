import { escapeMarkup, formatNumber } from "../output/text.ts";
import { SVG_ROOT } from "./chart-svg.ts";
import type { Network } from "./content.ts";

type Place = [x: number, y: number];

/** Each role's title, and its place on a wide and on a narrow screen. */
const ROLES: Record<string, { title: string; roomy: Place; narrow: Place }> = {
  loadgen: { title: "Devices, cells", roomy: [80, 126], narrow: [190, 36] },
  mme: { title: "MME", roomy: [380, 36], narrow: [64, 166] },
  sgw: { title: "SGW", roomy: [380, 216], narrow: [316, 166] },
  hss: { title: "HSS", roomy: [660, 120], narrow: [186, 296] },
  "mtc-iwf": { title: "MTC-IWF", roomy: [940, 36], narrow: [64, 426] },
  pgw: { title: "PGW", roomy: [860, 216], narrow: [316, 426] },
  "mtc-server": { title: "MTC server", roomy: [1220, 36], narrow: [100, 556] },
  scef: { title: "SCEF", roomy: [800, -56], narrow: [316, 686] },
  pcrf: { title: "PCRF", roomy: [1220, 216], narrow: [316, 556] },
};
const WIDTHS = { roomy: 1300, narrow: 380 };
const BOX = { width: 124, height: 66 };
const MARGIN = 36;
const LINE_HEIGHT = 17;

const LINKS: [from: string, to: string, ...interfaces: string[]][] = [
  ["loadgen", "mme", "S1-MME"],
  ["loadgen", "sgw", "S1-U"],
  ["mme", "sgw", "S11", "S11-U"],
  ["mme", "hss", "S6a"],
  ["mme", "mtc-iwf", "T5"],
  ["hss", "mtc-iwf", "S6m"],
  ["sgw", "pgw", "S5", "S5-U"],
  ["pgw", "pcrf", "Gx"],
  ["pgw", "mtc-server", "SGi"],
  ["mtc-iwf", "mtc-server", "Tsp"],
  ["mme", "scef", "T6a"],
  ["scef", "mtc-server", "T8"],
];

export function networkSvg({ nodes, traffic, unit }: Network, layout: "roomy" | "narrow"): string {
  const placeOf = (role: string) => nodes.some((node) => node.role === role) && ROLES[role]?.[layout];
  // The SCEF has a row of its own, which a run without one does not show.
  const rows = nodes.flatMap(({ role }) => ROLES[role]?.[layout][1] ?? []);
  const top = Math.min(0, Math.min(...rows) - MARGIN);
  const height = Math.max(...rows, 0) + MARGIN - top;
  const busiest = Math.max(...Object.values(traffic), 1);
  const links = LINKS.flatMap(([from, to, ...interfaces]) => {
    const [a, b] = [placeOf(from), placeOf(to)];
    if (!a || !b) return [];
    const amount = interfaces.reduce((sum, name) => sum + (traffic[name] ?? 0), 0);
    const look =
      amount > 0
        ? `class="busy" stroke="#5aa2d0" stroke-width="${(2 + 6 * Math.sqrt(amount / busiest)).toFixed(1)}"`
        : 'stroke="#d0d5da" stroke-width="1.5"';
    const labels = interfaces.map((name) => `${name} ${formatNumber(traffic[name] ?? 0)}${unit}`);
    const middle: Place = [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];
    return { line: `<path d="M${a}L${b}" ${look}/>`, label: linkLabel(labels, middle, amount > 0) };
  });
  const boxes = nodes.flatMap((node) => {
    const role = ROLES[node.role];
    return role ? nodeBox(role.title, node, role[layout]) : [];
  });
  return (
    `<svg ${SVG_ROOT} viewBox="0 ${top} ${WIDTHS[layout]} ${height}" role="img" fill="#222" text-anchor="middle"` +
    ` aria-label="The nodes and the messages between them">` +
    `${[...links.map(({ line }) => line), ...links.map(({ label }) => label), ...boxes].join("")}</svg>`
  );
}

function linkLabel(lines: string[], [x, y]: Place, busy: boolean): string {
  const width = 10 + 7.4 * Math.max(...lines.map(({ length }) => length));
  const height = 4 + LINE_HEIGHT * lines.length;
  const plate = `<rect x="${-width / 2}" y="${-height / 2}" width="${width}" height="${height}" rx="5" fill="#fff"/>`;
  return `<g transform="translate(${x},${y})" fill="${busy ? "#222" : "#767676"}">${plate}${stacked(lines)}</g>`;
}

function nodeBox(title: string, { lines, down }: Network["nodes"][number], [x, y]: Place): string {
  const { width, height } = BOX;
  const colours = down ? 'fill="#fdecea" stroke="#b3261e"' : 'fill="#f2f5f8" stroke="#9fb0bf"';
  const box = `<rect x="${-width / 2}" y="${-height / 2}" width="${width}" height="${height}" rx="8" ${colours}/>`;
  return `<g class="node" transform="translate(${x},${y})">${box}${stacked([title, ...lines])}</g>`;
}

function stacked(lines: string[]): string {
  const y = (i: number) => (i - (lines.length - 1) / 2) * LINE_HEIGHT;
  return lines.map((line, i) => `<text y="${y(i)}" dy="0.34em">${escapeMarkup(line)}</text>`).join("");
}
