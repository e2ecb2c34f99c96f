// User Plane CIoT EPS optimisation: the eNB keeps an idle device's context, and only the SGW's tunnel is closed.
import { nas, s1ap } from "#messages";
import { PROCEDURES } from "../../../runtime/metrics/core-metrics.ts";
import type { Procedure } from "../../../runtime/procedure.ts";
import type { Mme } from "../mme.ts";
import type { S1Connection } from "../s1-connection.ts";
import type { UeContext } from "../ue-context.ts";
import { enterIdle } from "./idle-mode.ts";
import { keepCoverage } from "./radio-information.ts";
import { belongsElsewhere, closeTunnel, dropConnection, type Ending, releaseS1 } from "./s1-release.ts";
import { admit, openForService } from "./service-request.ts";
import { resume } from "./take-over.ts";

const NO_REQUEST = new nas.ServiceRequest();

/** Connection Suspend, TS 23.401 §5.3.4A. A connection that cannot be kept is released instead. */
export function* suspendConnection(
  mme: Mme,
  connection: S1Connection,
  { coverage }: s1ap.UeContextReleaseComplete,
): Procedure {
  const { ue } = connection;
  if (!ue?.suspend || belongsElsewhere(mme, ue))
    return yield* releaseS1(mme, connection, s1ap.Cause.USER_INACTIVITY);
  yield* ue.lock();
  const mayStay = () =>
    ue.connection === connection &&
    ue.registered &&
    connection.enbTunnel !== undefined &&
    !connection.closing;
  if (mayStay()) yield* closeTunnel(mme, ue);
  const isKept = mayStay();
  if (isKept) {
    connection.send({ ueContextSuspendResponse: { nextHop: connection.freshNextHop(ue) } });
    connection.abort();
    connection.messages = undefined;
    connection.enb.connections.setSuspended(connection, true);
    mme.journal?.saw(ue, connection.enb);
    ue.connection = undefined;
    ue.suspended = connection;
    keepCoverage(connection, coverage);
    enterIdle(mme, ue);
    mme.host.metrics.counter(PROCEDURES, "suspend", "accepted", "none").inc();
  }
  const isSeenTo = connection.closing;
  ue.unlock();
  if (!isSeenTo) yield* releaseS1(mme, connection, s1ap.Cause.USER_INACTIVITY);
}

/** Connection Resume, §5.3.5A. After a failure the eNB drops the context, and the device sends a Service Request. */
export function* resumeConnection(
  mme: Mme,
  connection: S1Connection,
  ue: UeContext,
  { resumeCause }: s1ap.UeContextResumeRequest,
): Procedure<Ending> {
  // The eNB has checked that the device has its keys.
  const sender = { ue, verified: true, ksi: null };
  if (resumeCause !== s1ap.EstablishmentCause.MO_SIGNALLING) openForService(mme, connection, sender, false);
  try {
    yield* resume(mme, connection, sender, "reject");
    yield* admit(mme, ue, NO_REQUEST);
    connection.assertOpen();
  } catch (error) {
    connection.send({ ueContextResumeFailure: { cause: s1ap.Cause.UNSPECIFIED } });
    if (!connection.closing) dropConnection(mme, connection);
    throw error;
  }
  connection.send({ ueContextResumeResponse: {} });
  yield* mme.sgw.modifyBearer(ue, connection.enbTunnel);
  return "stay-connected";
}
