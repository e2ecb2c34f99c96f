import { nas } from "#messages";
import type { OutgoingNas, SecurityHeader } from "../../../proto/security/nas-pdu.ts";
import type { Host } from "../../../runtime/host.ts";
import type { Procedure } from "../../../runtime/procedure.ts";
import { AccessFailure } from "../../access-failure.ts";
import type { Attempt, ProcedureName, Refuser } from "../../records/records.ts";
import type { HomeFleet } from "../home-fleet.ts";
import type { Application, Outgoing } from "../modem.ts";
import type { Cell, Establishment, Rrc } from "../rrc.ts";
import type { AccessPolicy } from "./access-policy.ts";
import type { Identity } from "./identity.ts";

/** A device's NAS on one connection. */
export interface Signalling {
  /** Sends a request, and `repeats` times again when the timer runs out. Gives the accept, or throws AccessFailure. */
  request(message: OutgoingNas, timer: number, repeats?: number): Procedure<nas.Message>;
  /** Resumes a suspended connection, in place of a Service Request. It ends as `request` does. */
  resume(packet: Uint8Array | undefined, timer: number): Procedure<nas.Message>;
  send(message: OutgoingNas, header?: SecurityHeader): void;
  /** For an answer that may be needed before security is on. */
  reply(message: OutgoingNas): void;
}

/** A normal release accepts a Control Plane Service Request (TS 24.301 §5.6.1.4.2), and stands for its answer. */
export const RELEASED_NORMALLY = new nas.Message();
export const NOT_ACCEPTED = new AccessFailure("released", "silence");

/** What the device's procedures work with. None of these parts knows of a procedure, or of the whole. */
export interface Emm {
  readonly host: Host;
  readonly fleet: HomeFleet;
  /** Within its fleet, and in the scenario. */
  readonly index: number;
  readonly number: number;
  readonly identity: Identity;
  readonly access: AccessPolicy;
  readonly rrc: Rrc;
  readonly signalling: Signalling;
  readonly application: Application;
  readonly outbox: readonly Outgoing[];
  readonly isOn: boolean;
  readonly leaving: boolean;
  /** It is to detach and switch off, and will come back. */
  readonly poweringDown: boolean;
  readonly stalled: boolean;
  readonly attempt: Attempt | undefined;
  /** T3324 and T3412 as the network granted them. */
  granted: nas.PowerSaving | null;
  /** The connection is up for user data, and not about to be released. */
  carriesData: boolean;
  updateDue: boolean;

  /** On the user plane: it is done as soon as its application has the reply. */
  releasesAfterReply: boolean;
  /** The cell that it is to change to, as soon as it can. */
  movingTo: Cell | undefined;

  connect(establishment: Establishment, earlyBytes?: number): Procedure;
  /** Camps on that cell, or has been handed over to it. */
  enter(cell: Cell): void;
  beginAttempt(procedure: ProcedureName, purpose: Attempt["purpose"]): void;
  endAttempt(outcome: string, refusedBy?: Refuser): void;
  /** The network has given it another GUTI, or taken its GUTI away. */
  useGuti(guti: nas.Guti | undefined, accept?: nas.AttachAccept): void;
  /** From now until it sleeps, the device would answer for its IMSI. An attach that is refused never gets here. */
  useImsi(): void;
  /** The network has data for it, and has kept the connection of an attach or an update open for that. */
  keptConnected(): void;
  receivePacket(packet: Uint8Array): void;
  /** It has done all that it had to before leaving or switching off. */
  depart(): void;
  /** A job has ended. */
  cameToPause(): void;
  trace(message: string): void;
}
