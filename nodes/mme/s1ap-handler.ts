import { s1ap } from "#messages";
import { dispatch, type Handlers, MalformedMessage } from "../../proto/codec.ts";
import { S1Link } from "../../runtime/links/s1-link.ts";
import { CONNECTION_TIMES } from "../../runtime/metrics/iot-metrics.ts";
import type { Connection, Receiver } from "../../runtime/network.ts";
import type { Mme } from "./mme.ts";
import { conduct, handleInitialNas, handleUplinkNas } from "./nas-handler.ts";
import { cancelHandover, pathSwitch, s1Handover, targetAnswered } from "./procedures/handover.ts";
import { keepCapabilities, keepCoverage } from "./procedures/radio-information.ts";
import { enbConfigurationUpdate, enbLost, reset, s1Setup } from "./procedures/s1-management.ts";
import { dropConnection, newConnection, releaseS1 } from "./procedures/s1-release.ts";
import { resumeConnection, suspendConnection } from "./procedures/suspend-resume.ts";
import type { S1Connection } from "./s1-connection.ts";
import type { ServedEnb } from "./served-enb.ts";

const { Cause } = s1ap;

/** An Error Indication with one of these says that its sender has no such connection. */
const UNKNOWN_IDS = [
  Cause.UNKNOWN_PAIR_UE_S1AP_ID,
  Cause.UNKNOWN_MME_UE_S1AP_ID,
  Cause.UNKNOWN_ENB_UE_S1AP_ID,
];

function enbIdOf({ enbUeS1apId }: s1ap.Pdu): number {
  if (enbUeS1apId === null) throw new MalformedMessage("enbUeS1apId is missing");
  return enbUeS1apId;
}

/** The MME's end of one cell's S1 association: TS 36.413. */
export class S1apHandler implements Receiver {
  private readonly link: S1Link;
  private enb: ServedEnb | undefined;
  private handlers: Handlers<s1ap.Pdu> = {};

  constructor(
    private readonly mme: Mme,
    connection: Connection,
  ) {
    this.link = new S1Link(mme.host, connection);
  }

  frame(frame: Uint8Array): void {
    const pdu = this.decode(frame);
    if (pdu.s1SetupRequest) this.setUp(pdu.s1SetupRequest);
    else if (this.enb) {
      this.mme.profiles.show(pdu, this.enb);
      dispatch(pdu, this.handlers);
    } else if (!pdu.errorIndication) this.indicate(Cause.MESSAGE_NOT_COMPATIBLE_WITH_STATE, pdu);
  }

  closed(): void {
    if (this.enb) enbLost(this.mme, this.enb);
    this.enb = undefined;
  }

  /** §10.2 */
  private decode(frame: Uint8Array): s1ap.Pdu {
    try {
      return this.mme.host.wire.decodeS1ap(frame);
    } catch (error) {
      this.indicate(Cause.TRANSFER_SYNTAX_ERROR);
      throw error;
    }
  }

  private setUp(request: s1ap.S1SetupRequest): void {
    this.closed();
    this.enb = s1Setup(this.mme, this.link, request);
    if (this.enb) this.handlers = this.handlersFor(this.enb);
  }

  private handlersFor(enb: ServedEnb): Handlers<s1ap.Pdu> {
    const { mme } = this;
    const offer = (_: unknown, pdu: s1ap.Pdu) => this.connectionOf(enb, pdu)?.offer(pdu);
    return {
      initialUeMessage: (message, pdu) => this.open(enb, message, pdu),
      uplinkNasTransport: ({ nasPdu }, pdu) => {
        const connection = this.connectionOf(enb, pdu);
        if (connection) handleUplinkNas(mme, connection, nasPdu);
      },
      initialContextSetupResponse: offer,
      initialContextSetupFailure: offer,
      ueCapabilityInfoIndication: (info, pdu) => {
        const connection = this.connectionOf(enb, pdu);
        if (connection) keepCapabilities(connection, info);
      },
      ueContextReleaseRequest: ({ cause }, pdu) => {
        const connection = this.connectionOf(enb, pdu);
        if (connection) mme.host.spawn(releaseS1(mme, connection, cause));
      },
      ueContextReleaseComplete: ({ coverage }, pdu) => {
        const connection = enb.connections.named(pdu);
        if (connection) keepCoverage(connection, coverage);
        this.close(connection);
      },
      errorIndication: ({ cause }, pdu) => {
        const connection = enb.connections.named(pdu);
        connection?.messages?.inc();
        if (UNKNOWN_IDS.includes(cause)) dropConnection(mme, connection);
      },
      ueContextSuspendRequest: (request, pdu) => {
        const connection = this.connectionOf(enb, pdu);
        if (connection) mme.host.spawn(suspendConnection(mme, connection, request));
      },
      ueContextResumeRequest: (request, pdu) => this.reopen(enb, request, pdu),
      ...this.handoverHandlers(enb),
      reset: (message) => reset(mme, enb, message),
      enbConfigurationUpdate: (update) => enbConfigurationUpdate(mme, enb, update),
      // §10.3.4.1
      unknown: ({ mustBeReported }) => mustBeReported && this.indicate(Cause.ABSTRACT_SYNTAX_ERROR),
    };
  }

  private handoverHandlers(enb: ServedEnb): Handlers<s1ap.Pdu> {
    const { mme } = this;
    const named = (pdu: s1ap.Pdu) => enb.connections.named(pdu) ?? this.connectionOf(enb, pdu);
    return {
      pathSwitchRequest: (request, pdu) =>
        mme.host.spawn(
          pathSwitch(mme, enb, { enbUeS1apId: enbIdOf(pdu), mmeUeS1apId: pdu.mmeUeS1apId ?? 0 }, request),
        ),
      handoverRequired: (required, pdu) => {
        const source = named(pdu);
        if (source) mme.host.spawn(s1Handover(mme, source, required));
      },
      handoverRequestAcknowledge: (_, pdu) =>
        targetAnswered(mme, enb, pdu) || this.indicate(Cause.UNKNOWN_MME_UE_S1AP_ID, pdu),
      handoverFailure: (_, pdu) => targetAnswered(mme, enb, pdu),
      // It comes by another association than Handover Notify, which may overtake it.
      enbStatusTransfer: (mmeStatusTransfer, pdu) =>
        named(pdu)?.handover?.target?.sendUncounted({ mmeStatusTransfer }),
      handoverNotify: (_, pdu) => named(pdu)?.source?.offer(pdu),
      handoverCancel: (_, pdu) => {
        const source = named(pdu);
        if (source) cancelHandover(source, pdu);
      },
    };
  }

  private open(enb: ServedEnb, message: s1ap.InitialUeMessage, pdu: s1ap.Pdu): void {
    const { mme } = this;
    const { connections } = enb;
    const id = enbIdOf(pdu);
    const former = connections.get(id);
    const inUse = former && !former.closing;
    // §10.6: an id that is in use costs both connections.
    dropConnection(mme, former);
    if (inUse || !connections.hasRoom()) {
      this.indicate(inUse ? Cause.UNKNOWN_ENB_UE_S1AP_ID : Cause.CONTROL_PROCESSING_OVERLOAD, pdu);
      return;
    }
    const tac = enb.tacOf(message.area);
    const connection = newConnection(mme, enb, tac, enb.ratIn(tac, message.ceModeB), id);
    connection.cellId = message.cellId;
    connections.add(connection);
    handleInitialNas(mme, connection, message);
  }

  /** A resumed connection has the ids, the tunnel and the keys of the suspended one, and nothing else. */
  private reopen(enb: ServedEnb, request: s1ap.UeContextResumeRequest, pdu: s1ap.Pdu): void {
    const { mme } = this;
    const { enbUeS1apId, mmeUeS1apId } = pdu;
    const kept = enb.connections.named(pdu);
    const ue = kept?.ue;
    if (!kept || ue?.suspended !== kept) {
      this.link.send({
        enbUeS1apId,
        mmeUeS1apId,
        ueContextResumeFailure: { cause: Cause.UNKNOWN_PAIR_UE_S1AP_ID },
      });
      dropConnection(mme, kept);
      return;
    }
    const { enbTunnel, nextHops, keyCount, imsi, cellId } = kept;
    const connection = newConnection(mme, enb, kept.tac, kept.rat, kept.enbUeS1apId, kept.mmeUeS1apId);
    Object.assign(connection, { enbTunnel, nextHops, keyCount, imsi, cellId, sentAt: mme.host.clock.now });
    ue.suspended = undefined;
    enb.connections.delete(kept.enbUeS1apId);
    enb.connections.add(connection);
    mme.host.spawn(
      conduct(mme, connection, { name: "resume", procedure: resumeConnection(mme, connection, ue, request) }),
    );
  }

  private close(connection: S1Connection | undefined): void {
    const { metrics, processors, clock } = this.mme.host;
    connection?.messages?.inc();
    if (processors.own && connection?.openedFor === "service" && connection.ue?.profile)
      metrics.histogram(CONNECTION_TIMES).observe(clock.now - connection.sentAt);
    dropConnection(this.mme, connection);
  }

  /** §10.6: the cell is told of a pair of ids that names nothing. */
  private connectionOf(enb: ServedEnb, pdu: s1ap.Pdu): S1Connection | undefined {
    const connection = enb.connections.named(pdu);
    if (connection) connection.messages?.inc();
    else this.indicate(Cause.UNKNOWN_PAIR_UE_S1AP_ID, pdu);
    return connection;
  }

  private indicate(cause: s1ap.Cause, { enbUeS1apId, mmeUeS1apId }: s1ap.UeIds.$Properties = {}): void {
    this.link.send({ enbUeS1apId, mmeUeS1apId, errorIndication: { cause } });
  }
}
