import { diameter } from "#messages";
import type { NodeCalls } from "../../proto/control.ts";
import { addressOf, type MmeInfo, S1_PROTOCOLS } from "../../proto/topology.ts";
import { obey } from "../../runtime/commands.ts";
import { HighWaterMark } from "../../runtime/high-water-mark.ts";
import type { CallHandlers, Host, NodeLogic } from "../../runtime/host.ts";
import { type DiameterHandlers, SUCCESS } from "../../runtime/links/diameter-peer.ts";
import { s1Carriage } from "../../runtime/links/s1-link.ts";
import { ASSOCIATIONS, CONTEXTS, S1_CONNECTIONS } from "../../runtime/metrics/core-metrics.ts";
import { AT_ONCE, all } from "../../runtime/procedure.ts";
import { EnbTable } from "./enb-table.ts";
import type { Gateway } from "./gateway.ts";
import { Journal } from "./journal.ts";
import { listDevices, listEnbs } from "./lab-views.ts";
import type { Mme } from "./mme.ts";
import { Monitoring } from "./monitoring.ts";
import { AttachQueue, MAX_IN_PROGRESS } from "./policies/attach-queue.ts";
import { AttachRestriction } from "./policies/attach-restriction.ts";
import { AttachWaves } from "./policies/attach-waves.ts";
import { LoadReduction } from "./policies/load-reduction.ts";
import { OverloadControl } from "./policies/overload-control.ts";
import { TunnelPool } from "./policies/tunnel-pool.ts";
import { Workload } from "./policies/workload.ts";
import { relayDownlink } from "./procedures/control-plane-data.ts";
import { cancelLocation, recoverFromGatewayLoss, restoreLocations } from "./procedures/detach.ts";
import { idleTimerExpired } from "./procedures/idle-mode.ts";
import { detachDevices, orderReattach } from "./procedures/network-detach.ts";
import { mtData, withdrawMtData } from "./procedures/non-ip-data.ts";
import { downlinkDataNotification } from "./procedures/paging.ts";
import { reportReachability } from "./procedures/reachability.ts";
import { tunnelLost } from "./procedures/s1-release.ts";
import { Profiles } from "./profiles.ts";
import { S1apHandler } from "./s1ap-handler.ts";
import { S6aClient } from "./s6a-client.ts";
import { S11Client } from "./s11-client.ts";
import { T5Client } from "./t5-client.ts";
import { T6aClient } from "./t6a-client.ts";
import type { UeContext } from "./ue-context.ts";
import { UeTable } from "./ue-table.ts";

/** The Mobility Management Entity: it makes its parts, and leads each message to its procedure. */
export class MmeNode implements Mme, NodeLogic {
  readonly ues: UeTable;
  readonly enbs: EnbTable;
  readonly toDetach = new Map<UeContext, boolean>();
  readonly profiles: Profiles;
  readonly hss: S6aClient;
  readonly sgw: S11Client;
  readonly iwf: T5Client;
  readonly scef: T6aClient | undefined;
  readonly monitoring: Monitoring | undefined;
  readonly workload: Workload;
  readonly overload: OverloadControl;
  readonly attachQueue: AttachQueue;
  readonly attachWaves: AttachWaves;
  readonly tunnels: TunnelPool;
  readonly journal: Journal | undefined;
  readonly losesS1: boolean;
  readonly peakConnections: HighWaterMark;
  private readonly peakContexts: HighWaterMark;
  readonly onIdleTimer = (ue: UeContext) => idleTimerExpired(this, ue);
  identity: MmeInfo;

  readonly calls: CallHandlers<NodeCalls> = {
    connect: () => this.connect(),
    start: () => {
      this.workload.start();
      this.profiles.start();
    },
    updateTopology: () => {
      this.identity = this.findIdentity();
      this.noticePool();
      this.enbs.broadcast({ mmeConfigurationUpdate: this.identity });
    },
    setCapacity: (capacity) => this.workload.setCapacity(capacity),
    command: (command) => obey(this.host, this.profiles.policiesOf(command.mechanism), command),
    listDevices: (most) => listDevices(this, most),
    listEnbs: () => listEnbs(this),
    detachDevices: ({ imsis, reattach }) => detachDevices(this, imsis, reattach),
    awaitTunnelShare: () => this.tunnels.withinLimit(),
    orderReattach: (order) => this.host.spawn(orderReattach(this, order)),
  };

  constructor(readonly host: Host) {
    this.identity = this.findIdentity();
    this.journal = Journal.of(host);
    this.losesS1 = host.network.faults?.mayLose("S1-MME") === true;
    this.enbs = new EnbTable(host.settings.restartCounter);
    this.peakContexts = new HighWaterMark(host.clock);
    this.peakConnections = new HighWaterMark(host.clock);
    this.noticePool();
    this.ues = new UeTable(host.settings.restartCounter, this.peakContexts);
    this.workload = new Workload(host);
    const { overload, maxAttaches = MAX_IN_PROGRESS, batching = 0 } = host.settings.core;
    const { clock, metrics } = host;
    const { enbs, workload } = this;
    this.overload = new OverloadControl(metrics, enbs);
    const defence = {
      standard: () => new LoadReduction(clock, this.overload),
      window: () => new AttachRestriction(clock, workload, maxAttaches),
      "back-off": () => undefined,
      none: () => undefined,
    }[overload]();
    this.attachQueue = new AttachQueue(host, workload, defence, {
      inProgress: maxAttaches,
      rejectsLate: overload !== "none",
    });
    this.attachWaves = new AttachWaves(clock, batching);
    this.tunnels = new TunnelPool(host, () => this.identity.tunnelShare, this.overload);
    this.profiles = new Profiles({
      host,
      mmeCode: this.identity.mmeCode,
      enbs,
      tunnels: this.tunnels,
      workload,
    });
    this.hss = new S6aClient(host, this.profiles, {
      cancelLocation: (imsi) => cancelLocation(this, imsi),
      reconnected: () => restoreLocations(this),
    });
    this.sgw = new S11Client(host, {
      downlinkDataNotification: (teid) => downlinkDataNotification(this, this.ues.withId(teid)),
      tunnelLost: (teid) => tunnelLost(this, this.ues.withId(teid)),
      downlinkPacket: (teid, packet) => relayDownlink(this, this.ues.withId(teid), packet),
      sessionsLost: (isLost) => recoverFromGatewayLoss(this, isLost),
    });
    this.iwf = new T5Client(host, (imsi) => reportReachability(this, imsi));
    this.scef =
      host.topology.scef && new T6aClient(host, this.ues, this.t6aHandlers(), () => this.monitoring?.clear());
    this.monitoring = this.scef && new Monitoring(this, this.scef);
    const protocol = S1_PROTOCOLS[host.settings.s1];
    host.network.listen(
      protocol,
      (connection) => new S1apHandler(this, connection),
      s1Carriage(host.settings),
    );
    metrics.derive(CONTEXTS, () => this.ues.size);
    metrics.derive(ASSOCIATIONS, () => this.enbs.size);
    metrics.derive(S1_CONNECTIONS, () => this.enbs.connectionCount());
  }

  get queue() {
    return this.workload.queue;
  }

  held(): number {
    return this.ues.size + this.enbs.connections.size + this.tunnels.inUse + this.attachQueue.size;
  }

  peaks() {
    return { contexts: this.peakContexts.read(), connections: this.peakConnections.read() };
  }

  gatewayOf({ nonIp }: UeContext): Gateway {
    return (nonIp && this.scef) || this.sgw;
  }

  private t6aHandlers(): DiameterHandlers {
    return {
      mtData: (request) => mtData(this, request),
      mtDataWithdrawal: ({ imsi }) => {
        withdrawMtData(this, imsi);
        return SUCCESS;
      },
      configurationInformation: (request) => {
        this.monitoring?.configure(request);
        return SUCCESS;
      },
      lastLocation: ({ imsi }) => {
        const ue = this.ues.withImsi(imsi);
        return ue?.registered
          ? { ...SUCCESS, body: this.monitoring?.locationOf(ue) }
          : { result: diameter.ResultCode.USER_UNKNOWN };
      },
    };
  }

  private noticePool(): void {
    if (this.host.topology.mmes.length === 1) return;
    this.peakContexts.joinPool();
    this.peakConnections.joinPool();
  }

  private *connect() {
    yield* all([this.hss.connect(), this.iwf.connect(), this.scef?.connect() ?? AT_ONCE]);
  }

  private findIdentity(): MmeInfo {
    const identity = this.host.topology.mmes.find(
      (mme) => addressOf(mme, "gtpc") === this.host.address("gtpc"),
    );
    if (!identity) throw new Error(`${this.host.name} is not in the topology`);
    return identity;
  }
}
