import type { nas } from "#messages";
import { hasExtendedOptions } from "../../../proto/3gpp/defaults.ts";
import { PROCEDURES, REAUTHENTICATIONS } from "../../../runtime/metrics/core-metrics.ts";
import type { Procedure } from "../../../runtime/procedure.ts";
import type { Mme } from "../mme.ts";
import type { S1Connection } from "../s1-connection.ts";
import type { Sender } from "../sender.ts";
import type { UeContext } from "../ue-context.ts";
import { bearersFor, checkBearers } from "./bearer-status.ts";
import { noteUpdate, openTunnel, releaseUnlessDataWaits } from "./pending-downlink.ts";
import { agreePowerSaving } from "./reachability.ts";
import { otherServices } from "./refusals.ts";
import type { Ending } from "./s1-release.ts";
import { resume } from "./take-over.ts";

/** Tracking area update within one MME, TS 23.401 §5.3.3.2. The GUTI stays, so no Complete follows. */
export function* trackingAreaUpdate(
  mme: Mme,
  connection: S1Connection,
  sender: Sender,
  request: nas.TrackingAreaUpdateRequest,
): Procedure<Ending> {
  const ue = yield* resume(mme, connection, sender, "authenticate");
  if (!sender.verified) mme.host.metrics.counter(REAUTHENTICATIONS).inc();
  checkBearers(request);
  accept(mme, connection, ue, request);
  const notified = noteUpdate(mme, connection, ue);
  // TS 24.301 §5.5.3.2.4: the signalling active flag is for data in NAS, which needs the tunnel on S11-U.
  const stays = request.active || (request.signallingActive && ue.controlPlane);
  if (stays && mme.tunnels.tryTake(ue)) return yield* openTunnel(mme, connection, ue);
  return yield* releaseUnlessDataWaits(mme, connection, ue, notified);
}

/** The connection and its tunnel stay as they are. */
export function* updateWhileConnected(
  mme: Mme,
  connection: S1Connection,
  request: nas.TrackingAreaUpdateRequest,
): Procedure {
  const { ue } = connection;
  if (!ue) return;
  yield* ue.lock();
  if (ue.registered && ue.connection === connection && !connection.closing) {
    accept(mme, connection, ue, request);
    noteUpdate(mme, connection, ue);
    mme.host.metrics.counter(PROCEDURES, "tracking-area-update", "accepted", "none").inc();
  }
  ue.unlock();
}

function accept(
  mme: Mme,
  connection: S1Connection,
  ue: UeContext,
  request: nas.TrackingAreaUpdateRequest,
): void {
  if (request.radioCapabilityChanged || connection.rat !== ue.rat) ue.learnRadio(connection);
  if (request.networkCapability.length > 0)
    ue.extendedOptions = hasExtendedOptions(request.networkCapability);
  connection.sendNas({
    trackingAreaUpdateAccept: {
      tac: connection.tac,
      powerSaving: agreePowerSaving(mme, connection, ue, request),
      controlPlane: ue.controlPlane,
      suspend: ue.suspend || undefined,
      extendedOptions: ue.extendedOptions,
      activeBearers: bearersFor(request),
      ...otherServices(mme, request),
    },
  });
}
