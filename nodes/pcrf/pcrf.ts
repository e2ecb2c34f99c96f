import { diameter, gx } from "#messages";
import { mandatory } from "../../proto/codec.ts";
import type { Host, NodeLogic } from "../../runtime/host.ts";
import { IdTable } from "../../runtime/id-table.ts";
import { type DiameterPeer, type Reply, SUCCESS } from "../../runtime/links/diameter-peer.ts";
import { DiameterServer } from "../../runtime/links/diameter-server.ts";
import { SESSIONS } from "../../runtime/metrics/core-metrics.ts";

/** A default bearer has no guaranteed bit rate: TS 23.203 table 6.1.7. */
const NON_GBR_QCIS = [5, 6, 7, 8, 9, 69, 70, 79, 80];
const BEST_EFFORT_QCI = 9;

/** The Policy and Charging Rules Function: Gx, TS 29.212 §4.5. */
export class Pcrf implements NodeLogic {
  readonly calls = {};
  /** For each PGW connection, the device's address by session id. Sessions end with their connection. */
  private readonly sessions = new Map<DiameterPeer, IdTable<number>>();

  constructor(host: Host) {
    const handlers = { creditControl: this.creditControl.bind(this) };
    new DiameterServer(host, handlers, (pgw) => this.sessions.delete(pgw));
    host.metrics.derive(SESSIONS, () => this.held(), "pcrf");
  }

  held(): number {
    return [...this.sessions.values()].reduce((count, sessions) => count + sessions.size, 0);
  }

  private creditControl(request: gx.CreditControlRequest, pgw: DiameterPeer): Reply<"creditControl"> {
    const id = mandatory(request.sessionId, "sessionId");
    const sessions = this.sessions.get(pgw) ?? new IdTable<number>();
    this.sessions.set(pgw, sessions);
    if (mandatory(request.requestType, "requestType") === gx.RequestType.TERMINATION_REQUEST) {
      return sessions.delete(id) ? SUCCESS : { result: diameter.ResultCode.UNKNOWN_SESSION_ID };
    }
    sessions.set(id, mandatory(request.framedIpAddress, "framedIpAddress"));
    const qci = NON_GBR_QCIS.includes(request.qci) ? request.qci : BEST_EFFORT_QCI;
    return { result: diameter.ResultCode.SUCCESS, body: { qci } };
  }
}
