import { s1ap } from "#messages";
import { dispatch, type Handlers, mandatory } from "../../proto/codec.ts";
import { radioAllowance } from "../../proto/nas-timers.ts";
import type { StreamProtocol } from "../../proto/topology.ts";
import { type OutgoingS1ap, RELEASE_PATIENCE, S1Link, s1Carriage } from "../../runtime/links/s1-link.ts";
import type { Receiver } from "../../runtime/network.ts";
import { Pending, type Procedure } from "../../runtime/procedure.ts";
import { AccessFailure } from "../access-failure.ts";
import type { Transit } from "./air/air.ts";
import { AttachWindow } from "./attach-window.ts";
import type { CellPolicy } from "./cell-policy.ts";
import { admit, type Handovers } from "./handover.ts";
import type { ServedCell } from "./s1-setup.ts";
import { setUpRequest } from "./s1-setup.ts";
import type { EnbHost } from "./terminal.ts";
import type { S1Side, UeContext } from "./ue-context.ts";
import { UeContextTable } from "./ue-context-table.ts";

const RECONNECT_INTERVAL = 0.5;

/** What an association needs of its eNB. */
export interface EnbSide {
  readonly around: EnbHost;
  readonly number: number;
  readonly downUntil: number;
  readonly transit: Transit;
  readonly cells: readonly ServedCell[];
  readonly handovers: Handovers;
  page(paging: s1ap.Paging): void;
  associationChanged(): void;
}

/** An eNB's end of S1 towards one MME: TS 36.413. */
export class MmeAssociation implements S1Side {
  mmeCode = 0;
  relativeCapacity = 0;
  /** The latest Overload Start, until Overload Stop. */
  overload: s1ap.OverloadStart | undefined = undefined;
  isUp = false;
  forgetful = false;
  readonly connections: UeContextTable<UeContext>;
  readonly window = new AttachWindow();
  private readonly policies: readonly CellPolicy[];
  private link: S1Link | undefined;
  private wanted = true;
  /** Where messages are lost: the connections whose release has been asked for, and not ordered. */
  private readonly unreleased = new Set<number | null>();
  private readonly attempted = new Pending<void>();

  private readonly offer = (_: unknown, pdu: s1ap.Pdu) => this.connectionOf(pdu)?.offer(pdu);

  private readonly handlers: Handlers<s1ap.Pdu> = {
    s1SetupResponse: (configuration) => this.configure(configuration),
    s1SetupFailure: ({ description }) => {
      this.enb.around.findings.note("refused", description, this.tac);
      this.drop();
    },
    mmeConfigurationUpdate: (configuration) => {
      this.send({ mmeConfigurationUpdateAcknowledge: {} });
      this.configure(configuration);
    },
    downlinkNasTransport: ({ nasPdu }, pdu) => this.connectionOf(pdu)?.receiveNas(nasPdu),
    connectionEstablishmentIndication: (_, pdu) => this.connectionOf(pdu),
    initialContextSetupRequest: (request, pdu) => this.connectionOf(pdu)?.setUpBearer(request),
    ueContextReleaseCommand: ({ cause }, pdu) => {
      const connection = this.connections.named(pdu);
      const { mmeUeS1apId } = pdu;
      const enbUeS1apId = pdu.enbUeS1apId ?? connection?.id;
      this.unreleased.delete(enbUeS1apId ?? null);
      connection?.trace("down", "ueContextReleaseCommand");
      connection?.trace("up", "ueContextReleaseComplete");
      if (enbUeS1apId !== undefined)
        this.send({
          enbUeS1apId,
          mmeUeS1apId,
          ueContextReleaseComplete: { coverage: connection?.pagingCoverage },
        });
      connection?.release(cause);
    },
    errorIndication: ({ cause }, pdu) => this.connections.named(pdu)?.release(cause),
    ueContextSuspendResponse: this.offer,
    ueContextResumeResponse: this.offer,
    ueContextResumeFailure: this.offer,
    pathSwitchRequestAcknowledge: this.offer,
    pathSwitchRequestFailure: this.offer,
    handoverRequest: (request, pdu) => admit(this, this.enb.handovers, pdu, request),
    handoverCommand: this.offer,
    handoverPreparationFailure: this.offer,
    handoverCancelAcknowledge: this.offer,
    mmeStatusTransfer: this.offer,
    paging: (paging) => this.enb.page(paging),
    reset: ({ connections }) => {
      const whole = connections.length === 0;
      const named = whole ? this.connections.values() : connections.map((ids) => this.connections.named(ids));
      this.send({ resetAcknowledge: { connections } });
      // The MME may have seen some of them only after it sent the Reset, unless it has named them.
      for (const connection of named) whole ? connection?.abort() : connection?.close(s1ap.Cause.UNSPECIFIED);
    },
    attachRestriction: ({ window }) => this.window.restrictTo(mandatory(window, "window")),
    overloadStart: (overload) => {
      this.overload = overload;
    },
    overloadStop: () => {
      this.overload = undefined;
    },
  };

  constructor(
    private readonly enb: EnbSide,
    readonly name: string,
    private readonly protocol: StreamProtocol,
    private readonly address: string,
  ) {
    const slowest = Math.max(...enb.cells.map(({ rat }) => radioAllowance(rat)));
    this.connections = new UeContextTable(enb.around.host.clock, slowest);
    this.policies = enb.cells.flatMap(({ policies }) => policies);
  }

  /** Resolves after the first attempt, however it went. */
  connect(): Pending<void> {
    this.enb.around.host.spawn(this.stayConnected());
    return this.attempted;
  }

  send(pdu: OutgoingS1ap): void {
    this.link?.send(pdu);
    if (pdu.ueContextReleaseRequest && this.link?.isLossy) this.awaitRelease(this.link, pdu);
  }

  drop(): void {
    this.link?.close();
  }

  abandon(): void {
    this.wanted = false;
    this.drop();
  }

  private *stayConnected(): Procedure {
    const { enb } = this;
    const { host, findings } = enb.around;
    for (; this.wanted; yield* host.clock.sleep(host.clock.guard(RECONNECT_INTERVAL))) {
      if (host.clock.now < enb.downUntil) {
        this.attempted.resolve();
        continue;
      }
      const lost = new Pending<string | undefined>();
      const receiver: Receiver = {
        frame: (frame) => this.receive(host.wire.decodeS1ap(frame)),
        closed: (reason) => lost.resolve(reason),
      };
      this.link = new S1Link(
        host,
        host.network.connect(
          this.protocol,
          this.address,
          receiver,
          s1Carriage(host.settings),
          enb.transit.processor,
        ),
      );
      this.requestSetUp(this.link);
      const reason = yield* lost;
      findings.note(this.isUp ? "lost" : "unreachable", reason);
      this.link = undefined;
      this.overload = undefined;
      this.setUp(false);
      this.window.abandon(new AccessFailure("no-service", "cell"));
      for (const rrc of this.connections.values()) rrc.close(s1ap.Cause.UNSPECIFIED);
    }
  }

  private awaitRelease(link: S1Link, { enbUeS1apId = null, mmeUeS1apId = null }: OutgoingS1ap): void {
    this.unreleased.add(enbUeS1apId);
    this.enb.around.host.clock.timeout(RELEASE_PATIENCE, () => {
      if (!this.unreleased.delete(enbUeS1apId) || link !== this.link) return;
      link.send({ reset: { cause: s1ap.Cause.UNSPECIFIED, connections: [{ enbUeS1apId, mmeUeS1apId }] } });
      this.connections.named({ enbUeS1apId, mmeUeS1apId })?.close(s1ap.Cause.UNSPECIFIED);
    });
  }

  /** §8.7.3 */
  private requestSetUp(link: S1Link): void {
    const enbId = this.enb.number + 1;
    link.locate(enbId, this.tac);
    link.send({ s1SetupRequest: setUpRequest(enbId, this.enb.around.host.wire.plmn, this.enb.cells) });
  }

  private get tac(): number {
    return this.enb.cells[0]?.tac ?? 0;
  }

  private receive(pdu: s1ap.Pdu): void {
    const { link } = this;
    this.enb.around.findings.mmeHasSpoken();
    for (const { s1 } of this.policies) {
      // A reply is of no use to an MME that has restarted since.
      if (pdu.message)
        s1?.[pdu.message]?.(pdu.body as never, (reply) => link === this.link && this.send(reply));
    }
    dispatch(pdu, this.handlers);
  }

  private configure({ mmeCode, relativeCapacity, served }: s1ap.MmeConfiguration): void {
    const { host, findings } = this.enb.around;
    const ours = served.find(({ plmn }) => plmn === host.wire.plmn);
    if (served.length > 0 && !ours) findings.note("other-plmn", served.map(({ plmn }) => plmn).join(", "));
    this.mmeCode = ours?.mmeCode ?? mmeCode ?? this.mmeCode;
    this.relativeCapacity = relativeCapacity ?? this.relativeCapacity;
    this.setUp(true);
  }

  private setUp(isUp: boolean): void {
    this.isUp = isUp;
    this.enb.associationChanged();
    this.attempted.resolve();
  }

  private connectionOf(pdu: s1ap.Pdu): UeContext | undefined {
    const connection = this.connections.named(pdu);
    if (connection) return connection;
    const { enbUeS1apId, mmeUeS1apId } = pdu;
    const { RADIO_CONNECTION_WITH_UE_LOST: lost, UNKNOWN_PAIR_UE_S1AP_ID: unknown } = s1ap.Cause;
    if (this.connections.wasAbandoned(pdu))
      this.send({ enbUeS1apId, mmeUeS1apId, ueContextReleaseRequest: { cause: lost } });
    else if (this.forgetful) this.send({ enbUeS1apId, mmeUeS1apId, errorIndication: { cause: unknown } });
    return undefined;
  }
}
