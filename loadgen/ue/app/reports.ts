import { application, sgi } from "#messages";
import { decode, encode } from "../../../proto/codec.ts";
import { FIRST_TRIGGER_ID } from "../../../proto/provisioning.ts";
import type { Host } from "../../../runtime/host.ts";
import type { Procedure } from "../../../runtime/procedure.ts";
import { Pending } from "../../../runtime/procedure.ts";
import type { Report, Reporter } from "../../records/ledger.ts";
import type { HomeFleet } from "../home-fleet.ts";
import type { Application, Modem, Outgoing } from "../modem.ts";
import { CONTROL_BYTES } from "../modem.ts";

export const MAX_OUTBOX = 256;
const REGISTRATION_TIMEOUT = { lte: 2, "lte-m": 20, "nb-iot": 20 };
const REGISTRATION_ATTEMPTS = 8;
/** Lists are replaced and never changed, so that all idle devices can share this one. */
const NONE: readonly never[] = [];

/** The device that the application runs on. */
export interface Platform extends Reporter {
  readonly host: Pick<Host, "clock" | "random" | "network" | "emit" | "settings">;
  readonly fleet: HomeFleet;
  /** In the scenario. */
  readonly number: number;
  readonly modem: Modem;
  /** Why it takes no reports now, if it does not. */
  readonly unableCause: string | undefined;
  registered(accept: application.RegistrationAccept): void;
}

const isAnnouncement = ({ expectsReply }: Outgoing) => expectsReply === true;

/** Our own application: it registers with the MTC server, reports, and answers requests. */
export class Reports implements Application {
  /** The server has asked for these, and the device has not heard of it. */
  requested: readonly Report[] = NONE;
  private attempts = 0;
  private confirmation: Pending<void> | undefined = undefined;

  constructor(protected readonly ue: Platform) {}

  get outbox(): readonly Outgoing[] {
    return this.ue.modem.outbox;
  }

  get hasReports(): boolean {
    return this.requested.length > 0 || this.outbox.some(({ report }) => report);
  }

  queue(report: Report, data = this.ue.fleet.payload, requestedFrom?: number): void {
    const { fleet, number, modem, unableCause } = this.ue;
    const { id, dueAt } = report;
    const { airtime, deadline } = fleet.blueprint;
    if (unableCause || modem.outbox.length >= MAX_OUTBOX) {
      fleet.ledger.fail(report, unableCause ?? "outbox-full");
      return;
    }
    const payload = encode(application.Message, {
      report: { id, device: number, dueAt, data, requestedFrom },
    });
    modem.send({
      payload,
      server: sgi.Server.MTC_SERVER,
      bytes: data.length,
      isBare: fleet.profile.nonIp,
      airtime,
      report,
      deadline: dueAt + deadline,
    });
  }

  /** The server must know its address before it can ask for anything. */
  attached(): void {
    const { fleet, number, modem } = this.ue;
    if (fleet.blueprint.registers && !modem.leaving)
      this.announce({ registration: { device: number, imsi: modem.imsi, admittedAt: modem.challengedAt } });
  }

  deregister(): void {
    this.announce({ deregistration: { device: this.ue.number } });
  }

  onAir({ report }: Outgoing): void {
    if (report) this.ue.fleet.ledger.onAir(report);
  }

  /** A packet that is to be confirmed stays in the outbox until it is, or has been tried often enough. */
  *sent(packet: Outgoing): Procedure {
    const { host, fleet, modem } = this.ue;
    if (packet.report) fleet.ledger.sent(packet.report);
    if (packet.expectsReply && modem.outbox.includes(packet)) {
      const confirmation = new Pending<void>();
      this.confirmation = confirmation;
      const patience = host.clock.guard(REGISTRATION_TIMEOUT[fleet.profile.rat]);
      const timeout = host.clock.after(patience, () => confirmation.resolve());
      yield* confirmation;
      timeout.cancel();
      if (!modem.outbox.includes(packet) || ++this.attempts < REGISTRATION_ATTEMPTS) return;
      if (!modem.leaving) modem.reattach();
    }
    modem.withdraw((other) => other === packet);
  }

  receive(payload: Uint8Array): void {
    const { reportRequest, registrationAccept } = decode(application.Message, payload);
    if (registrationAccept?.device === this.ue.number) this.confirm(registrationAccept);
    if (reportRequest) this.answer(reportRequest);
  }

  /** Without an `app`, this is an application's non-IP data. */
  receiveIp({ length: bytes }: Uint8Array): void {
    const { fleet, index, host } = this.ue;
    fleet.books.datagram({
      device: index,
      passed: undefined,
      received: host.clock.now,
      kind: "unasked",
      bytes,
    });
  }

  /** The MTC server has a datagram of the fleet's `app` that expects no reply. */
  arrived(_identification: number, _time: number): void {}

  failReports(cause: string, time = Number.POSITIVE_INFINITY): void {
    const { modem, fleet } = this.ue;
    const overtaken = ({ report, deadline = 0 }: Outgoing) => report !== undefined && deadline <= time;
    if (!modem.outbox.some(overtaken)) return;
    const failed = modem.outbox.filter(overtaken);
    modem.withdraw(overtaken);
    for (const { report } of failed) if (report) fleet.ledger.fail(report, cause);
  }

  pageFailed(cause: string): void {
    this.ue.fleet.ledger.requestsHindered(this.ue, cause);
  }

  private control(message: application.Message.$Properties, server = sgi.Server.MTC_SERVER): Outgoing {
    const payload = encode(application.Message, message);
    return { payload, server, bytes: CONTROL_BYTES, airtime: 0, isBare: this.ue.fleet.profile.nonIp };
  }

  private announce(message: application.Message.$Properties): void {
    this.attempts = 0;
    this.ue.modem.withdraw(isAnnouncement);
    this.ue.modem.send({ ...this.control(message), expectsReply: true });
  }

  private confirm(accept: application.RegistrationAccept): void {
    this.ue.modem.withdraw(isAnnouncement);
    this.ue.registered(accept);
    this.confirmation?.resolve();
  }

  /** It answers whatever reaches it, as a real device would: only PSM keeps it from another's request. */
  private answer({ id, device: addressee, dueAt }: application.ReportRequest): void {
    const { ue } = this;
    const { ledger, payload } = ue.fleet;
    if (id >= FIRST_TRIGGER_ID)
      ue.modem.send(this.control({ triggerReceipt: { referenceNumber: id } }, sgi.Server.MTC_IWF));
    const report = addressee === ue.number ? ledger.requestHeard(ue, id, dueAt) : ledger.stray(ue, id, dueAt);
    if (report)
      this.queue(
        report,
        report.bytes < payload.length ? payload.subarray(0, report.bytes) : payload,
        addressee,
      );
  }
}
