// Where a device is, and how well it was heard there.
import { type nas, s1ap } from "#messages";
import { cellIdOf, globalEnbId } from "../../identities.ts";
import type { Elements } from "./pdu.ts";
import type { Site } from "./translation.ts";

type Area = nas.TrackingArea.$Properties | null | undefined;
type CellAndLevel = NonNullable<Elements["cellAndLevel"]>;

export function cgiOf({ plmn, enbId }: Site, area?: Area) {
  return { plmn, cellId: cellIdOf(enbId, area?.nbIot === true) };
}

export function readEnbId(coded: Elements["globalEnbId"]): { enbId: number; globalId: string } {
  const [kind, enbId = 0] = Object.entries(coded?.enbId ?? {})[0] ?? [];
  return { enbId, globalId: coded ? globalEnbId(coded.plmn, enbId, kind) : "" };
}

export function taiOf(site: Site, area: Area) {
  return area ? { plmn: area.plmn || site.plmn, tac: area.tac ?? 0 } : site;
}

export function writeCoverage(
  { plmn, cellId, level }: s1ap.PagingCoverage.$Properties,
  site: Site,
): CellAndLevel {
  return {
    cgi: plmn || cellId ? { plmn: plmn || site.plmn, cellId: cellId ?? 0 } : cgiOf(site),
    level: level ?? new Uint8Array(0),
  };
}

export function readCoverage(coded: CellAndLevel | undefined): s1ap.PagingCoverage | null {
  if (!coded) return null;
  return new s1ap.PagingCoverage({ plmn: coded.cgi.plmn, cellId: coded.cgi.cellId, level: coded.level });
}
