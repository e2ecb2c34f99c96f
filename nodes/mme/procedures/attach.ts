import type { nas, s6a } from "#messages";
import { hasExtendedOptions } from "../../../proto/3gpp/defaults.ts";
import { localTimeZone } from "../../../proto/3gpp/nas/network-information.ts";
import type { NasSecurity } from "../../../proto/security/nas-security.ts";
import type { Procedure } from "../../../runtime/procedure.ts";
import type { Mme } from "../mme.ts";
import type { S1Connection } from "../s1-connection.ts";
import type { Sender } from "../sender.ts";
import type { UeContext } from "../ue-context.ts";
import { authenticate } from "./authentication.ts";
import { identify } from "./identification.ts";
import { checkAttachType, completePdnRequest, defaultBearer, isNonIp } from "./pdn-request.ts";
import { noteUpdate, releaseUnlessDataWaits } from "./pending-downlink.ts";
import { agreePowerSaving } from "./reachability.ts";
import { otherServices } from "./refusals.ts";
import { removeContext } from "./remove-context.ts";
import type { Ending } from "./s1-release.ts";
import { takeOver } from "./take-over.ts";

/** Initial attach, TS 23.401 §5.3.2.1. */
export function* attach(
  mme: Mme,
  connection: S1Connection,
  sender: Sender,
  request: nas.AttachRequest,
): Procedure<Ending> {
  checkAttachType(request);
  connection.openedFor = "attach";
  yield* mme.attachQueue.enter(connection.enb, connection.timers.T3410);
  yield* mme.attachWaves.join();
  let holdsPlace = true;
  try {
    // Its device may have given up while it waited.
    connection.assertOpen();
    yield* mme.workload.process(connection);
    // From here on a slow radio sets the pace, and its attaches would keep all others out of an idle MME.
    holdsPlace = connection.rat === "lte";
    if (!holdsPlace) givePlaceUp(mme);
    const imsi = yield* identify(connection, sender, request);
    const security = yield* authenticate(mme, connection, imsi, request);
    yield* completePdnRequest(mme, connection, request);
    // Up to here no context is touched, so a refused attach cannot disturb whoever is using the IMSI.
    const ue = yield* claimContext(mme, connection, imsi, security);
    return yield* register(mme, connection, ue, request);
  } finally {
    if (holdsPlace) givePlaceUp(mme);
  }
}

function givePlaceUp(mme: Mme): void {
  mme.attachQueue.leave();
  mme.attachWaves.leave();
}

function* claimContext(
  mme: Mme,
  connection: S1Connection,
  imsi: string,
  security: NasSecurity,
): Procedure<UeContext> {
  for (;;) {
    const ue = mme.ues.withImsi(imsi) ?? mme.ues.add(imsi, security);
    if (yield* takeOver(mme, connection, ue, security)) return ue;
  }
}

/** Steps 7 to 24. */
function* register(
  mme: Mme,
  connection: S1Connection,
  ue: UeContext,
  request: nas.AttachRequest,
): Procedure<Ending> {
  const wasTold = mme.toDetach.delete(ue);
  const keepsSession = ue.registered && ue.profile?.sharedImsi === true && !wasTold;
  try {
    const subscription = yield* mme.hss.updateLocation(ue);
    if (!keepsSession) yield* replaceSession(mme, connection, ue, request, subscription);
    return yield* accept(mme, connection, ue, request);
  } catch (error) {
    if (!keepsSession) removeContext(mme, ue);
    throw error;
  }
}

/** Steps 7 and 12 to 16. */
function* replaceSession(
  mme: Mme,
  { enb }: S1Connection,
  ue: UeContext,
  request: nas.AttachRequest,
  subscription: s6a.UpdateLocationAnswer,
): Procedure {
  mme.ues.setRegistered(ue, false);
  ue.forgetDownlink();
  ue.profile?.admission.forget?.(ue);
  const former = ue.hasSession && mme.gatewayOf(ue).deleteSession(ue);
  ue.nonIp = undefined;
  if (former) mme.host.spawn(former);
  if (mme.scef && isNonIp(request)) yield* mme.scef.createSession(ue, subscription.qci);
  else yield* mme.sgw.createSession(ue, enb.id, request.apn || (ue.profile?.apn ?? ""), subscription);
}

/** Steps 17 to 24. With Control Plane CIoT, or when no tunnel is free, no user plane is set up. */
function* accept(
  mme: Mme,
  connection: S1Connection,
  ue: UeContext,
  request: nas.AttachRequest,
): Procedure<Ending> {
  ue.controlPlane = request.controlPlane;
  ue.suspend = request.suspend && !ue.controlPlane;
  ue.extendedOptions = hasExtendedOptions(request.networkCapability) || request.esm?.extendedOptions === true;
  ue.learnRadio(connection);

  const attachAccept = {
    guti: { mmeCode: mme.identity.mmeCode, mTmsi: ue.id },
    tac: connection.tac,
    pdnAddress: ue.address,
    qci: ue.qci,
    esm: defaultBearer(mme, request),
    extendedOptions: ue.extendedOptions,
    controlPlane: ue.controlPlane,
    suspend: ue.suspend || undefined,
    powerSaving: agreePowerSaving(mme, connection, ue, request),
    ...otherServices(mme, request),
    ...ue.profile?.pager.enrol?.(ue, connection.enb),
  };
  const message = { attachAccept };
  const userPlane = !ue.controlPlane && mme.tunnels.tryTake(ue);
  if (!userPlane) connection.sendNas(message);
  const enbTunnel = userPlane
    ? yield* connection.setUpContext(ue, mme.sgw.uplinkTunnel(ue), message)
    : undefined;
  yield* connection.answerTo(message, connection.timers.T3450, "attachComplete");
  mme.ues.setRegistered(ue, true);
  mme.journal?.attached(ue, connection.enb, request.apn);
  giveInformation(mme, connection);
  const notified = noteUpdate(mme, connection, ue);
  if (!enbTunnel) return yield* releaseUnlessDataWaits(mme, connection, ue, notified);
  yield* mme.sgw.modifyBearer(ue, enbTunnel);
  return "stay-connected";
}

/** TS 24.301 §5.4.5. A modem has no other clock. A run's devices need none, and must not pay for the message. */
function giveInformation({ host: { settings, clock } }: Mme, connection: S1Connection): void {
  if (!settings.serving) return;
  const universalTime = clock.timeline.unixStart() + clock.now;
  const timeZone = localTimeZone(universalTime);
  connection.sendNas({ emmInformation: { networkName: settings.serving.name, universalTime, timeZone } });
}
