// The procedures of a whole S1 interface: TS 36.413 §8.7.
import { s1ap } from "#messages";
import type { S1Link } from "../../../runtime/links/s1-link.ts";
import { EnbConnections } from "../enb-connections.ts";
import type { Mme } from "../mme.ts";
import { ServedEnb } from "../served-enb.ts";
import { dropConnection, dropConnections } from "./s1-release.ts";

const NOT_SERVED = { cause: s1ap.Cause.UNKNOWN_PLMN };

/** The codes of an eNB's tracking areas in this PLMN, if one of them is served. If not, the log says why. */
function servedAreas(
  mme: Mme,
  enb: { id: number; name: string; globalId: string },
  { tac, areas }: s1ap.S1SetupRequest,
) {
  const { wire, settings } = mme.host;
  const ranges = settings.serving?.areas;
  const ours =
    areas.length > 0 ? areas.filter(({ plmn }) => plmn === wire.plmn).map((area) => area.tac) : [tac];
  const served = ours.filter(
    (code) => ranges?.some(([first, last]) => code >= first && code <= last) ?? true,
  );
  if (ours.length === 0)
    mme.journal?.enbRefused(enb, "PLMN", `its PLMN is ${areas[0]?.plmn}, not ${wire.plmn}`);
  else if (served.length === 0) mme.journal?.enbRefused(enb, "TAC", `its TAC ${ours[0]} is not among --tac`);
  return served.length > 0 ? [...new Set(ours)] : [];
}

/** §8.7.3. Undefined if the eNB is refused. */
export function s1Setup(mme: Mme, link: S1Link, request: s1ap.S1SetupRequest): ServedEnb | undefined {
  const { clock, wire } = mme.host;
  const enb = new ServedEnb(
    link,
    new EnbConnections(clock, mme.enbs.connections, mme.peakConnections),
    request,
    wire.plmn,
  );
  const areas = servedAreas(mme, { id: enb.id, name: request.name, globalId: enb.globalId }, request);
  if (areas.length === 0) return void link.send({ s1SetupFailure: NOT_SERVED });
  enb.configure(request, areas);
  enb.since = clock.now;
  link.locate(enb.id, enb.tac);
  mme.enbs.add(enb);
  link.send({ s1SetupResponse: mme.identity });
  mme.overload.inform(enb);
  const described = (tac: number) => (enb.nbIotAreas.includes(tac) ? `${tac} (NB-IoT)` : tac);
  mme.journal?.enb(enb, `is up, with TAC ${areas.map(described).join(", ")}`);
  return enb;
}

/** §8.7.4. It names only what has changed. */
export function enbConfigurationUpdate(mme: Mme, enb: ServedEnb, update: s1ap.S1SetupRequest): void {
  const areas = update.areas.length > 0 ? servedAreas(mme, enb, update) : enb.areas;
  if (areas.length === 0) {
    enb.link.send({ enbConfigurationUpdateFailure: NOT_SERVED });
    return;
  }
  mme.enbs.remove(enb);
  enb.configure(update, areas);
  enb.link.locate(enb.id, enb.tac);
  mme.enbs.add(enb);
  enb.link.send({ enbConfigurationUpdateAcknowledge: {} });
}

/** §8.7.1.2.2: the eNB has lost some of its connections, or all. Their devices stay registered. */
export function reset(mme: Mme, enb: ServedEnb, { connections }: s1ap.Reset): void {
  if (connections.length === 0) {
    dropConnections(mme, enb);
    mme.journal?.enb(enb, "has been reset");
  }
  const named = connections.map((ids) => enb.connections.named(ids));
  // The Reset and its answer count once, however many connections they end.
  named.find((connection) => connection?.messages)?.messages?.inc(2);
  for (const connection of new Set(named)) dropConnection(mme, connection);
  enb.link.send({ resetAcknowledge: { connections } });
}

export function enbLost(mme: Mme, enb: ServedEnb): void {
  if (mme.enbs.remove(enb)) mme.journal?.enb(enb, "is gone");
  dropConnections(mme, enb);
}
