import { nas } from "#messages";
import { SERVICE_MESSAGES } from "../../../runtime/metrics/iot-metrics.ts";
import type { Procedure } from "../../../runtime/procedure.ts";
import type { Mme } from "../mme.ts";
import { Rejection } from "../rejection.ts";
import type { S1Connection } from "../s1-connection.ts";
import type { Sender } from "../sender.ts";
import type { UeContext } from "../ue-context.ts";
import type { Ending } from "./s1-release.ts";
import { resume } from "./take-over.ts";

/** Service Request, TS 23.401 §5.3.4.1. */
export function* serviceRequest(
  mme: Mme,
  connection: S1Connection,
  sender: Sender,
  request: nas.ServiceRequest,
): Procedure<Ending> {
  openForService(mme, connection, sender, false);
  const ue = yield* resume(mme, connection, sender, "reject");
  if (request.circuitSwitched) throw new Rejection(nas.EmmCause.CS_DOMAIN_NOT_AVAILABLE);
  // A connection to the SCEF has no user plane.
  if (ue.nonIp) throw new Rejection(nas.EmmCause.NO_BEARER_CONTEXT_ACTIVATED);
  const serviceAccept = yield* admit(mme, ue, request);
  const accept = serviceAccept && { serviceAccept };
  const enbTunnel = yield* connection.setUpContext(ue, mme.sgw.uplinkTunnel(ue), accept);
  yield* mme.sgw.modifyBearer(ue, enbTunnel);
  return "stay-connected";
}

/** Counts the Initial UE Message, and all that follow it. A device that has no context belongs to no fleet. */
export function openForService(
  mme: Mme,
  connection: S1Connection,
  { ue }: Sender,
  asksForControlPlane: boolean,
): void {
  const bearer = ue?.bearer ?? (asksForControlPlane ? "control-plane" : "user-plane");
  connection.openedFor = "service";
  connection.messages = mme.host.metrics.counter(SERVICE_MESSAGES, bearer, ue?.profile?.label ?? "none");
  connection.messages.inc();
}

/** Gets the device a tunnel by its fleet's policy. */
export function* admit(mme: Mme, ue: UeContext, request: nas.ServiceRequest) {
  try {
    return ue.profile && (yield* ue.profile.admission.admit(ue, request));
  } catch (refusal) {
    // Paging the device again would only get it refused again.
    if (refusal instanceof Rejection && ue.downlinkWaiting) mme.gatewayOf(ue).abandonDownlink(ue);
    throw refusal;
  }
}
