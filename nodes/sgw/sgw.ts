import { gtpc } from "#messages";
import { mandatory, mandatoryImsi } from "../../proto/codec.ts";
import type { NodeCalls } from "../../proto/control.ts";
import { pgwOfImsi } from "../../proto/node-selection.ts";
import type { CallHandlers, Host, NodeLogic } from "../../runtime/host.ts";
import { ACCEPTED, CONTEXT_NOT_FOUND, GtpcEndpoint } from "../../runtime/links/gtpc-endpoint.ts";
import type { Body, GtpcPeer } from "../../runtime/links/gtpc-peer.ts";
import { SessionTable } from "../../runtime/links/session-table.ts";
import { SESSIONS } from "../../runtime/metrics/core-metrics.ts";
import type { Procedure } from "../../runtime/procedure.ts";
import { Forwarding } from "./forwarding.ts";
import { Session, sessionIdOf } from "./session.ts";

const { Cause } = gtpc;

/** The Serving Gateway's control plane: S11 towards the MMEs, S5 towards the PGWs. */
export class Sgw implements NodeLogic {
  private readonly sessions: SessionTable<Session>;
  private readonly endpoint: GtpcEndpoint;
  private readonly pgws: GtpcPeer[];
  private readonly forwarding: Forwarding;
  private mmes: GtpcPeer[] = [];

  readonly calls: CallHandlers<NodeCalls> = { updateTopology: () => this.meetMmes() };

  constructor(private readonly host: Host) {
    this.sessions = new SessionTable(host.settings.restartCounter);
    this.endpoint = new GtpcEndpoint(
      host,
      {
        createSessionRequest: (request, _, mme) => this.createSession(request, mme),
        modifyBearerRequest: (request, teid) =>
          this.withSession(teid, (session) => this.modifyBearer(session, request)),
        releaseAccessBearersRequest: (_, teid) =>
          this.withSession(teid, (session) => this.forwarding.closeTunnel(session)),
        downlinkDataNotificationFailureIndication: (_, teid) =>
          this.withSession(teid, (session) => this.forwarding.dropBuffer(session)),
        deleteSessionRequest: (request, teid, mme) => {
          const session = this.sessions.toDelete(sessionIdOf(teid), request);
          if (session?.mme !== mme) return CONTEXT_NOT_FOUND;
          this.remove(session);
          return ACCEPTED;
        },
      },
      (peer) => this.recoverFromLossOf(peer),
    );
    this.pgws = host.topology.pgws.map((pgw) => this.endpoint.addPeer(pgw, "S5"));
    this.forwarding = new Forwarding(host, this.sessions, (session) => this.pgwOf(session));
    this.meetMmes();
    host.metrics.derive(SESSIONS, () => this.sessions.size, "sgw");
  }

  held(): number {
    return this.sessions.size;
  }

  peaks() {
    return { tunnels: this.forwarding.peakTunnels.read() };
  }

  private meetMmes(): void {
    this.mmes = this.host.topology.mmes.map((mme) => this.endpoint.addPeer(mme, "S11"));
  }

  private pgwOf({ imsi }: Session): GtpcPeer {
    return this.pgws[pgwOfImsi(imsi, this.pgws.length)] as GtpcPeer;
  }

  private withSession(teid: number, act: (session: Session) => void) {
    const session = this.sessions.withId(sessionIdOf(teid));
    if (!session) return CONTEXT_NOT_FOUND;
    act(session);
    return ACCEPTED;
  }

  /** TS 23.401 §5.3.2.1. */
  private *createSession(
    request: gtpc.CreateSessionRequest,
    mme: GtpcPeer,
  ): Procedure<Body<"createSessionResponse">> {
    const imsi = mandatoryImsi(request.imsi);
    const mmeTeid = mandatory(request.senderTeid, "senderTeid");
    // TS 29.274 §7.2.1: a new session replaces the IMSI's old one.
    this.remove(this.sessions.withImsi(imsi));
    const session = this.sessions.add((id) => new Session(id, imsi, mme, mmeTeid));

    const { apn, qci, pdnAddress } = request;
    const userPlane = { address: this.forwarding.address, teid: session.downlinkTeid };
    const onward = { imsi, senderTeid: session.teid, apn, qci, pdnAddress, userPlane };
    const response = yield* this.pgwOf(session).request("createSessionRequest", 0, onward, imsi);
    session.pgwTeid = response.senderTeid;
    const accepted = response.cause === Cause.REQUEST_ACCEPTED;
    if (accepted && this.sessions.has(session)) {
      return {
        cause: response.cause,
        senderTeid: session.teid,
        pdnAddress: response.pdnAddress,
        qci: response.qci,
      };
    }
    this.remove(session, false);
    if (accepted || response.cause === Cause.REMOTE_PEER_NOT_RESPONDING) this.deleteAtPgw(session);
    return { cause: accepted ? Cause.SYSTEM_FAILURE : response.cause };
  }

  private modifyBearer(session: Session, { s1uEnb, s11uMme }: gtpc.ModifyBearerRequest): void {
    const { address, teid } = mandatory(s1uEnb ?? s11uMme, "s1uEnb or s11uMme");
    this.forwarding.openTunnel(session, { wire: s1uEnb ? "S1-U" : "S11-U", address, teid });
  }

  /** A session that is still being created is deleted at the PGW when that has answered. */
  private remove(session: Session | undefined, tellPgw = true): void {
    if (!session || !this.sessions.remove(session)) return;
    this.forwarding.closeTunnel(session);
    this.forwarding.dropBuffer(session);
    if (tellPgw && session.pgwTeid) this.deleteAtPgw(session);
  }

  private deleteAtPgw(session: Session): void {
    const { pgwTeid, imsi, teid } = session;
    this.host.spawn(
      this.pgwOf(session).insist("deleteSessionRequest", pgwTeid, { imsi, senderTeid: teid }, imsi),
    );
  }

  /** TS 23.007 §16.1A.1 for an MME, §16.1A.2 for the PGW. */
  private recoverFromLossOf(peer: GtpcPeer): void {
    for (const session of this.sessions.all())
      if (peer === this.pgwOf(session) || peer === session.mme) this.remove(session);
    if (peer.wire === "S5")
      for (const mme of this.mmes)
        this.host.spawn(mme.insist("pgwRestartNotification", 0, { pgw: peer.name }));
  }
}
