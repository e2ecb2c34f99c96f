// What happens to a report, an attempt and a device. Each is written once, and the figures are folds of them.

import type { nas } from "#messages";
import { NAS_TIMERS } from "../../proto/nas-timers.ts";
import type { CoverageClass } from "../../scenario/energy-schema.ts";
import type { Usage } from "../energy/usage.ts";

export const PROCEDURE_NAMES = ["attach", "service", "update", "detach", "resume", "handover"] as const;
export type ProcedureName = (typeof PROCEDURE_NAMES)[number];

/** A resume that ends in one of these is followed at once by a service request. */
const FALLBACKS: readonly string[] = ["other-cell", "no-context", "refused"];

export const fellBack = ({ procedure, outcome, refusedBy }: Attempt) =>
  procedure === "resume" && !refusedBy && FALLBACKS.includes(outcome);

/** T3324, T3412, and the two CIoT optimisations. */
export const FEATURES = ["psm", "periodicUpdate", "controlPlane", "suspend"] as const;
export const isTimer = (feature: Feature) => feature === "psm" || feature === "periodicUpdate";
export type Feature = (typeof FEATURES)[number];

/** Timers in seconds, and 1 for an optimisation. */
export type Terms = Record<Feature, number | undefined>;

/** The core with a reject, the cell with an RRC Connection Reject, or the barring that the cell broadcasts. */
export type Refuser = "core" | "cell" | "barring";

/** Devices go by their indexes in their fleet. */
export interface ReportRecord {
  readonly device: number;
  readonly due: number;
  /** When it last left the device. */
  readonly sent: number | undefined;
  /** When it arrived, was given up, or went out of sight. */
  readonly ended: number;
  /** `delivered`, `sent` where no server could see it arrive, or the cause of its failure. */
  readonly outcome: string;
  readonly bytes: number;
  readonly requested: boolean;
}

/** One exchange of a fleet's `app`, from when its first datagram was handed to the modem. */
export interface ExchangeRecord {
  readonly device: number;
  readonly start: number;
  readonly end: number;
  /** `answered`, `sent` where no reply is expected, or the cause of its failure. */
  readonly outcome: string;
  readonly retransmissions: number;
  /** Of its datagram, without IP and UDP. */
  readonly bytes: number;
}

/** An acknowledgement is CoAP's empty one, or its reset. What is `late` belongs to an exchange that is over. */
export type DatagramKind = "answer" | "acknowledgement" | "unasked" | "late" | "duplicate" | "malformed";

/** A datagram that reached a device's `app`, or an application's packet that reached a device without IP. */
export interface DatagramRecord {
  readonly device: number;
  /** When epclab's NAT let it in. */
  readonly passed: number | undefined;
  readonly received: number;
  readonly kind: DatagramKind;
  readonly bytes: number;
}

/** A time in which a device should have been attached, and was not. */
export interface AbsenceRecord {
  readonly device: number;
  /** It had no power, or else began to attach. */
  readonly cause: "blackout" | "attach";
  readonly start: number;
  /** When it attached, switched off or left; if `isOpen`, when the run ended. */
  readonly end: number;
  readonly isOpen: boolean;
}

/** One attempt at a procedure, as the device saw it. The device fills it in as it goes. */
export class Attempt {
  end = 0;
  /** `accepted`, or the cause of its failure. */
  outcome = "accepted";
  refusedBy: Refuser | undefined = undefined;
  preambles = 0;
  /** On NB-IoT and LTE-M: the class whose preambles it used last. */
  level: CoverageClass | undefined = undefined;
  /** Why each of its accesses ended in the cell, or was held back there. */
  accessFailures: string[] | undefined = undefined;
  /** Its packet went in the third message of random access, or would have if it had fitted. */
  earlyData: "used" | "too-large" | undefined = undefined;
  asked: Terms | undefined = undefined;
  granted: Terms | undefined = undefined;

  constructor(
    readonly device: number,
    /** From 0. */
    readonly cell: number,
    readonly procedure: ProcedureName,
    readonly purpose: "attach" | "update" | "detach" | "data" | "page" | "final" | "handover",
    readonly start: number,
  ) {}

  noteAccessFailure(cause: string): void {
    this.accessFailures = [...(this.accessFailures ?? []), cause];
  }

  noteTerms(request: Negotiated, accept: Negotiated): void {
    const asked = termsOf(request);
    // A device that names the usual T3412 asks for nothing.
    if (asked.periodicUpdate === NAS_TIMERS.T3412) asked.periodicUpdate = undefined;
    this.asked = asked;
    this.granted = termsOf(accept);
  }
}

interface Negotiated {
  powerSaving?: nas.PowerSaving.$Properties | null | undefined;
  controlPlane: boolean;
  suspend: boolean | undefined;
}

function termsOf({ powerSaving, controlPlane, suspend }: Negotiated): Terms {
  return {
    psm: powerSaving?.activeTime ?? undefined,
    periodicUpdate: powerSaving?.periodicUpdate || undefined,
    controlPlane: controlPlane ? 1 : undefined,
    suspend: suspend ? 1 : undefined,
  };
}

/** A device as the run leaves it. Its counts of reports are folds of their own records. */
export interface DeviceRecord {
  readonly device: number;
  readonly imsi: string;
  readonly cell: number;
  readonly coverage: CoverageClass;
  readonly networkDetaches: number;
  /** Undefined for one that was never switched on. */
  readonly usage: Usage | undefined;
}

/** Takes a fleet's records. */
export interface RecordReader {
  report?(record: ReportRecord): void;
  attempt?(record: Attempt): void;
  exchange?(record: ExchangeRecord): void;
  datagram?(record: DatagramRecord): void;
  absence?(record: AbsenceRecord): void;
  device?(record: DeviceRecord, life: Life): void;
}

/** What a device's reports and attempts came to. */
export interface Life {
  attached: number | undefined;
  due: number;
  delivered: number;
}
