// What an attach or a tracking area update means for the data that waits for the device.
import { s1ap } from "#messages";
import type { Answer } from "../../../runtime/links/diameter-peer.ts";
import type { Pending, Procedure } from "../../../runtime/procedure.ts";
import type { Mme } from "../mme.ts";
import { pagingCycleOf } from "../policies/edrx.ts";
import type { S1Connection } from "../s1-connection.ts";
import type { UeContext } from "../ue-context.ts";
import { deliverHeldDownlink } from "./control-plane-data.ts";
import { dataAwaitsWaking } from "./reachability.ts";
import type { Ending } from "./s1-release.ts";

type Notified = Pending<Answer<"updateNotification">> | undefined;

/** An attach or a tracking area update has succeeded. Gives the MTC-IWF's answer to come, if that was told. */
export function noteUpdate(mme: Mme, connection: S1Connection, ue: UeContext): Notified {
  ue.tac = connection.tac;
  ue.updatedAt = mme.host.clock.now;
  // On a shared IMSI, what still waits was meant for the device before this one.
  if (ue.downlinkWaiting && ue.profile?.sharedImsi) mme.gatewayOf(ue).abandonDownlink(ue);
  return mme.iwf.notifyUpdate(ue);
}

/**
 * Ends an update that has no tunnel. A device in eDRX, or one that might sleep before its next paging occasion,
 * cannot be paged after the release, so it stays connected for any data that waits (TS 23.401 §5.3.3.2).
 * So does one on a slow radio, where the page would overtake the release.
 */
export function* releaseUnlessDataWaits(
  mme: Mme,
  connection: S1Connection,
  ue: UeContext,
  notified: Notified,
): Procedure<Ending> {
  const sleepsFirst = (ue.activeTime ?? Number.POSITIVE_INFINITY) <= pagingCycleOf(connection.enb, ue.rat);
  const hardToPage = ue.edrx !== undefined || sleepsFirst || ue.rat !== "lte";
  if (!hardToPage && !(ue.downlinkWaiting && dataAwaitsWaking(mme, ue))) return s1ap.Cause.NORMAL_RELEASE;
  const triggered = notified && (yield* notified).body?.triggerReleased;
  if (!(triggered || ue.downlinkWaiting) || !(yield* mme.tunnels.takeForDownlink(ue)))
    return s1ap.Cause.NORMAL_RELEASE;
  return yield* openTunnel(mme, connection, ue);
}

/** For a device that has taken one. */
export function* openTunnel(mme: Mme, connection: S1Connection, ue: UeContext): Procedure<Ending> {
  const enbTunnel = ue.controlPlane
    ? undefined
    : yield* connection.setUpContext(ue, mme.sgw.uplinkTunnel(ue));
  yield* mme.gatewayOf(ue).modifyBearer(ue, enbTunnel);
  deliverHeldDownlink(connection, ue);
  return "stay-connected";
}
