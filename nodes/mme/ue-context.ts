import type { nas } from "#messages";
import { cellIdOf } from "../../proto/identities.ts";
import { NAS_TIMERS } from "../../proto/nas-timers.ts";
import type { Rat } from "../../proto/rat.ts";
import type { NasSecurity } from "../../proto/security/nas-security.ts";
import type { Timer } from "../../runtime/clock.ts";
import { AT_ONCE, Pending } from "../../runtime/procedure.ts";
import type { PagingAids, Ue } from "./policies/views.ts";
import type { Profile } from "./profiles.ts";
import type { S1Connection } from "./s1-connection.ts";

/** What the MME holds for one IMSI: TS 23.401 §5.7.2. A million of these must stay small. */
export class UeContext implements Ue {
  /** Known once the HSS has answered Update Location. */
  profile: Profile | undefined = undefined;
  externalGroup = 0;
  /** EMM-REGISTERED. Only the `UeTable` sets it, and counts it. */
  registered = false;
  removed = false;

  /** The PDN connection; `sgwTeid` is 0 while there is none. */
  sgwTeid = 0;
  /** Its SGW's place in the topology. */
  sgw = 0;
  /** In place of the SGW's session: the connection to the SCEF, which may be holding data for the device. */
  nonIp: { isOpen: boolean; isAwaited: boolean; moreFollow: boolean } | undefined = undefined;
  address = 0;
  qci = 0;
  controlPlane = false;
  /** User Plane CIoT has been agreed. */
  suspend = false;
  /** The device has the extended protocol configuration options. */
  extendedOptions = false;

  /** Set in ECM-CONNECTED. */
  connection: S1Connection | undefined = undefined;
  /** In ECM-IDLE: the connection whose context an eNB has kept. */
  suspended: S1Connection | undefined = undefined;
  holdsTunnel = false;
  tac = 0;
  /** Of its last connection. */
  enbId = 0;
  cellId = 0;
  rat: Rat = "lte";
  /** From the eNB, which is spared asking for it on each connection. */
  radioCapability: Uint8Array | undefined = undefined;
  pagingAids: PagingAids | undefined = undefined;

  /** T3324, if the device uses PSM, and T3412. */
  activeTime: number | undefined = undefined;
  periodicUpdate: number = NAS_TIMERS.T3412;
  edrx: nas.Edrx | undefined = undefined;
  drxCycle: number | undefined = undefined;
  updatedAt = 0;
  /** The T3346 that its last connection ended with, if any. */
  backoff = 0;
  /** Runs in ECM-IDLE, up to the implicit detach. */
  idleTimer: Timer | undefined = undefined;

  /** Packets wait for the device, in the SGW or in `heldDownlink`. */
  downlinkWaiting = false;
  heldDownlink: Uint8Array[] | undefined = undefined;
  stopPaging: (() => void) | undefined = undefined;
  /** The MTC-IWF wants to hear of the next update. */
  watched = false;

  /** The procedures that wait for the one that runs; undefined when none runs. */
  private waiting: Pending<void>[] | undefined = undefined;

  /** `id` is both the M-TMSI and the MME's TEID. */
  constructor(
    readonly id: number,
    readonly imsi: string,
    public security: NasSecurity,
  ) {}

  get bearer(): "user-plane" | "control-plane" | "suspend" {
    if (this.controlPlane) return "control-plane";
    return this.suspend ? "suspend" : "user-plane";
  }

  get hasSession(): boolean {
    return this.sgwTeid !== 0 || this.nonIp !== undefined;
  }

  learnCell({ enb, cellId, rat }: S1Connection): void {
    this.enbId = enb.id;
    this.cellId = cellId ?? cellIdOf(enb.id, rat === "nb-iot");
  }

  /** It has attached, changed its radio or said that its capabilities have changed. */
  learnRadio({ rat, capabilityForPaging }: S1Connection): void {
    this.rat = rat;
    this.radioCapability = undefined;
    this.pagingAids = capabilityForPaging && { radioCapability: capabilityForPaging };
  }

  forgetDownlink(): void {
    this.downlinkWaiting = false;
    this.heldDownlink = undefined;
  }

  /** Procedures take turns on a context, so none finds it half changed, and none is cut off in mid-request. */
  lock(): Pending<void> {
    if (!this.waiting) {
      this.waiting = [];
      return AT_ONCE;
    }
    const turn = new Pending<void>();
    this.waiting.push(turn);
    return turn;
  }

  unlock(): void {
    const next = this.waiting?.shift();
    if (next) next.resolve();
    else this.waiting = undefined;
  }
}
