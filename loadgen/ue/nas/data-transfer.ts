// The device's side of the service request, and the sending of its packets: TS 24.301 §5.6.1 and §6.6.4.

import { nas } from "#messages";
import type { Procedure } from "../../../runtime/procedure.ts";
import { resumeLoad, sentLoad } from "../loads.ts";
import type { Outgoing } from "../modem.ts";
import type { Emm } from "./emm.ts";
import { NOT_ACCEPTED, RELEASED_NORMALLY } from "./emm.ts";
import { resume } from "./resume.ts";

const { ReleaseAssistance } = nas;

/** On NB-IoT and LTE-M a longer packet could outlast T3417, and waits for the Service Accept. */
const MOST_RIDING_BYTES = 1000;

/** A suspended device resumes instead. If that comes to nothing, its service request is an attempt of its own. */
export function* serviceRequest(emm: Emm, paged: boolean): Procedure {
  const { rrc } = emm;
  const purpose = paged ? "page" : "data";
  const { stored } = rrc;
  const early = paged ? undefined : earlyData(emm);
  yield* emm.connect(purpose, early?.bytes);
  // On a full carrier the access can outlast a report's deadline by far.
  if (emm.fleet.profile.rat !== "lte") emm.application.failReports("deadline", emm.host.clock.now);
  if (!stored) return yield* request(emm, paged, early?.packet);

  const isFound = rrc.hasBearer;
  if (isFound && (yield* sendByResume(emm, paged, early?.packet))) return;
  emm.endAttempt(isFound ? "refused" : stored.context.cell === rrc.cell ? "no-context" : "other-cell");
  emm.beginAttempt("service", purpose);
  if (isFound) yield* emm.connect(purpose);
  yield* request(emm, paged, undefined);
}

/** TS 36.331 §5.3.3.1b: the device's only packet, if one reply at most is to follow and the block holds it. */
function earlyData(emm: Emm): { packet: Outgoing; bytes: number } | undefined {
  const { outbox, identity, rrc, attempt } = emm;
  const [packet] = outbox;
  if (!emm.fleet.profile.earlyData || !packet || !(identity.controlPlane || rrc.stored)) return undefined;
  if (packet.airtime > 0 || whatFollows(emm, packet) === "anything") return undefined;
  const { bytes } = identity.controlPlane
    ? sentLoad({ controlPlaneServiceRequest: { esmMessageContainer: {} } }, packet)
    : resumeLoad(packet);
  const fits = rrc.cell.takesEarly(bytes);
  if (attempt) attempt.earlyData = fits ? "used" : "too-large";
  return fits ? { packet, bytes } : undefined;
}

/** A packet without an `airtime` of its own rides in the connection's first message. */
function ridingPacket({ outbox: [next], fleet }: Emm, paged: boolean): Outgoing | undefined {
  const fits = next?.airtime === 0 && !(fleet.profile.rat !== "lte" && next.bytes > MOST_RIDING_BYTES);
  return !paged && fits ? next : undefined;
}

function* sendByResume(emm: Emm, paged: boolean, early: Outgoing | undefined): Procedure<boolean> {
  const riding = ridingPacket(emm, paged);
  if (!(yield* resume(emm, riding && (yield* onAir(emm, riding))))) return false;
  emm.access.serviceAccepted(null);
  if (riding) yield* sentOnUserPlane(emm, riding, riding === early);
  return true;
}

function* request(emm: Emm, paged: boolean, early: Outgoing | undefined): Procedure {
  const { identity } = emm;
  const fields = emm.access.serviceFields();
  const riding = identity.controlPlane ? ridingPacket(emm, paged) : undefined;
  const esmMessageContainer = riding && container(emm, riding, yield* onAir(emm, riding), riding === early);
  const ksi = identity.security?.ksi;
  const message = identity.controlPlane
    ? { controlPlaneServiceRequest: { esmMessageContainer, ksi, mobileTerminating: paged, ...fields } }
    : { serviceRequest: fields ?? {} };
  const answer = yield* emm.signalling.request(message, emm.fleet.profile.timers.T3417);
  const assistance = esmMessageContainer?.releaseAssistance ?? ReleaseAssistance.NO_INFORMATION;
  if (
    !answer.serviceAccept &&
    !(assistance === ReleaseAssistance.NO_FURTHER_DATA && answer === RELEASED_NORMALLY)
  )
    throw NOT_ACCEPTED;

  emm.carriesData = emm.rrc.state === "connected" && allowsMore(assistance, riding);
  emm.access.serviceAccepted(answer.serviceAccept);
  if (riding) yield* emm.application.sent(riding);
}

/** Sends the first packet of the outbox on a connection that is up. */
export function* transmit(emm: Emm, outgoing: Outgoing): Procedure {
  const { identity, rrc } = emm;
  const packet = yield* onAir(emm, outgoing);
  if (!identity.controlPlane) {
    rrc.connection?.sendPacket(packet);
    return yield* sentOnUserPlane(emm, outgoing, false);
  }
  const esmDataTransport = container(emm, outgoing, packet, false);
  emm.signalling.send({ esmDataTransport });
  emm.carriesData = allowsMore(esmDataTransport.releaseAssistance, outgoing);
  yield* emm.application.sent(outgoing);
}

/** Here the release assistance goes to the eNB: TS 36.321 §5.4.8. Early data always has it. */
function* sentOnUserPlane(emm: Emm, outgoing: Outgoing, isEarly: boolean): Procedure {
  const { releaseAssistance, releasesAtOnce } = emm.fleet.profile;
  const follows = releaseAssistance || isEarly ? whatFollows(emm, outgoing) : "anything";
  emm.releasesAfterReply = follows === "a-reply";
  yield* emm.application.sent(outgoing);
  // For a packet of epclab's own protocol, `sent` has waited for the reply.
  const isDone = follows === "nothing" || (follows === "a-reply" && !outgoing.toIp);
  if ((isDone || releasesAtOnce) && emm.outbox.length === 0) emm.rrc.release();
}

/** Gives the packet with the device's present address, once it has crossed the air. */
function* onAir({ rrc, identity, fleet, application }: Emm, outgoing: Outgoing): Procedure<Uint8Array> {
  yield* rrc.transmit(outgoing, identity.controlPlane);
  application.onAir(outgoing);
  if (outgoing.toIp) return fleet.packets.wrap(outgoing.toIp(identity.address));
  return fleet.packets.encode(
    { ueAddress: identity.address, server: outgoing.server, payload: outgoing.payload },
    true,
  );
}

const ASSISTANCE = {
  nothing: ReleaseAssistance.NO_FURTHER_DATA,
  "a-reply": ReleaseAssistance.ONE_DOWNLINK_EXPECTED,
  anything: ReleaseAssistance.NO_INFORMATION,
};

function whatFollows({ outbox }: Emm, outgoing: Outgoing): keyof typeof ASSISTANCE {
  if (outbox.length > 1) return "anything";
  return outgoing.toIp ? outgoing.followedBy : outgoing.expectsReply ? "a-reply" : "nothing";
}

function container(emm: Emm, outgoing: Outgoing, userData: Uint8Array, isEarly: boolean) {
  const follows = emm.fleet.profile.releaseAssistance || isEarly ? whatFollows(emm, outgoing) : "anything";
  return { userData, releaseAssistance: ASSISTANCE[follows], bearerId: emm.identity.bearerId };
}

/** An application whose reply does not come repeats its request, on the connection that is waiting for that. */
function allowsMore(assistance: nas.ReleaseAssistance, sent: Outgoing | undefined): boolean {
  return (
    assistance === ReleaseAssistance.NO_INFORMATION ||
    (assistance === ReleaseAssistance.ONE_DOWNLINK_EXPECTED && sent?.toIp !== undefined)
  );
}
