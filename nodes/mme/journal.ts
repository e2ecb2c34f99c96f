// What `epclab serve` keeps of its eNBs and devices, and its log: a line for each eNB, attach, reject and detach. It is handed no key.
import { nas } from "#messages";
import { causeName } from "../../proto/codec.ts";
import { formatIpv4 } from "../../proto/identities.ts";
import type { Refusal } from "../../proto/lab.ts";
import type { Host } from "../../runtime/host.ts";
import { Failure } from "../../runtime/procedure.ts";
import { NOT_AUTHENTIC, Rejection } from "./rejection.ts";
import type { UeContext } from "./ue-context.ts";

interface Named {
  readonly id: number;
  readonly globalId?: string;
  readonly name: string;
}

/** An eNB chooses its own name, which must not pass for a line of the log or steer a terminal. */
export const printable = (text: string) => text.replace(/[^ -~]/g, "?");

const enbName = ({ id, name, globalId }: Named) =>
  `${globalId?.includes("home") ? "home " : ""}eNB 0x${id.toString(16)}${name ? ` "${printable(name)}"` : ""}`;

const HINTS: Partial<Record<nas.EmmCause, string>> = {
  [nas.EmmCause.SERVICES_NOT_ALLOWED]: "it is not among the subscribers",
  [nas.EmmCause.IDENTITY_CANNOT_BE_DERIVED]: "it is not registered here, and will attach",
  [nas.EmmCause.NETWORK_FAILURE]: "the HSS or a gateway is down, or does not answer",
  [nas.EmmCause.SECURITY_CAPABILITIES_MISMATCH]: "it needs EIA2, and EEA2 or EEA0",
};

const ESM_HINTS: Partial<Record<nas.EsmCause, string>> = {
  [nas.EsmCause.OPERATOR_DETERMINED_BARRING]: "the subscribers' file bars it",
  [nas.EsmCause.INSUFFICIENT_RESOURCES]: "the pool has no address left, or another device has its fixed one",
  [nas.EsmCause.ONLY_IPV4_ALLOWED]: "it must ask for IPv4, or for no IP with Control Plane CIoT",
};

function describe(error: unknown): string {
  if (error === NOT_AUTHENTIC) return "authentication; its K, OPc or algorithm differs from the file's";
  if (!(error instanceof Rejection)) return error instanceof Failure ? error.reason : "an internal error";
  const { cause, esmCause } = error.message;
  const details = esmCause
    ? [`ESM cause ${esmCause}, ${causeName(nas.EsmCause, esmCause)}`, ESM_HINTS[esmCause]]
    : [cause && HINTS[cause]];
  return [`cause ${cause}, ${error.reason}`, ...details].filter(Boolean).join("; ");
}

/** Undefined where nothing was refused. */
function likelyCause(error: unknown, imsi: string | undefined, plmn: string): string | undefined {
  if (error === NOT_AUTHENTIC) return "Wrong key: its K, OPc or algorithm differs from the file's";
  if (error instanceof Failure && error.reason === "security-mode-rejected")
    return `Wrong PLMN or algorithms: it refuses the keys, as a device does that has chosen another network than ${plmn}`;
  if (!(error instanceof Rejection)) return undefined;
  if (error.message.cause !== nas.EmmCause.SERVICES_NOT_ALLOWED) return describe(error).replace(/^c/, "C");
  return `Unknown IMSI: it is not among the subscribers${imsi?.startsWith(plmn) ? "" : `, and is of another PLMN than ${plmn}`}`;
}

export class Journal {
  private readonly sightings = new WeakMap<UeContext, { enb: Named; time: number }>();

  /** A run keeps none. */
  static of(host: Journal["host"]): Journal | undefined {
    return host.settings.serving && new Journal(host);
  }

  private constructor(private readonly host: Pick<Host, "settings" | "emit" | "clock">) {}

  enb(enb: Named, event: string): void {
    this.write(`${enbName(enb)} ${event}`);
  }

  enbRefused(enb: Named, what: "PLMN" | "TAC", why: string): void {
    this.write(`${enbName(enb)} refused: ${why}`, {
      who: enbName(enb),
      what: "S1 Setup",
      why: `Wrong ${what}: ${why}`,
    });
  }

  /** Its connection through that eNB is ending. */
  saw(ue: UeContext, { id, name }: Named): void {
    this.sightings.set(ue, { enb: { id, name }, time: this.host.clock.now });
  }

  lastSighting(ue: UeContext): { enb: Named; time: number } | undefined {
    return ue.connection ? { enb: ue.connection.enb, time: this.host.clock.now } : this.sightings.get(ue);
  }

  attached(ue: UeContext, enb: Named, apn: string): void {
    const details = [
      ue.nonIp ? "non-IP" : formatIpv4(ue.address),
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
    const why = likelyCause(error, imsi, this.host.settings.plmn);
    this.write(
      `${imsi ?? "unknown"} ${procedure} ${outcome} at ${enbName(enb)}: ${describe(error)}`,
      why ? { who: imsi ?? "an unknown device", what: `${procedure} at ${enbName(enb)}`, why } : undefined,
    );
  }

  handedOver({ imsi }: UeContext, enb: Named): void {
    this.write(`${imsi} was handed over to ${enbName(enb)}`);
  }

  detached({ imsi }: UeContext, why: string): void {
    this.write(`${imsi} detached: ${why}`);
  }

  private write(line: string, refusal?: Refusal): void {
    this.host.emit({ kind: "journal", line, refusal });
  }
}
