// Control Plane CIoT EPS optimisation: user data inside NAS, TS 23.401 §5.3.4B.

import { gtpc, nas, s1ap } from "#messages";
import type { Procedure } from "../../../runtime/procedure.ts";
import type { Mme } from "../mme.ts";
import type { S1Connection } from "../s1-connection.ts";
import type { Sender } from "../sender.ts";
import type { UeContext } from "../ue-context.ts";
import { bearersFor, checkBearers } from "./bearer-status.ts";
import { downlinkDataNotification } from "./paging.ts";
import { dataAwaitsWaking } from "./reachability.ts";
import { refusalOfCarried } from "./refusals.ts";
import { type Ending, releaseS1 } from "./s1-release.ts";
import { admit, openForService } from "./service-request.ts";
import { resume } from "./take-over.ts";

const { ReleaseAssistance } = nas;

const MAX_HELD_PACKETS = 64;
/** For so long the reply to early data can still ride in the fourth message of random access. */
const EARLY_REPLY_WAIT = 1;

/** §5.3.4B.2, or §5.3.4B.3 when the request answers a page. */
export function* controlPlaneServiceRequest(
  mme: Mme,
  connection: S1Connection,
  sender: Sender,
  request: nas.ServiceRequest,
): Procedure<Ending> {
  openForService(mme, connection, sender, true);
  const ue = yield* resume(mme, connection, sender, "reject");
  checkBearers(request);
  const serviceAccept = yield* admit(mme, ue, request);
  const activeBearers = bearersFor(request);
  const data = request.esmMessageContainer;
  const bringsOlderData = ue.downlinkWaiting && dataAwaitsWaking(mme, ue);
  const finished = data?.releaseAssistance === ReleaseAssistance.NO_FURTHER_DATA && !ue.downlinkWaiting;
  yield* mme.gatewayOf(ue).modifyBearer(ue);
  if (data) forward(mme, connection, ue, data);
  // What has waited through its sleep is not the one packet that the device expects.
  if (bringsOlderData) connection.releaseAfterDownlink = false;
  const refusal = refusalOfCarried(request);
  if (refusal) connection.sendNas(refusal);
  // A normal release is answer enough for a device that has no more to say, and so is the reply to early data.
  const awaitsReply = connection.isEarly && connection.releaseAfterDownlink && !ue.heldDownlink;
  if (serviceAccept || activeBearers || !(finished || awaitsReply || refusal))
    connection.sendNas({ serviceAccept: { ...serviceAccept, activeBearers } });
  else if (awaitsReply)
    mme.host.clock.timeout(
      EARLY_REPLY_WAIT,
      () => connection.closing || connection.sendNas({ serviceAccept: {} }),
    );
  deliverHeldDownlink(connection, ue);
  return finished ? s1ap.Cause.NORMAL_RELEASE : "stay-connected";
}

export function deliverHeldDownlink(connection: S1Connection, ue: UeContext): void {
  for (const userData of ue.heldDownlink ?? []) connection.sendNas({ esmDataTransport: { userData } });
  ue.heldDownlink = undefined;
}

/** Data on a connection that is already open. */
export function relayUplink(mme: Mme, connection: S1Connection, data: nas.EsmDataTransport): void {
  const { ue } = connection;
  if (!ue?.hasSession || !ue.controlPlane) return;
  forward(mme, connection, ue, data);
  if (data.releaseAssistance === ReleaseAssistance.NO_FURTHER_DATA && !ue.nonIp?.moreFollow)
    release(mme, connection);
}

/** False if the packet cannot be delivered. */
export function relayDownlink(mme: Mme, ue: UeContext | undefined, userData: Uint8Array): boolean {
  const connection = ue?.connection;
  if (!connection) return ue !== undefined && holdAndPage(mme, ue, userData);
  connection.sendNas(
    { esmDataTransport: { userData } },
    (connection.isEarly && connection.releaseAfterDownlink) || undefined,
  );
  if (connection.releaseAfterDownlink) release(mme, connection);
  return true;
}

/** The packet left the SGW just before S11-U closed, so it is buffered here. */
function holdAndPage(mme: Mme, ue: UeContext, userData: Uint8Array): boolean {
  const held = ue.heldDownlink ?? [];
  if (!ue.registered || !ue.controlPlane || held.length >= MAX_HELD_PACKETS) return false;
  ue.heldDownlink = [...held, userData];
  const pages = downlinkDataNotification(mme, ue) === gtpc.Cause.REQUEST_ACCEPTED;
  if (!pages) ue.heldDownlink = undefined;
  return pages;
}

function forward(mme: Mme, connection: S1Connection, ue: UeContext, data: nas.EsmDataTransport): void {
  connection.releaseAfterDownlink = data.releaseAssistance === ReleaseAssistance.ONE_DOWNLINK_EXPECTED;
  mme.gatewayOf(ue).sendUplink(ue, data.userData);
}

function release(mme: Mme, connection: S1Connection): void {
  mme.host.spawn(releaseS1(mme, connection, s1ap.Cause.NORMAL_RELEASE));
}
