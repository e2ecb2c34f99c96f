// Mobile terminated non-IP data, TS 23.682 §5.13.3.
import { diameter, type t6a } from "#messages";
import { type Reply, SUCCESS } from "../../../runtime/links/diameter-peer.ts";
import type { Mme } from "../mme.ts";
import { relayDownlink } from "./control-plane-data.ts";
import { downlinkDataNotification } from "./paging.ts";
import { dataAwaitsWaking, idleSince, isReachable } from "./reachability.ts";

const { ResultCode } = diameter;

/** Steps 4 to 10. The SCEF offers the packet again when the device has connected. */
export function mtData(
  mme: Mme,
  { imsi, data, mayWait, hasWaited, moreFollow }: t6a.NonIpData,
): Reply<"mtData"> {
  const ue = mme.ues.withImsi(imsi);
  if (!ue?.nonIp) return { result: ResultCode.USER_UNKNOWN };
  const { connection, nonIp } = ue;
  if (nonIp.isOpen && connection && !connection.closing) {
    nonIp.isAwaited = false;
    nonIp.moreFollow = moreFollow;
    if (hasWaited || moreFollow) connection.sendNas({ esmDataTransport: { userData: data } });
    else relayDownlink(mme, ue, data);
    return SUCCESS;
  }
  nonIp.isAwaited ||= mayWait;
  downlinkDataNotification(mme, ue);
  const paging = isReachable(mme, ue);
  const waits = nonIp.isAwaited || dataAwaitsWaking(mme, ue);
  const wakesAt = Math.max(mme.host.clock.now, (idleSince(ue) ?? 0) + ue.periodicUpdate);
  return { result: ResultCode.USER_TEMPORARILY_UNREACHABLE, body: paging ? { paging } : { wakesAt, waits } };
}

/** Its next connection need not be kept open, nor a page be made in its next window. */
export function withdrawMtData(mme: Mme, imsi: string): void {
  const ue = mme.ues.withImsi(imsi);
  if (!ue?.nonIp) return;
  ue.nonIp.isAwaited = false;
  ue.forgetDownlink();
  if (mme.toDetach.has(ue)) return;
  ue.stopPaging?.();
  ue.stopPaging = undefined;
}
