import { nas, s1ap } from "#messages";
import type { OutgoingNas } from "../../../proto/security/nas-pdu.ts";
import { isPlain, plainNas, readUnverified, SecurityHeader } from "../../../proto/security/nas-pdu.ts";
import { DEVICE_DISCARDED_NAS } from "../../../runtime/metrics/loadgen-metrics.ts";
import type { Procedure } from "../../../runtime/procedure.ts";
import { AT_ONCE, Pending } from "../../../runtime/procedure.ts";
import { AccessFailure } from "../../access-failure.ts";
import type { Emm, Signalling } from "./emm.ts";
import { NOT_ACCEPTED, RELEASED_NORMALLY } from "./emm.ts";
import { identityOf, NETWORK_REQUESTS } from "./network-requests.ts";
import type { AcceptedChallenge } from "./security.ts";
import { authenticate, readSecurityModeCommand } from "./security.ts";

/** All that a device takes without integrity protection: TS 24.301 §4.4.4.2. */
const ALLOWED_PLAIN: nas.Message["message"][] = [
  "authenticationRequest",
  "authenticationReject",
  "attachReject",
  "serviceReject",
  "trackingAreaUpdateReject",
  "detachAccept",
];

/** What ends the wait for an outcome, besides a reject. */
const ACCEPTS: nas.Message["message"][] = [
  "attachAccept",
  "serviceAccept",
  "trackingAreaUpdateAccept",
  "detachAccept",
];

/** The radio bearer coming up is what accepts a Service Request (§5.6.1.4.1). */
const BEARER_ESTABLISHED = new nas.Message({ serviceAccept: new nas.ServiceAccept() });

function* handOn(emm: Emm, packet: Uint8Array): Procedure {
  yield* AT_ONCE;
  emm.receivePacket(packet);
}

/** A device's NAS on one connection: protection, and the wait for an outcome. */
export class NasSignalling implements Signalling {
  /** When the network took the device up by challenging it. */
  challengedAt = 0;
  /** The uplink NAS COUNT that KeNB comes from: TS 33.401 §7.2.6. */
  keyCount = 0;
  private secured = false;
  private requested: "control-plane-service" | "detach" | "switch-off" | "other" = "other";
  private challenge: AcceptedChallenge | undefined = undefined;
  private outcome: Pending<nas.Message> | undefined = undefined;

  constructor(private readonly emm: Emm) {}

  *request(message: OutgoingNas, timer: number, repeats = 0): Procedure<nas.Message> {
    const { clock } = this.emm.host;
    const outcome = new Pending<nas.Message>();
    this.outcome = outcome;
    if (message.detachRequest) this.requested = message.detachRequest.switchOff ? "switch-off" : "detach";
    else this.requested = message.controlPlaneServiceRequest ? "control-plane-service" : "other";
    let expiries = 0;
    const expire = () => {
      if (expiries++ < repeats) {
        timeout = clock.timeout(timer, expire);
        return this.send(message, this.headerFor(message));
      }
      this.giveUp(outcome);
    };
    let timeout = clock.timeout(timer, expire);
    this.send(message, this.headerFor(message));
    try {
      return yield* outcome;
    } finally {
      timeout.cancel();
      if (this.outcome === outcome) this.outcome = undefined;
    }
  }

  /** §5.3.1.3: the secure exchange has not ended, and the Service Request is not sent. */
  *resume(packet: Uint8Array | undefined, timer: number): Procedure<nas.Message> {
    const outcome = new Pending<nas.Message>();
    this.outcome = outcome;
    this.requested = "other";
    this.secured = true;
    const timeout = this.emm.host.clock.timeout(timer, () => this.giveUp(outcome));
    this.emm.rrc.resume(packet);
    try {
      return yield* outcome;
    } finally {
      timeout.cancel();
      if (this.outcome === outcome) this.outcome = undefined;
    }
  }

  private giveUp(outcome: Pending<nas.Message>): void {
    const { host, rrc } = this.emm;
    function* end(): Procedure {
      yield* AT_ONCE;
      outcome.fail(new AccessFailure("timeout", "silence"));
      rrc.abort();
    }
    // As a procedure, it is over before the one that it wakes can begin anything on that connection.
    host.spawn(end());
  }

  send(message: OutgoingNas, header: SecurityHeader = SecurityHeader.ciphered): void {
    const { identity, rrc, host } = this.emm;
    const pdu =
      header === SecurityHeader.plain
        ? plainNas(message, host.wire.nas)
        : identity.security?.protect(message, header);
    if (!this.secured || message.securityModeComplete) this.keyCount = identity.security?.uplinkCount ?? 0;
    if (pdu) rrc.sendNas(pdu, message);
  }

  reply(message: OutgoingNas): void {
    this.send(message, this.secured ? SecurityHeader.ciphered : this.headerBeforeSecurity());
  }

  /** Undefined for a message that must be discarded. */
  read(pdu: Uint8Array): nas.Message | undefined {
    const message = isPlain(pdu) ? this.readPlain(pdu) : this.readProtected(pdu);
    if (!message) this.emm.host.metrics.counter(DEVICE_DISCARDED_NAS).inc();
    return message;
  }

  receive(message: nas.Message): void {
    const reject = message.attachReject ?? message.serviceReject ?? message.trackingAreaUpdateReject;
    if (message.authenticationRequest) this.authenticate(message.authenticationRequest);
    else if (message.securityModeCommand) this.completeSecurity(message.securityModeCommand);
    else if (message.esmDataTransport) this.receiveData(message.esmDataTransport.userData);
    else if (message.authenticationReject)
      this.outcome?.fail(new AccessFailure("authentication", "core", { isProtected: this.secured }));
    else if (reject) this.outcome?.fail(AccessFailure.rejected(reject, this.secured));
    else if (ACCEPTS.includes(message.message)) this.outcome?.resolve(message);
    else if (message.message) NETWORK_REQUESTS[message.message]?.(this.emm, message.body as never);
  }

  bearerEstablished(): void {
    if (this.requested === "detach" || this.requested === "switch-off") return;
    // §4.4.2.3: it also establishes the secure exchange, though no NAS message has come.
    this.secured = true;
    if (this.outcome) this.outcome.resolve(BEARER_ESTABLISHED);
    else this.emm.keptConnected();
  }

  connectionReleased(cause: s1ap.Cause): void {
    const { outcome } = this;
    this.secured = false;
    this.challenge = undefined;
    this.outcome = undefined;
    const normal = cause === s1ap.Cause.NORMAL_RELEASE || cause === s1ap.Cause.LOAD_BALANCING_TAU_REQUIRED;
    if (this.requested === "switch-off" ? cause === s1ap.Cause.DETACH : normal)
      outcome?.resolve(RELEASED_NORMALLY);
    else outcome?.fail(NOT_ACCEPTED);
  }

  private headerFor(request: OutgoingNas): SecurityHeader {
    if (this.secured) return SecurityHeader.ciphered;
    return request.attachRequest
      ? this.headerBeforeSecurity()
      : this.emm.host.wire.nas.initialHeader(request);
  }

  /** A device that keeps its GUTI for the next attach keeps its keys too. */
  private headerBeforeSecurity(): SecurityHeader {
    const { emm } = this;
    return emm.identity.security && emm.fleet.profile.foreignGuti
      ? SecurityHeader.integrity
      : SecurityHeader.plain;
  }

  private receiveData(packet: Uint8Array): void {
    const { emm, outcome } = this;
    if (this.requested !== "control-plane-service") emm.keptConnected();
    else if (outcome && emm.rrc.connection?.isEarly) {
      // §5.6.1.4.2: the reply to early data is its accept. The application hears that its packet has gone, and then the reply.
      outcome.resolve(BEARER_ESTABLISHED);
      emm.host.spawn(handOn(emm, packet));
      return;
    }
    emm.receivePacket(packet);
  }

  private readPlain(pdu: Uint8Array): nas.Message | undefined {
    const message = this.secured ? undefined : readUnverified(pdu, this.emm.host.wire.nas, false);
    const asksForImsi = message?.identityRequest?.type === nas.IdentityType.IMSI;
    return asksForImsi || ALLOWED_PLAIN.includes(message?.message) ? message : undefined;
  }

  private readProtected(pdu: Uint8Array): nas.Message | undefined {
    const { emm } = this;
    const message =
      pdu[0] === SecurityHeader.integrityNewContext
        ? readSecurityModeCommand(emm, pdu, this.challenge)
        : emm.identity.security?.unprotect(pdu);
    if (message) this.secured = true;
    return message;
  }

  private authenticate(request: nas.AuthenticationRequest): void {
    this.challengedAt = this.emm.host.clock.now;
    this.emm.useImsi();
    this.challenge = authenticate(this.emm, request, this.challenge);
  }

  private completeSecurity({ imeisvRequested }: nas.SecurityModeCommand): void {
    const securityModeComplete = imeisvRequested ? identityOf(this.emm, nas.IdentityType.IMEISV) : {};
    this.challenge = undefined;
    this.send({ securityModeComplete }, SecurityHeader.cipheredNewContext);
  }
}
