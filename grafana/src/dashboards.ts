import {
  type Dashboard,
  DashboardBuilder,
  DashboardCursorSync,
  DashboardLinkBuilder,
  DashboardLinkType,
  QueryVariableBuilder,
  RowBuilder,
  VariableRefresh,
  VariableSort,
} from "@grafana/grafana-foundation-sdk/dashboard";
import builtIn from "#mechanisms";
import type { DashboardFacet } from "../../analysis/dashboard/row.ts";
import { DATA_SOURCE, graph, type Row } from "./panels.ts";
import { applications } from "./rows/applications.ts";
import { carriers } from "./rows/carriers.ts";
import { core } from "./rows/core.ts";
import { exposure } from "./rows/exposure.ts";
import { nodeLinks } from "./rows/node-links.ts";
import { nodeLoad, nodeProcess } from "./rows/node-load.ts";
import { procedures } from "./rows/procedures.ts";
import { reports } from "./rows/reports.ts";
import { totals } from "./rows/totals.ts";
import { RUN_MARKS, run } from "./runs.ts";

const TAGS = ["epclab"];

/** The builder's own placement would put the link into a menu, and without one it is above the panels. */
const { placement, ...SIBLINGS } = new DashboardLinkBuilder("epclab")
  .type(DashboardLinkType.Dashboards)
  .tags(TAGS)
  .keepTime(true)
  .build();

/** Folded rows stay shut until someone opens them: most scenarios leave a mechanism's panels empty. */
function dashboard(name: string, title: string, open: Row[], folded: Row[] = []): DashboardBuilder {
  const builder = new DashboardBuilder(title)
    .uid(`epclab-${name}`)
    .tags(TAGS)
    .readonly()
    .refresh("5s")
    .time({ from: "now-5m", to: "now" })
    .tooltip(DashboardCursorSync.Crosshair)
    .annotations(RUN_MARKS)
    .link({ build: () => SIBLINGS });
  let id = 0;
  for (const { title, panels } of open) {
    builder.withRow(new RowBuilder(title).id(++id));
    for (const panel of panels) builder.withPanel(panel.id(++id));
  }
  for (const { title, panels } of folded) {
    const row = new RowBuilder(title).id(++id).collapsed(true);
    for (const panel of panels) row.withPanel(panel.id(++id));
    builder.withRow(row);
  }
  return builder;
}

function choice(name: string, label: string, query: string) {
  // The builder adds an interval's keys, which the schema does not give a query.
  const { auto, auto_min, auto_count, ...variable } = new QueryVariableBuilder(name)
    .label(label)
    .datasource(DATA_SOURCE)
    .query(query)
    .refresh(VariableRefresh.OnTimeRangeChanged)
    .sort(VariableSort.AlphabeticalAsc)
    .multi(true)
    .includeAll(true)
    .current({ text: "All", value: "$__all" })
    .build();
  return { build: () => variable };
}

async function mechanismRows(): Promise<Row[]> {
  const rows: Row[] = [];
  for (const load of builtIn) {
    const mechanism: DashboardFacet = (await load()).default;
    const row = await mechanism.dashboard?.();
    if (row) rows.push({ title: row.title, panels: row.graphs.map(graph) });
  }
  return rows;
}

const overview = dashboard(
  "overview",
  "epclab overview",
  [run, totals, core, reports, procedures, nodeLoad],
  [carriers, applications, exposure, ...(await mechanismRows())],
);

const nodes = dashboard("nodes", "epclab nodes", [run, nodeProcess, nodeLinks])
  .withVariable(choice("role", "Role", "label_values(nodejs_version_info, job)"))
  .withVariable(choice("node", "Node", 'label_values(nodejs_version_info{job=~"$role"}, instance)'));

/** By their file names in dashboards/. */
export const DASHBOARDS: Record<string, Dashboard> = {
  "overview.json": overview.build(),
  "nodes.json": nodes.build(),
};
