import { diameter, gtpc, gx } from "#messages";
import { mandatory, mandatoryImsi } from "../../proto/codec.ts";
import type { NodeCalls } from "../../proto/control.ts";
import { APN } from "../../proto/identities.ts";
import { addressesOfPgw } from "../../proto/node-selection.ts";
import type { Peaks } from "../../proto/peaks.ts";
import type { CallHandlers, Host, NodeLogic } from "../../runtime/host.ts";
import { IdTable } from "../../runtime/id-table.ts";
import { DiameterClient } from "../../runtime/links/diameter-client.ts";
import { ACCEPTED, CONTEXT_NOT_FOUND, GtpcEndpoint } from "../../runtime/links/gtpc-endpoint.ts";
import type { Body, GtpcPeer } from "../../runtime/links/gtpc-peer.ts";
import { type GatewaySession, SessionTable } from "../../runtime/links/session-table.ts";
import { UserPlane } from "../../runtime/links/user-plane.ts";
import { SESSIONS } from "../../runtime/metrics/core-metrics.ts";
import type { Procedure } from "../../runtime/procedure.ts";
import { AddressPool } from "./address-pool.ts";
import { openSgi, type Sgi } from "./sgi.ts";

const { Cause } = gtpc;

/** `id` is also the PGW's TEID and the Gx session id. */
interface Session extends GatewaySession {
  readonly address: number;
  readonly sgw: GtpcPeer;
  readonly downlinkTeid: number;
}

/** The PDN Gateway: addresses, Gx, and the door between the tunnels and SGi. */
export class Pgw implements NodeLogic {
  private readonly sessions: SessionTable<Session>;
  private readonly byAddress = new IdTable<Session>();
  private readonly addresses: AddressPool;
  private readonly pcrf: DiameterClient;
  private readonly userPlane: UserPlane;
  private readonly sgi: Sgi;

  readonly calls: CallHandlers<NodeCalls> = {
    connect: () => this.pcrf.connect(),
    reserveAddresses: (addresses) =>
      this.addresses.reserve(
        [this.host.settings.core.addressPool.first, ...addresses],
        this.byAddress.keys(),
      ),
  };

  constructor(private readonly host: Host) {
    const { settings, topology } = host;
    this.sessions = new SessionTable(settings.restartCounter);
    const { addressPool, staticAddresses } = settings.core;
    const place = topology.pgws.findIndex(({ name }) => name === host.name);
    this.addresses = new AddressPool(
      addressesOfPgw(addressPool, place, topology.pgws.length),
      // When serving, the first is the host's.
      settings.serving ? [addressPool.first, ...staticAddresses] : staticAddresses,
      this.byAddress,
      // srsUE takes its network for a /24, and reaches the host only from the start of the pool.
      settings.serving ? 0 : settings.restartCounter,
    );
    this.pcrf = new DiameterClient(host, "pcrf", "Gx");
    const endpoint = new GtpcEndpoint(
      host,
      {
        createSessionRequest: (request, _, sgw) => this.createSession(request, sgw),
        deleteSessionRequest: (request, teid, sgw) => {
          const session = this.sessions.toDelete(teid, request);
          return session?.sgw === sgw && this.remove(session) ? ACCEPTED : CONTEXT_NOT_FOUND;
        },
      },
      (sgw) => {
        for (const session of this.sessions.all()) if (session.sgw === sgw) this.remove(session);
      },
    );
    for (const sgw of topology.sgws) endpoint.addPeer(sgw, "S5");
    this.userPlane = new UserPlane(host, (teid, packet) => this.uplink(this.sessions.withId(teid), packet));
    this.sgi = openSgi<Session>(host, {
      withAddress: (address) => this.byAddress.get(address),
      send: (session, packet) => this.downlink(session, packet),
    });
    host.metrics.derive(SESSIONS, () => this.sessions.size, "pgw");
  }

  held(): number {
    return this.sessions.size;
  }

  peaks(): Peaks {
    const { nat } = this.sgi;
    return nat ? { bindings: nat.bindings.peak.read() } : {};
  }

  /** TS 23.401 §5.3.2.1, steps 13 to 15. */
  private *createSession(
    request: gtpc.CreateSessionRequest,
    sgw: GtpcPeer,
  ): Procedure<Body<"createSessionResponse">> {
    const imsi = mandatoryImsi(request.imsi);
    const downlinkTeid = mandatory(request.userPlane, "userPlane").teid;
    const requesterTeid = mandatory(request.senderTeid, "senderTeid");
    // A real device comes with its operator's APN.
    if (request.apn !== APN && !this.host.settings.serving) return { cause: Cause.MISSING_OR_UNKNOWN_APN };
    // TS 29.274 §7.2.1: a new session replaces the IMSI's old one.
    this.remove(this.sessions.withImsi(imsi));
    const address = this.addresses.take(request.pdnAddress);
    if (address === undefined) return { cause: Cause.ALL_DYNAMIC_ADDRESSES_OCCUPIED };
    const session = this.sessions.add((id) => ({ id, imsi, requesterTeid, address, sgw, downlinkTeid }));
    this.byAddress.set(address, session);

    const requestType = gx.RequestType.INITIAL_REQUEST;
    const credit = { sessionId: session.id, requestType, imsi, framedIpAddress: address, qci: request.qci };
    const { result, body } = yield* this.pcrf.request("creditControl", credit, imsi);
    if (result === diameter.ResultCode.SUCCESS && this.sessions.has(session)) {
      return { cause: Cause.REQUEST_ACCEPTED, senderTeid: session.id, pdnAddress: address, qci: body?.qci };
    }
    this.remove(session);
    return { cause: Cause.SYSTEM_FAILURE };
  }

  private remove(session: Session | undefined): boolean {
    if (!session || !this.sessions.remove(session)) return false;
    this.byAddress.delete(session.address);
    this.addresses.giveBack(session.address);
    const termination = { sessionId: session.id, requestType: gx.RequestType.TERMINATION_REQUEST };
    this.pcrf.insist("creditControl", termination, session.imsi);
    return true;
  }

  private uplink(session: Session | undefined, packet: Uint8Array): boolean {
    if (session) this.sgi.uplink(session, packet);
    return session !== undefined;
  }

  private downlink(session: Session, packet: Uint8Array): void {
    this.host.trace(session.imsi, this.host.name, session.sgw.name, "S5-U", "downlinkData");
    this.userPlane.send("S5-U", session.sgw.userPlaneAddress, session.downlinkTeid, packet);
  }
}
