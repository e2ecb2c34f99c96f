import { existsSync, readFileSync } from "node:fs";
import { pgwOfImsi } from "../../proto/node-selection.ts";
import { imsiOf } from "../../scenario/blueprint/devices.ts";
import type { Blueprint } from "../../scenario/blueprint/types.ts";
import { MORE_SOCKETS } from "../results/audit.ts";
import { sumOf } from "../results/statistics.ts";
import { ClusterError } from "../run/cluster.ts";

/** For a process's own files, listeners and control channels. */
const RESERVE = 64;
/** No system allows fewer, and asking takes a while. */
const LOWEST_LIMIT = 256;
const PORT_RANGE = "/proc/sys/net/ipv4/ip_local_port_range";

/** Node has raised the soft limit as far as it may. Windows has none. */
function shortOfFiles(sockets: number): string | undefined {
  const needed = sockets + RESERVE;
  if (needed <= LOWEST_LIMIT) return undefined;
  const report = process.report.getReport() as { userLimits?: { open_files?: { soft: number | string } } };
  const limit = Number(report.userLimits?.open_files?.soft);
  return needed > limit ? `need ${needed} open files in one process, and the limit is ${limit}` : undefined;
}

/** A cell that cannot open its socket would look like one that the core does not answer. */
export function checkOpenFiles(sockets: number): void {
  const shortage = shortOfFiles(sockets);
  if (shortage)
    throw new ClusterError(
      `the cells' S1 connections ${shortage}; raise it with ulimit -n, use fewer cells, or run with --mode sim`,
    );
}

/** The NAT has a socket, and so a port, for each device with a foreign server. */
export function checkNatSockets({ fleets, scenario }: Blueprint): void {
  const pgws = scenario.core.pgw?.instances ?? 1;
  const sockets = new Array<number>(pgws).fill(0);
  const foreign = fleets.filter(({ appPlan }) => appPlan?.isForeign);
  for (const fleet of foreign)
    for (let subscriber = 0; subscriber < fleet.subscribers; subscriber++)
      (sockets[pgwOfImsi(imsiOf(fleet, subscriber), pgws)] as number)++;
  const shortage = shortOfFiles(Math.max(...sockets));
  if (shortage)
    throw new ClusterError(`the NAT's sockets, one for each device, ${shortage}; ${MORE_SOCKETS}`);
  const [first = 0, last = 65_535] = existsSync(PORT_RANGE)
    ? readFileSync(PORT_RANGE, "utf8").trim().split(/\s+/).map(Number)
    : [];
  const needed = sumOf(foreign, ({ subscribers }) => subscribers);
  if (needed + RESERVE > last - first)
    throw new ClusterError(
      `the NAT needs a port for each of ${needed} devices, and this machine hands out ${last - first + 1}; widen net.ipv4.ip_local_port_range with sysctl, or use fewer`,
    );
}
