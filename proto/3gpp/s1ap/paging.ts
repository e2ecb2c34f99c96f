// Paging: TS 36.413 §9.1.6.
import { nas, s1ap } from "#messages";
import { given } from "../defaults.ts";
import { codeEdrx, edrxOf } from "../edrx.ts";
import { ITEM_IDS } from "./elements.ts";
import { readCoverage, writeCoverage } from "./location.ts";
import type { Elements } from "./pdu.ts";
import type { Translation } from "./translation.ts";

const PACKET_SWITCHED = 0;
const NO_BYTES = new Uint8Array(0);

/** NB-IoT's enumeration begins with hf2, which NAS codes as 2. */
const NB_IOT_FIRST_CODE = 2;

function writeEdrx(edrx: nas.Edrx.$Properties): Elements {
  const { cycle, window } = codeEdrx(edrx);
  return edrx.nbIot
    ? { nbIotPagingEdrx: { cycle: cycle - NB_IOT_FIRST_CODE, window } }
    : { pagingEdrx: { cycle, window } };
}

function readEdrx({ pagingEdrx, nbIotPagingEdrx: nbIot }: Elements): nas.Edrx | null {
  if (nbIot) return edrxOf({ cycle: nbIot.cycle + NB_IOT_FIRST_CODE, window: nbIot.window }, true);
  return pagingEdrx ? edrxOf(pagingEdrx) : null;
}

export const paging: Translation<"paging"> = {
  write: ({ sTmsi, edrx, tac, coverage, ...page }, site) => ({
    ueIdentityIndex: page.ueIdentityIndex ?? 0,
    pagingId: { sTmsi: { mmeCode: sTmsi?.mmeCode ?? 0, mTmsi: sTmsi?.mTmsi ?? 0 } },
    pagingDrx: page.drxCycle ? (`v${Math.round(100 * page.drxCycle)}` as "v32") : undefined,
    cnDomain: PACKET_SWITCHED,
    taiList: [
      { id: ITEM_IDS.tai, criticality: "ignore", value: { tai: tac ? { plmn: site.plmn, tac } : site } },
    ],
    capabilityForPaging: given(page.radioCapability),
    pagingAssistance: coverage ? { coverage: { cellAndLevel: writeCoverage(coverage, site) } } : undefined,
    extendedIndex: page.extendedIndex ?? undefined,
    nbIotIndex: page.nbIotIndex ?? undefined,
    ...(edrx && writeEdrx(edrx)),
  }),
  read(elements) {
    const { pagingId: { sTmsi } = {}, ueIdentityIndex = 0, taiList } = elements;
    return new s1ap.Paging({
      sTmsi: sTmsi ? new nas.Guti({ mmeCode: sTmsi.mmeCode, mTmsi: sTmsi.mTmsi }) : null,
      ueIdentityIndex,
      tac: taiList?.[0]?.value.tai.tac ?? 0,
      edrx: readEdrx(elements),
      drxCycle: Number(String(elements.pagingDrx).slice(1)) / 100 || 0,
      extendedIndex: elements.extendedIndex ?? null,
      nbIotIndex: elements.nbIotIndex ?? null,
      coverage: readCoverage(elements.pagingAssistance?.coverage?.cellAndLevel),
      radioCapability: elements.capabilityForPaging ?? NO_BYTES,
    });
  },
};
