import type { MmeInfo } from "../../proto/topology.ts";
import type { HighWaterMark } from "../../runtime/high-water-mark.ts";
import type { Host } from "../../runtime/host.ts";
import type { EnbTable } from "./enb-table.ts";
import type { Gateway } from "./gateway.ts";
import type { Journal } from "./journal.ts";
import type { Monitoring } from "./monitoring.ts";
import type { AttachQueue } from "./policies/attach-queue.ts";
import type { AttachWaves } from "./policies/attach-waves.ts";
import type { OverloadControl } from "./policies/overload-control.ts";
import type { TunnelPool } from "./policies/tunnel-pool.ts";
import type { Workload } from "./policies/workload.ts";
import type { Profiles } from "./profiles.ts";
import type { S6aClient } from "./s6a-client.ts";
import type { S11Client } from "./s11-client.ts";
import type { T5Client } from "./t5-client.ts";
import type { T6aClient } from "./t6a-client.ts";
import type { UeContext } from "./ue-context.ts";
import type { UeTable } from "./ue-table.ts";

/** What the call flows in `procedures/` work with. None of these parts knows of a procedure, or of the whole. */
export interface Mme {
  readonly host: Host;
  /** This MME's place in the pool. */
  readonly identity: MmeInfo;
  readonly ues: UeTable;
  readonly enbs: EnbTable;
  /** Those that are to be told to detach, as soon as they can be reached, and whether to attach again. */
  readonly toDetach: Map<UeContext, boolean>;
  readonly profiles: Profiles;
  readonly hss: S6aClient;
  readonly sgw: S11Client;
  readonly iwf: T5Client;
  /** These two where the core has an SCEF. */
  readonly scef: T6aClient | undefined;
  readonly monitoring: Monitoring | undefined;
  gatewayOf(ue: UeContext): Gateway;
  readonly workload: Workload;
  readonly overload: OverloadControl;
  readonly attachQueue: AttachQueue;
  readonly attachWaves: AttachWaves;
  readonly tunnels: TunnelPool;
  readonly journal: Journal | undefined;
  /** A fault loses messages on S1 at some time in the run. */
  readonly losesS1: boolean;
  readonly peakConnections: HighWaterMark;
  readonly onIdleTimer: (ue: UeContext) => void;
}
