import { diameter, nas, t6a } from "#messages";
import type { Host } from "../../runtime/host.ts";
import { DiameterClient } from "../../runtime/links/diameter-client.ts";
import type { DiameterHandlers } from "../../runtime/links/diameter-peer.ts";
import { AT_ONCE, type Pending, type Procedure, resolved } from "../../runtime/procedure.ts";
import type { Gateway } from "./gateway.ts";
import { Rejection } from "./rejection.ts";
import type { UeContext } from "./ue-context.ts";
import type { UeTable } from "./ue-table.ts";

const { ConnectionAction } = t6a;

/** The MME's side of T6a. It holds no packet itself: the SCEF does, until it hears that the device has connected. */
export class T6aClient implements Gateway {
  private readonly link: DiameterClient;

  constructor(
    host: Host,
    private readonly ues: UeTable,
    handlers: DiameterHandlers,
    onLoss: () => void,
  ) {
    this.link = new DiameterClient(host, "scef", "T6a", handlers);
    this.link.onLoss = onLoss;
    this.link.onReconnect = () => this.restoreConnections();
  }

  connect(): Pending<void> {
    return this.link.connect();
  }

  /** TS 23.682 §5.13.1.2 */
  *createSession(ue: UeContext, qci: number): Procedure {
    // The connection may exist although no answer comes.
    ue.nonIp = { isOpen: false, isAwaited: false, moreFollow: false };
    ue.address = 0;
    ue.qci = qci;
    const { result } = yield* this.tell(ue, ConnectionAction.ESTABLISHMENT);
    if (result !== diameter.ResultCode.SUCCESS) throw new Rejection(nas.EmmCause.NETWORK_FAILURE);
  }

  /** §5.13.4 */
  sendUplink({ imsi }: UeContext, data: Uint8Array): void {
    this.link.request("moData", { imsi, data }, imsi);
  }

  /** §5.13.3, step 6. */
  modifyBearer(ue: UeContext): Pending<void> {
    if (ue.nonIp) ue.nonIp.isOpen = true;
    if (ue.downlinkWaiting) this.tell(ue, ConnectionAction.UPDATE);
    ue.downlinkWaiting = false;
    return AT_ONCE;
  }

  releaseAccessBearers({ nonIp }: UeContext): Pending<boolean> {
    if (nonIp) nonIp.isOpen = nonIp.moreFollow = false;
    return resolved(true);
  }

  /** What may wait longer stays in the SCEF, for the device's next connection. */
  abandonDownlink(ue: UeContext): void {
    ue.forgetDownlink();
    this.tell(ue, ConnectionAction.PAGING_FAILURE);
  }

  *deleteSession(ue: UeContext): Procedure {
    const { imsi } = ue;
    const isStillGone = () => !this.ues.withImsi(imsi)?.nonIp;
    if (isStillGone())
      this.link.insist("connectionManagement", { imsi, action: ConnectionAction.RELEASE }, imsi, isStillGone);
  }

  report(report: t6a.MonitoringReport.$Properties & { imsi: string }): void {
    this.link.request("reportingInformation", report, report.imsi);
  }

  private tell({ imsi }: UeContext, action: t6a.ConnectionAction) {
    return this.link.request("connectionManagement", { imsi, action }, imsi);
  }

  /** An SCEF that has restarted costs no device its connection. */
  private restoreConnections(): void {
    for (const ue of this.ues.all()) {
      if (!ue.nonIp) continue;
      const request = { imsi: ue.imsi, action: ConnectionAction.ESTABLISHMENT };
      this.link.insist("connectionManagement", request, ue.imsi, () => !ue.removed && ue.nonIp !== undefined);
    }
  }
}
