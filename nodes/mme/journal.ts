// The log of `epclab serve`: a line for each eNB, attach, reject and detach. It is handed no key.
import { nas } from "#messages";
import { causeName } from "../../proto/codec.ts";
import { formatIpv4 } from "../../proto/identities.ts";
import type { Host } from "../../runtime/host.ts";
import { Failure } from "../../runtime/procedure.ts";
import { NOT_AUTHENTIC, Rejection } from "./rejection.ts";
import type { UeContext } from "./ue-context.ts";

interface Named {
  readonly id: number;
  readonly name: string;
}

/** An eNB chooses its own name, which must not pass for a line of the log or steer a terminal. */
const printable = (text: string) => text.replace(/[^ -~]/g, "?");

const enbName = ({ id, name }: Named) => `eNB 0x${id.toString(16)}${name ? ` "${printable(name)}"` : ""}`;

const HINTS: Partial<Record<nas.EmmCause, string>> = {
  [nas.EmmCause.SERVICES_NOT_ALLOWED]: "it is not among the subscribers",
  [nas.EmmCause.IDENTITY_CANNOT_BE_DERIVED]: "it is not registered here, and will attach",
  [nas.EmmCause.SECURITY_CAPABILITIES_MISMATCH]: "it needs EIA2, and EEA2 or EEA0",
};

function describe(error: unknown): string {
  if (error === NOT_AUTHENTIC) return "authentication; its K, OPc or algorithm differs from the file's";
  if (!(error instanceof Rejection)) return error instanceof Failure ? error.reason : "an internal error";
  const { cause, esmCause } = error.message;
  const detail = esmCause
    ? `ESM cause ${esmCause}, ${causeName(nas.EsmCause, esmCause)}`
    : cause && HINTS[cause];
  return `cause ${cause}, ${error.reason}${detail ? `; ${detail}` : ""}`;
}

export class Journal {
  /** A run keeps none. */
  static of(host: Pick<Host, "settings" | "emit">): Journal | undefined {
    return host.settings.serving && new Journal((line) => host.emit({ kind: "journal", line }));
  }

  private constructor(private readonly write: (line: string) => void) {}

  enb(enb: Named, event: string): void {
    this.write(`${enbName(enb)} ${event}`);
  }

  attached(ue: UeContext, enb: Named, apn: string): void {
    const details = [
      formatIpv4(ue.address),
      apn && `APN ${apn}`,
      `EEA${ue.security.ciphering}`,
      { lte: "", "lte-m": "CE mode B", "nb-iot": "NB-IoT" }[ue.rat],
      ue.controlPlane && "Control Plane CIoT",
      ue.suspend && "User Plane CIoT",
      ue.activeTime !== undefined && `PSM with T3324 ${ue.activeTime} s and T3412 ${ue.periodicUpdate} s`,
      ue.edrx && `eDRX of ${ue.edrx.cycle} s with a window of ${ue.edrx.window} s`,
    ];
    this.write(`${ue.imsi} attached at ${enbName(enb)}: ${details.filter(Boolean).join(", ")}`);
  }

  /** `imsi` is only what the device has claimed, if it has. */
  failed(
    { imsi, enb }: { imsi: string | undefined; enb: Named },
    procedure: string,
    outcome: string,
    error: unknown,
  ) {
    this.write(`${imsi ?? "unknown"} ${procedure} ${outcome} at ${enbName(enb)}: ${describe(error)}`);
  }

  handedOver({ imsi }: UeContext, enb: Named): void {
    this.write(`${imsi} was handed over to ${enbName(enb)}`);
  }

  detached({ imsi }: UeContext, why: string): void {
    this.write(`${imsi} detached: ${why}`);
  }
}
