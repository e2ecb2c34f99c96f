import { gtpc, type gtpu, nas, type s6a } from "#messages";
import { pgwOfImsi, sgwOfCell } from "../../proto/node-selection.ts";
import type { Host } from "../../runtime/host.ts";
import { ACCEPTED, GtpcEndpoint } from "../../runtime/links/gtpc-endpoint.ts";
import type { Body, GtpcPeer, RequestType } from "../../runtime/links/gtpc-peer.ts";
import { sgwS1Address } from "../../runtime/links/s1-user-plane.ts";
import { UserPlane } from "../../runtime/links/user-plane.ts";
import type { Counter } from "../../runtime/metrics/metrics.ts";
import type { Procedure } from "../../runtime/procedure.ts";
import type { Gateway } from "./gateway.ts";
import { Rejection } from "./rejection.ts";
import type { UeContext } from "./ue-context.ts";

const { Cause } = gtpc;

const ESM_CAUSES: Partial<Record<gtpc.Cause, nas.EsmCause>> = {
  [Cause.NO_RESOURCES_AVAILABLE]: nas.EsmCause.INSUFFICIENT_RESOURCES,
  [Cause.ALL_DYNAMIC_ADDRESSES_OCCUPIED]: nas.EsmCause.INSUFFICIENT_RESOURCES,
  [Cause.MISSING_OR_UNKNOWN_APN]: nas.EsmCause.UNKNOWN_APN,
};

export interface SgwEvents {
  downlinkDataNotification(teid: number): gtpc.Cause;
  tunnelLost(teid: number): gtpc.Cause;
  /** False if it cannot be delivered. */
  downlinkPacket(teid: number, packet: Uint8Array): boolean;
  /** An SGW or a PGW has restarted. `isLost` is left out if it was the only one, and had every session. */
  sessionsLost(isLost?: (ue: UeContext) => boolean): void;
}

/** The MME's side of S11 and S11-U. */
export class S11Client implements Gateway {
  private readonly sgws: GtpcPeer[];
  private readonly userPlane: UserPlane;
  private readonly s1Addresses: string[];

  constructor(
    private readonly host: Host,
    events: SgwEvents,
  ) {
    const { sgws, pgws } = host.topology;
    const endpoint = new GtpcEndpoint(
      host,
      {
        downlinkDataNotification: ({ errorIndication }, teid) => ({
          cause: errorIndication ? events.tunnelLost(teid) : events.downlinkDataNotification(teid),
        }),
        pgwRestartNotification: ({ pgw }, _, sgw) => {
          // Each SGW tells of its own sessions, when it finds out.
          const isLost = (ue: UeContext) =>
            this.sgwOf(ue) === sgw && pgws[pgwOfImsi(ue.imsi, pgws.length)]?.name === pgw;
          events.sessionsLost(sgws.length * pgws.length > 1 ? isLost : undefined);
          return ACCEPTED;
        },
      },
      (sgw) => events.sessionsLost(sgws.length > 1 ? (ue) => this.sgwOf(ue) === sgw : undefined),
    );
    this.sgws = sgws.map((sgw) => endpoint.addPeer(sgw, "S11"));
    this.userPlane = new UserPlane(host, events.downlinkPacket);
    this.s1Addresses = sgws.map((sgw) => sgwS1Address(host, sgw));
  }

  /** Where the device's uplink packets go. */
  uplinkTunnel(ue: UeContext): gtpu.Endpoint.$Properties {
    return { address: this.s1Addresses[ue.sgw], teid: ue.sgwTeid };
  }

  sendUplink(ue: UeContext, packet: Uint8Array): void {
    const { host } = this;
    const sgw = this.sgwOf(ue);
    host.trace(ue.imsi, host.name, sgw.name, "S11-U", "uplinkData");
    this.userPlane.send("S11-U", sgw.userPlaneAddress, ue.sgwTeid, packet);
  }

  /** The session keeps the SGW of this cell, wherever the device goes. */
  *createSession(
    ue: UeContext,
    enbId: number,
    apn: string,
    { qci, staticAddress }: s6a.UpdateLocationAnswer,
  ): Procedure {
    ue.sgw = sgwOfCell(enbId, this.sgws.length);
    const request = { imsi: ue.imsi, senderTeid: ue.id, apn, qci, pdnAddress: staticAddress };
    const response = yield* this.sgwOf(ue).request("createSessionRequest", 0, request, ue.imsi);
    if (response.cause !== Cause.REQUEST_ACCEPTED) {
      // The session may exist although no response came.
      if (response.cause === Cause.REMOTE_PEER_NOT_RESPONDING) this.host.spawn(this.deleteSession(ue));
      const esmCause = ESM_CAUSES[response.cause];
      throw esmCause
        ? new Rejection(nas.EmmCause.ESM_FAILURE, { esmCause })
        : new Rejection(nas.EmmCause.NETWORK_FAILURE);
    }
    ue.sgwTeid = response.senderTeid;
    ue.address = response.pdnAddress;
    ue.qci = response.qci;
  }

  /** Points the downlink at the cell, or without one at the MME itself. */
  *modifyBearer(ue: UeContext, s1uEnb?: gtpu.Endpoint): Procedure {
    const request = s1uEnb ? { s1uEnb } : { s11uMme: { address: this.userPlane.address, teid: ue.id } };
    const { cause } = yield* this.request(ue, "modifyBearerRequest", request);
    if (cause === Cause.CONTEXT_NOT_FOUND) throw new Rejection(nas.EmmCause.IMPLICITLY_DETACHED);
    if (cause !== Cause.REQUEST_ACCEPTED) throw new Rejection(nas.EmmCause.NETWORK_FAILURE);
    ue.downlinkWaiting = false;
  }

  /** Moves the downlink to another eNB, at a handover. False if the SGW has not. */
  *switchPath(ue: UeContext, s1uEnb: gtpu.Endpoint): Procedure<boolean> {
    const { cause } = yield* this.sgwOf(ue).request("modifyBearerRequest", ue.sgwTeid, { s1uEnb }, ue.imsi);
    return cause === Cause.REQUEST_ACCEPTED;
  }

  /** False if the SGW has lost the session, or may still have the tunnel open. */
  *releaseAccessBearers(ue: UeContext): Procedure<boolean> {
    const { cause } = yield* this.request(ue, "releaseAccessBearersRequest", {});
    return cause === Cause.REQUEST_ACCEPTED;
  }

  /** `messages` is of the connection on which the session ended. */
  deleteSession(ue: UeContext, messages?: Counter): Procedure {
    const teid = ue.sgwTeid;
    ue.sgwTeid = 0;
    const request = { imsi: ue.imsi, senderTeid: ue.id };
    return this.sgwOf(ue).insist("deleteSessionRequest", teid, request, ue.imsi, messages);
  }

  /** Drops what waits for the device, here and in the SGW. */
  abandonDownlink(ue: UeContext): void {
    ue.forgetDownlink();
    const indication = { cause: Cause.UE_NOT_RESPONDING };
    const type = "downlinkDataNotificationFailureIndication";
    this.host.spawn(this.sgwOf(ue).insist(type, ue.sgwTeid, indication, ue.imsi, ue.connection?.messages));
  }

  private request<Type extends RequestType>(ue: UeContext, type: Type, body: Body<Type>) {
    return this.sgwOf(ue).request(type, ue.sgwTeid, body, ue.imsi, ue.connection?.messages);
  }

  private sgwOf(ue: UeContext): GtpcPeer {
    return this.sgws[ue.sgw] as GtpcPeer;
  }
}
