// The MME's tables as a lab sees them.
import { formatIpv4 } from "../../proto/identities.ts";
import type { DeviceStatus, EnbStatus } from "../../proto/lab.ts";
import { printable } from "./journal.ts";
import type { Mme } from "./mme.ts";
import { isAsleep } from "./procedures/reachability.ts";
import type { UeContext } from "./ue-context.ts";

export function listDevices(mme: Mme, most: number): { devices: DeviceStatus[]; total: number } {
  const seen = mme.ues.all().flatMap((ue) => (ue.registered ? { ue, ...mme.journal?.lastSighting(ue) } : []));
  const latest =
    seen.length > most ? seen.sort((a, b) => (b.time ?? 0) - (a.time ?? 0)).slice(0, most) : seen;
  const start = mme.host.clock.timeline.unixStart();
  const devices = latest.map(({ ue, enb, time = ue.updatedAt }) => ({
    imsi: ue.imsi,
    address: ue.address ? formatIpv4(ue.address) : null,
    state: stateOf(mme, ue),
    enb: enb?.id ?? 0,
    enbName: printable(enb?.name ?? ""),
    rat: ue.rat,
    lastSeen: start + time,
    tac: ue.tac,
    bearer: ue.bearer,
    activeTime: ue.activeTime ?? null,
    periodicUpdate: ue.periodicUpdate,
    edrx: ue.edrx ? { cycle: ue.edrx.cycle, window: ue.edrx.window } : null,
  }));
  return { devices: devices.sort((a, b) => Number(a.imsi) - Number(b.imsi)), total: seen.length };
}

function stateOf(mme: Mme, ue: UeContext): DeviceStatus["state"] {
  if (ue.connection) return "connected";
  return isAsleep(mme, ue) ? "asleep" : "idle";
}

export function listEnbs({ enbs, host }: Mme): EnbStatus[] {
  return [...enbs.all()].map(({ id, globalId, name, areas, nbIotAreas, connections, since }) => ({
    id,
    globalId,
    name: printable(name),
    tacs: [...areas],
    nbIotTacs: [...nbIotAreas],
    connections: connections.active,
    since: host.clock.timeline.unixStart() + since,
  }));
}
