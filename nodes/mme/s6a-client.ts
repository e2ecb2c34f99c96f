import { diameter, nas, type s6a } from "#messages";
import type { Host } from "../../runtime/host.ts";
import { DiameterClient } from "../../runtime/links/diameter-client.ts";
import { SUCCESS } from "../../runtime/links/diameter-peer.ts";
import type { Pending, Procedure } from "../../runtime/procedure.ts";
import type { AuthenticationVector } from "./policies/seams.ts";
import type { Profiles } from "./profiles.ts";
import { Rejection } from "./rejection.ts";
import type { UeContext } from "./ue-context.ts";

const { ResultCode } = diameter;
const { EmmCause } = nas;

/** TS 29.272 Annex A. Anything else is a network failure. */
const EMM_CAUSES: Partial<Record<diameter.ResultCode, nas.EmmCause>> = {
  [ResultCode.USER_UNKNOWN]: EmmCause.SERVICES_NOT_ALLOWED,
  [ResultCode.IMSI_DISABLED]: EmmCause.CONGESTION,
};

function rejectionFor(result: diameter.ResultCode, t3346?: number | null): Rejection {
  if (result === ResultCode.AUTHORIZATION_REJECTED)
    return new Rejection(EmmCause.ESM_FAILURE, { esmCause: nas.EsmCause.OPERATOR_DETERMINED_BARRING });
  return new Rejection(EMM_CAUSES[result] ?? EmmCause.NETWORK_FAILURE, { t3346 });
}

export interface HssEvents {
  cancelLocation(imsi: string): void;
  /** The HSS has lost its registrations. */
  reconnected(): void;
}

/** The MME's requests to the HSS. A refusal is thrown as the Rejection that the device should get. */
export class S6aClient {
  private readonly link: DiameterClient;

  constructor(
    private readonly host: Host,
    private readonly profiles: Profiles,
    events: HssEvents,
  ) {
    this.link = new DiameterClient(host, "hss", "S6a", {
      cancelLocation: ({ imsi }) => {
        events.cancelLocation(imsi);
        return SUCCESS;
      },
    });
    this.link.onReconnect = events.reconnected;
  }

  connect(): Pending<void> {
    return this.link.connect();
  }

  /** From the HSS, unless a mechanism has its own. */
  vector(imsi: string, attach: nas.AttachRequest | undefined): Procedure<AuthenticationVector> {
    return this.profiles.vector(imsi, attach, () => this.authenticationInformation(imsi, attach));
  }

  *authenticationInformation(
    imsi: string,
    attach?: nas.AttachRequest,
    resynchronizationInfo?: Uint8Array,
  ): Procedure<s6a.EutranVector> {
    const request = { imsi, visitedPlmnId: this.host.wire.servingNetwork, resynchronizationInfo };
    if (attach) this.profiles.tellHss(request, attach);
    const { result, body } = yield* this.link.request("authenticationInformation", request, imsi);
    if (result !== ResultCode.SUCCESS || body?.vector?.kasme.length !== 32)
      throw rejectionFor(result, body?.backoff);
    return body.vector;
  }

  *updateLocation(ue: UeContext): Procedure<s6a.UpdateLocationAnswer> {
    const { imsi } = ue;
    const { result, body } = yield* this.link.request("updateLocation", { imsi, initialAttach: true }, imsi);
    if (result !== ResultCode.SUCCESS || !body?.profile) throw rejectionFor(result);
    ue.profile = this.profiles.for(body.profile);
    ue.externalGroup = body.externalGroup;
    return body;
  }

  /** Nobody waits for the answer. Unless a fault loses messages, an HSS that misses it has lost the link and the registration. */
  purgeUe({ imsi }: UeContext, isStillGone: () => boolean): void {
    this.link.insist("purgeUe", { imsi }, imsi, isStillGone);
  }

  /** False if another MME serves the device by now. Update Location would take it from that one. */
  *notify({ imsi }: UeContext): Procedure<boolean> {
    const { result } = yield* this.link.request("notify", { imsi }, imsi);
    return result !== ResultCode.UNKNOWN_SERVING_NODE;
  }
}
