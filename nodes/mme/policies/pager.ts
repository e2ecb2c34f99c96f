import type { nas, s1ap } from "#messages";
import { ueIdentityIndex } from "../../../proto/identities.ts";
import { NAS_TIMERS, pagingPatience } from "../../../proto/nas-timers.ts";
import type { Rat } from "../../../proto/rat.ts";
import type { Environment } from "../../../runtime/mechanism-parts.ts";
import { pagingCycleOf, pagingTime } from "./edrx.ts";
import type { Enb, Enbs, Ue } from "./views.ts";

/** On top of a cell's own time to get a page answered: for the way there and back. */
const ANSWER_MARGIN = 0.4;

/** The seam for how a device is paged. */
export interface Pager {
  /** Under eDRX, the devices that it pages share the window that this gives. */
  readonly windowId?: number;
  /** The device is attaching in that cell. May give more to tell it in the Attach Accept. */
  enrol?(ue: Ue, enb: Enb): nas.AttachAccept.$Properties | undefined;
  /**
   * Pages once, and calls `onSilence` (never from inside this call) when an answer is overdue.
   * Returns what to call if the device answers or its context goes first.
   * Under eDRX, a page that was `tooLate` for the device's window is made again in the next, and is no repeat.
   */
  page(ue: Ue, onSilence: (tooLate?: boolean) => void): () => void;
}

function pagingOf(
  { id, imsi, tac, rat, edrx, drxCycle, pagingAids }: Ue,
  mmeCode: number,
): s1ap.Paging.$Properties {
  // A device of category M1 without CE mode B shows only in what an eNB has given for paging it.
  const onMpdcch = rat === "lte-m" || (rat === "lte" && pagingAids !== undefined);
  return {
    sTmsi: { mmeCode, mTmsi: id },
    tac,
    ueIdentityIndex: ueIdentityIndex(imsi),
    extendedIndex: onMpdcch ? ueIdentityIndex(imsi, "lte-m") : undefined,
    nbIotIndex: rat === "nb-iot" ? ueIdentityIndex(imsi, rat) : undefined,
    edrx,
    drxCycle,
    coverage: pagingAids?.coverage,
    radioCapability: pagingAids?.radioCapability,
  };
}

function patienceWith(enb: Enb, rat: Rat): number {
  if (rat === "lte") return (enb.channels?.answerTime ?? 0) + ANSWER_MARGIN;
  return pagingPatience(rat, pagingCycleOf(enb, rat));
}

/** The standard's way: by S-TMSI, in every cell of the tracking area. */
export class IndividualPager implements Pager {
  constructor(
    private readonly host: Environment,
    private readonly enbs: Enbs,
    private readonly mmeCode: number,
  ) {}

  page(ue: Ue, onSilence: (tooLate?: boolean) => void): () => void {
    const { enbs, mmeCode, host } = this;
    const { now } = host.clock;
    const time = pagingTime(ue, enbs, now);
    // Another pager has held it past the window's end.
    if (time && now < time.from) {
      const deferral = host.clock.at(now, () => onSilence(true));
      return () => deferral.cancel();
    }
    const pdu = { paging: pagingOf(ue, mmeCode) };
    host.trace(ue.imsi, host.name, "cell", "S1-MME", "paging");
    let patience: number = NAS_TIMERS.T3413;
    for (const enb of enbs.inArea(ue.tac)) {
      enb.link.send(pdu);
      patience = Math.max(patience, patienceWith(enb, ue.rat));
    }
    const t3413 = host.clock.after(host.clock.guard(patience + (time?.headStart ?? 0)), () =>
      onSilence(time && now > time.surelyUntil),
    );
    return () => t3413.cancel();
  }
}
