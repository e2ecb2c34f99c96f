import type { gtpu, nas, s1ap } from "#messages";
import { NAS_RETRANSMISSIONS, type NasTimers, nasTimers } from "../../proto/nas-timers.ts";
import type { Rat } from "../../proto/rat.ts";
import { NextHops } from "../../proto/security/key-chain.ts";
import { type OutgoingNas, plainNas, readUnchecked, SecurityHeader } from "../../proto/security/nas-pdu.ts";
import type { NasSecurity } from "../../proto/security/nas-security.ts";
import type { Host } from "../../runtime/host.ts";
import type { OutgoingS1ap } from "../../runtime/links/s1-link.ts";
import type { Counter } from "../../runtime/metrics/metrics.ts";
import { Failure, Pending, type Procedure, resolved } from "../../runtime/procedure.ts";
import type { Timeout } from "../../runtime/timeouts.ts";
import type { Enb } from "./policies/views.ts";
import type { UeContext } from "./ue-context.ts";

type Incoming = nas.Message | s1ap.Pdu;
type IncomingType = Incoming["message"];

const RELEASED = new Failure("released");
const NO_ANSWER = new Failure("timeout");
const NO_BEARER = new Failure("context-setup-failure");

const CONTEXT_ANSWERS: IncomingType[] = ["initialContextSetupResponse", "initialContextSetupFailure"];

/** What is read without a check until security is on, whatever keys it was sent under: TS 24.301 §4.4.4.3. */
const UNCHECKED: IncomingType[] = [
  "attachRequest",
  "identityResponse",
  "authenticationResponse",
  "authenticationFailure",
  "securityModeReject",
  "detachRequest",
  "trackingAreaUpdateRequest",
];

/** srsUE protects a Detach Request as a first message, even on an open connection. It is genuine all the same. */
function uncipheredDetach(security: NasSecurity, pdu: Uint8Array): nas.Message | undefined {
  const message = security.unprotect(pdu, SecurityHeader.integrity);
  return message?.detachRequest ? message : undefined;
}

/** The eNB that a connection runs through. */
export interface ConnectionEnb extends Enb {
  readonly name: string;
  readonly connections: {
    get(enbUeS1apId: number): S1Connection | undefined;
    add(connection: S1Connection): void;
    delete(enbUeS1apId: number): void;
    setSuspended(connection: S1Connection, isSuspended: boolean): void;
  };
}

/** In place of an eNB's id for a connection, while it has still to answer a Handover Request. */
export const NO_ENB_ID = -1;

/** One device's signalling connection, from its Initial UE Message to UE Context Release Complete. */
export class S1Connection {
  /** Whom the device claims to be, for the log. */
  imsi: string | undefined = undefined;
  /** Set once the device has proven who it is. */
  ue: UeContext | undefined = undefined;
  security: NasSecurity | undefined = undefined;
  /** KeNB comes from this uplink NAS COUNT: of the first message, or of Security Mode Complete (TS 33.401 §7.2.6). */
  keyCount = 0;
  /** The procedure of its first message, until that has ended. */
  running: string | undefined = undefined;
  /** Security Mode Complete is still to come. */
  securing = false;
  /** This connection's procedure holds the lock of `ue`. */
  holdsLock = false;
  openedFor: "attach" | "service" | "other" = "other";
  /** As the eNB has named it, on the standard wire. */
  cellId: number | null = null;
  /** When the device began it, where S1 tells. */
  sentAt = 0;
  /** Set if a service request opened it. Its messages on S1 and S11 count as they pass, so it may end in any way. */
  messages: Counter | undefined = undefined;
  /** The device expects one downlink packet and no more. */
  releaseAfterDownlink = false;
  /** Its first message came as early data. */
  isEarly = false;
  /** The eNB keeps its context, and the device is idle: TS 23.401 §5.3.4A. Only its eNB's table sets it. */
  isSuspended = false;
  /** The eNB's end of S1-U, once it has a bearer and keys for the device. */
  enbTunnel: gtpu.Endpoint | undefined = undefined;
  /** Made when the first NH is needed. */
  nextHops: NextHops | undefined = undefined;
  /** During a handover over S1: at the source, and at the target. */
  handover: { target: S1Connection | undefined; isCancelled: boolean } | undefined = undefined;
  source: S1Connection | undefined = undefined;
  /** An eNB may give it before the device has proven who it is. */
  capabilityForPaging: Uint8Array | undefined = undefined;
  /** Nothing new starts on the connection. */
  closing = false;
  releasedAt: number | undefined = undefined;
  onRelease: (() => void) | undefined = undefined;
  /** An Attach Complete that has overtaken the answer to Initial Context Setup. */
  private early: Incoming | undefined = undefined;
  private expected:
    | { types: IncomingType[]; answer: Pending<Incoming | undefined>; timer: Timeout }
    | undefined = undefined;

  constructor(
    private readonly host: Pick<Host, "clock" | "wire">,
    public enb: ConnectionEnb,
    /** Where the device is. */
    public tac: number,
    public rat: Rat,
    public enbUeS1apId: number,
    public mmeUeS1apId: number,
  ) {}

  get timers(): NasTimers {
    return nasTimers(this.rat);
  }

  sendNas(message: OutgoingNas, isLast?: boolean): void {
    this.send({ downlinkNasTransport: { nasPdu: this.protect(message), isLast } });
  }

  /** The device has moved to another eNB. What was under way on the connection goes on there. */
  moveTo({
    enb,
    tac,
    enbUeS1apId,
    mmeUeS1apId,
  }: Pick<S1Connection, "enb" | "tac" | "enbUeS1apId" | "mmeUeS1apId">): void {
    this.enb.connections.delete(this.enbUeS1apId);
    enb.connections.delete(enbUeS1apId);
    Object.assign(this, { enb, tac, enbUeS1apId, mmeUeS1apId });
    enb.connections.add(this);
  }

  /** TS 33.401 §7.2.8.4 */
  freshNextHop({ security }: UeContext): s1ap.NextHop.$Properties {
    this.nextHops ??= new NextHops(security, this.keyCount);
    return this.nextHops.next();
  }

  /** Undefined if the timer runs out first. */
  waitForEnb(timer: number, ...types: s1ap.Pdu["message"][]) {
    return this.waitFor(types, timer) as Pending<s1ap.Pdu | undefined>;
  }

  /** Once security is on, only genuine messages are read. */
  readNas(pdu: Uint8Array): nas.Message | undefined {
    const { security, securing } = this;
    if (security && !securing) return security.unprotect(pdu) ?? uncipheredDetach(security, pdu);
    const genuine = security?.unprotect(pdu, SecurityHeader.cipheredNewContext);
    if (genuine) return genuine;
    const message = readUnchecked(pdu, this.host.wire.nas);
    return UNCHECKED.includes(message?.message) ? message : undefined;
  }

  /** Undefined if the timer runs out first. */
  waitForNas(timer: number, ...types: nas.Message["message"][]) {
    return this.waitFor(types, timer) as Pending<nas.Message | undefined>;
  }

  /** Waits for the answer to `sent`, and sends that again each time the timer runs out. */
  *answerTo(sent: OutgoingNas, timer: number, ...types: nas.Message["message"][]): Procedure<nas.Message> {
    for (let repeats = 0; ; repeats++) {
      const answer = yield* this.waitForNas(timer, ...types);
      if (answer) return answer;
      if (repeats === NAS_RETRANSMISSIONS) throw NO_ANSWER;
      this.sendNas(sent);
    }
  }

  /** Initial Context Setup, TS 36.413 §8.3.1. Gives the cell's end of the S1-U tunnel. */
  *setUpContext(
    ue: UeContext,
    sgw: gtpu.Endpoint.$Properties,
    message?: OutgoingNas,
  ): Procedure<gtpu.Endpoint> {
    const { qci, security, radioCapability } = ue;
    this.send({
      initialContextSetupRequest: {
        sgw,
        qci,
        securityKey: security.enbKey(this.keyCount),
        networkCapability: security.capabilities,
        radioCapability,
        nasPdu: message && this.protect(message),
        maySuspend: ue.suspend || undefined,
      },
    });
    const answer = (yield* this.waitFor(CONTEXT_ANSWERS, this.timers.T3450)) as s1ap.Pdu | undefined;
    const tunnel = answer?.initialContextSetupResponse?.enb;
    if (!tunnel) throw answer ? NO_BEARER : NO_ANSWER;
    this.enbTunnel = tunnel;
    return tunnel;
  }

  /** Hands a message to the procedure that waits for it, if one does. */
  offer(message: Incoming): void {
    const types = this.expected?.types;
    if (types?.includes(message.message)) this.stopWaiting()?.resolve(message);
    else if (types === CONTEXT_ANSWERS && message.message === "attachComplete") this.early = message;
  }

  /** Ends the procedure on this connection at its present or next wait for the device. */
  abort(): void {
    this.closing = true;
    this.stopWaiting()?.fail(RELEASED);
  }

  assertOpen(): void {
    if (this.closing) throw RELEASED;
  }

  release(cause: s1ap.Cause): void {
    if (this.releasedAt === undefined) this.onRelease?.();
    this.send({ ueContextReleaseCommand: { cause } });
    this.forget();
  }

  /** The cell no longer knows the connection, so nothing more is sent on it. */
  forget(): void {
    this.releasedAt ??= this.host.clock.now;
    this.abort();
  }

  private protect(message: OutgoingNas): Uint8Array {
    const header = this.securing ? SecurityHeader.integrityNewContext : SecurityHeader.ciphered;
    return this.security ? this.security.protect(message, header) : plainNas(message, this.host.wire.nas);
  }

  send(pdu: OutgoingS1ap): void {
    if (this.releasedAt === undefined) this.messages?.inc();
    this.sendUncounted(pdu);
  }

  /** For a handover's messages, which are no part of the cost of a service request. */
  sendUncounted(pdu: OutgoingS1ap): void {
    if (this.releasedAt !== undefined) return;
    pdu.enbUeS1apId = this.enbUeS1apId === NO_ENB_ID ? null : this.enbUeS1apId;
    pdu.mmeUeS1apId = this.mmeUeS1apId;
    this.enb.link.send(pdu);
  }

  private waitFor(types: IncomingType[], seconds: number): Pending<Incoming | undefined> {
    this.assertOpen();
    if (this.early && types.includes(this.early.message)) return resolved(this.early);
    const answer = new Pending<Incoming | undefined>();
    const timer = this.host.clock.timeout(seconds, () => this.stopWaiting()?.resolve(undefined));
    this.expected = { types, answer, timer };
    return answer;
  }

  private stopWaiting(): Pending<Incoming | undefined> | undefined {
    const { expected } = this;
    this.expected = undefined;
    expected?.timer.cancel();
    return expected?.answer;
  }
}
