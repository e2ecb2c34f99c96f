import type { ApplicationApi } from "../../nodes/mtc-server/application-api.ts";
import type { Notifier } from "../../nodes/scef/resources.ts";
import type { NodeInfo } from "../../proto/topology.ts";
import type { Host, NodeLogic } from "../../runtime/host.ts";

/** How the MTC server and the SCEF reach applications. It outlives their runs. */
export type Outlet = ApplicationApi | Notifier;

export type Builder = (host: Host, outlet?: Outlet) => NodeLogic<unknown>;

/** A process loads the code of its own role alone. */
const CLASSES = {
  mme: async () => (await import("../../nodes/mme/mme-node.ts")).MmeNode,
  hss: async () => (await import("../../nodes/hss/hss.ts")).Hss,
  sgw: async () => (await import("../../nodes/sgw/sgw.ts")).Sgw,
  pgw: async () => (await import("../../nodes/pgw/pgw.ts")).Pgw,
  pcrf: async () => (await import("../../nodes/pcrf/pcrf.ts")).Pcrf,
  "mtc-iwf": async () => (await import("../../nodes/mtc-iwf/mtc-iwf.ts")).MtcIwf,
  "mtc-server": async () => (await import("../../nodes/mtc-server/mtc-server.ts")).MtcServer,
  scef: async () => (await import("../../nodes/scef/scef.ts")).Scef,
  loadgen: async () => (await import("../../loadgen/generator.ts")).LoadGenerator,
};

export async function loadBuilder(role: NodeInfo["role"]): Promise<Builder> {
  const Logic: new (host: Host, outlet: never) => NodeLogic<unknown> = await CLASSES[role]();
  return (host, outlet) => new Logic(host, outlet as never);
}
