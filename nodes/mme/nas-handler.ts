import { nas, s1ap } from "#messages";
import { SecurityHeader } from "../../proto/security/nas-pdu.ts";
import { DISCARDED_NAS, PROCEDURE_DURATION, PROCEDURES } from "../../runtime/metrics/core-metrics.ts";
import { Failure, type Procedure } from "../../runtime/procedure.ts";
import type { Mme } from "./mme.ts";
import { attach } from "./procedures/attach.ts";
import { controlPlaneServiceRequest, relayUplink } from "./procedures/control-plane-data.ts";
import { detach, detachWhileConnected } from "./procedures/detach.ts";
import { networkDetach } from "./procedures/network-detach.ts";
import { refusalOf } from "./procedures/refusals.ts";
import { type Ending, releaseS1 } from "./procedures/s1-release.ts";
import { serviceRequest } from "./procedures/service-request.ts";
import { trackingAreaUpdate, updateWhileConnected } from "./procedures/tracking-area-update.ts";
import { NOT_AUTHENTIC, Rejection } from "./rejection.ts";
import type { S1Connection } from "./s1-connection.ts";
import { readInitial } from "./sender.ts";

interface Started {
  name: string;
  procedure: Procedure<Ending>;
  reject?: "attachReject" | "serviceReject" | "trackingAreaUpdateReject";
  /** Of the PDN Connectivity Request in an attach. */
  pti?: number | undefined;
}

/** Runs the procedure that a connection's first message asks for. */
export function handleInitialNas(mme: Mme, connection: S1Connection, initial: s1ap.InitialUeMessage): void {
  connection.sentAt = initial.sentAt ?? mme.host.clock.now;
  connection.isEarly = initial.earlyData;
  const started = start(mme, connection, initial);
  if (started) mme.host.spawn(conduct(mme, connection, started));
  else connection.release(s1ap.Cause.UNSPECIFIED);
}

/** Runs a connection's first procedure, and ends it however it goes. */
export function* conduct(mme: Mme, connection: S1Connection, started: Started): Procedure {
  const { clock, metrics } = mme.host;
  connection.running = started.name;
  let ending: Ending = s1ap.Cause.NORMAL_RELEASE;
  try {
    ending = yield* started.procedure;
    if (connection.ue) mme.monitoring?.connected(connection.ue);
    metrics.counter(PROCEDURES, started.name, "accepted", "none").inc();
    metrics.histogram(PROCEDURE_DURATION, started.name).observe(Math.max(0, clock.now - connection.sentAt));
  } catch (error) {
    if (error instanceof Rejection && started.reject) {
      connection.sendNas({ [started.reject]: { ...error.message, pti: started.pti } });
      if (connection.ue) connection.ue.backoff = error.message.t3346 ?? 0;
    } else if (error === NOT_AUTHENTIC) connection.sendNas({ authenticationReject: {} });
    else ending = s1ap.Cause.UNSPECIFIED;
    const outcome = ending === s1ap.Cause.UNSPECIFIED ? "aborted" : "rejected";
    if (error instanceof Failure) metrics.counter(PROCEDURES, started.name, outcome, error.reason).inc();
    else mme.host.fault(error);
    mme.journal?.failed(connection, started.name, outcome, error);
  }
  const { ue } = connection;
  if (ue && connection.holdsLock && !connection.closing && mme.toDetach.has(ue))
    ending = yield* networkDetach(mme, connection, ue, ending);
  connection.running = undefined;
  if (connection.holdsLock) connection.ue?.unlock();
  connection.holdsLock = false;
  if (ending !== "stay-connected") yield* releaseS1(mme, connection, ending);
}

function start(mme: Mme, connection: S1Connection, initial: s1ap.InitialUeMessage): Started | undefined {
  const { sender, message } = readInitial(mme, initial);
  // Only a Control Plane Service Request comes ciphered, for the sake of the data in it.
  const [header] = initial.nasPdu;
  const ciphered = header === SecurityHeader.ciphered || header === SecurityHeader.partlyCiphered;
  connection.imsi = sender.ue?.imsi;
  connection.keyCount = sender.ue?.security.uplinkCount ?? 0;

  if (message?.attachRequest) {
    const procedure = attach(mme, connection, sender, message.attachRequest);
    return { name: "attach", reject: "attachReject", pti: message.attachRequest.esm?.pti, procedure };
  }
  // TS 24.301 §4.8: the support of CE mode B is stored, since an eNB need not name it each time.
  if (connection.rat === "lte" && sender.ue?.rat === "lte-m") connection.rat = "lte-m";
  const service = message?.serviceRequest ?? message?.extendedServiceRequest;
  if (service) {
    const procedure = serviceRequest(mme, connection, sender, service);
    return { name: "service-request", reject: "serviceReject", procedure };
  }
  if ((ciphered && !message) || message?.controlPlaneServiceRequest) {
    const request = message?.controlPlaneServiceRequest ?? new nas.ServiceRequest();
    const procedure = controlPlaneServiceRequest(mme, connection, sender, request);
    return { name: "control-plane-service-request", reject: "serviceReject", procedure };
  }
  if (message?.trackingAreaUpdateRequest) {
    const procedure = trackingAreaUpdate(mme, connection, sender, message.trackingAreaUpdateRequest);
    return { name: "tracking-area-update", reject: "trackingAreaUpdateReject", procedure };
  }
  if (!message?.detachRequest) return undefined;
  return { name: "detach", procedure: detach(mme, connection, sender, message.detachRequest) };
}

/** A request that repeats the connection's first message changes nothing: TS 24.301 §5.5.1.2.7, §5.5.3.2.7. */
export function handleUplinkNas(mme: Mme, connection: S1Connection, pdu: Uint8Array): void {
  const { host } = mme;
  const { running } = connection;
  const message = connection.readNas(pdu);
  if (!message) host.metrics.counter(DISCARDED_NAS).inc();
  else if (message.esmDataTransport) relayUplink(mme, connection, message.esmDataTransport);
  else if (message.detachRequest) {
    if (running !== "detach") host.spawn(detachWhileConnected(mme, connection, message.detachRequest));
  } else if (message.trackingAreaUpdateRequest) {
    if (running !== "tracking-area-update")
      host.spawn(updateWhileConnected(mme, connection, message.trackingAreaUpdateRequest));
  } else if (message.attachRequest) {
    // The device sends it again on a new connection.
    if (running !== "attach") host.spawn(releaseS1(mme, connection, s1ap.Cause.NORMAL_RELEASE));
  } else {
    const refusal = refusalOf(message);
    if (refusal) connection.sendNas(refusal);
    else connection.offer(message);
  }
}
