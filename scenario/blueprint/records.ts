// A blueprint in the terms of the core: run settings, and what the HSS and the MTC server are provisioned with.

import type { NatSettings, StandIn } from "../../proto/applications.ts";
import type { CoreSettings } from "../../proto/control.ts";
import { LINKS, type LinkFault } from "../../proto/faults.ts";
import { parseCidr, parseIpv4 } from "../../proto/identities.ts";
import { NAS_TIMERS, radioAllowance } from "../../proto/nas-timers.ts";
import { longestWindowWait } from "../../proto/paging-windows.ts";
import type { FleetRecord, ProfileRecord, SubscriberRecord } from "../../proto/provisioning.ts";
import { AMF_SEPARATION_BIT } from "../../proto/security/eps-aka.ts";
import { expectsReply } from "../app-schema.ts";
import { faultsOf, nodeNamed } from "../fault-schema.ts";
import { reportsOfEach } from "./applications.ts";
import { credentialsOf, imsiOf } from "./devices.ts";
import type { Blueprint, FleetBlueprint } from "./types.ts";

const BEST_EFFORT_QCI = 9;
/** Beyond one sleep of the device. */
const TRIGGER_VALIDITY_MARGIN = 60;
/** Under eDRX a trigger lasts for a page and two repeats. */
const TRIGGER_WINDOWS = 3;

/** Without the delay that the simulator has by default. */
export function linkSettings({ scenario: { links, faults } }: Blueprint) {
  const own = faultsOf(faults, "link").map(
    ({ at, until, link, loss, delay }): LinkFault => ({
      at,
      until,
      interfaces: LINKS[link] ?? [],
      loss,
      delay,
    }),
  );
  return { ...links, faults: own };
}

export function coreSettings({ scenario: { core, faults }, fleets }: Blueprint): CoreSettings {
  const { maxTunnels, pagingRetries, mme } = core;
  const rows = fleets.flatMap((fleet) => fleet.subscriberRows ?? []);
  return {
    maxTunnels,
    pagingRetries,
    bufferWhileAsleep: core.bufferWhileAsleep ?? false,
    addressPool: parseCidr(core.addressPool) ?? { first: 1, last: 0 },
    staticAddresses: rows.flatMap(({ staticAddress }) => parseIpv4(staticAddress ?? "") ?? []),
    staticImsis: rows.flatMap(({ imsi, staticAddress }) =>
      parseIpv4(staticAddress ?? "") === undefined ? [] : imsi,
    ),
    serviceTime: mme.serviceTime,
    maxAttaches: mme.maxAttaches,
    overload: mme.overload,
    batching: mme.batching,
    processing: core.processing ?? {},
    slowdowns: faultsOf(faults, "slow").map(({ at, until, slow, by }) => ({
      at,
      until,
      node: nodeNamed(slow),
      by,
    })),
    ciphering: mme.ciphering,
    acceptCombined: mme.acceptCombined,
    nat: natSettings(fleets, core.nat.timeout),
  };
}

function natSettings(fleets: readonly FleetBlueprint[], timeout: number): NatSettings | undefined {
  if (!fleets.some(({ appPlan }) => appPlan)) return undefined;
  return {
    timeout,
    servers: fleets.flatMap(({ appPlan }) => (appPlan?.isForeign && appPlan.server) || []),
    tunDevices: fleets.flatMap((fleet) => (fleet.config.app?.kind === "tun" ? imsiOf(fleet, 0) : [])),
    tunHosts: fleets.flatMap(({ appPlan }) => appPlan?.reach ?? []),
  };
}

function standInFor({
  config: { app, traffic },
  appPlan,
  subscriberRows,
}: FleetBlueprint): StandIn | undefined {
  if (!app || app.kind === "tun" || !appPlan?.server || appPlan.isForeign) return undefined;
  const { after = 0, bytes = app.kind === "udp" ? 2 : 0 } = app.answer ?? {};
  const answer = expectsReply(app) ? { after, bytes } : undefined;
  const imsis = subscriberRows?.map(({ imsi }) => imsi);
  const commands = app.commands && { ...app.commands, lastReport: reportsOfEach(traffic) };
  return { kind: app.kind, port: appPlan.server.port, answer, commands, imsis };
}

export function profileRecord(fleet: FleetBlueprint): ProfileRecord {
  const { number, config, sharesImsi, subscription } = fleet;
  const periodicUpdate = config.psm || fleet.periodicUpdate === NAS_TIMERS.T3412 ? 0 : fleet.periodicUpdate;
  const monitored = config.traffic?.kind === "triggered";
  return {
    subscription: {
      ...subscription,
      id: number,
      apn: config.apn,
      sharedImsi: sharesImsi,
      monitored,
      periodicUpdate,
      buffered: fleet.buffered,
    },
  };
}

export function subscriberRecord(fleet: FleetBlueprint, subscriber: number): SubscriberRecord {
  const row = fleet.subscriberRows?.[subscriber];
  const { algorithm, k, opc } = credentialsOf(fleet, subscriber);
  return {
    imsi: imsiOf(fleet, subscriber),
    algorithm,
    k,
    opc,
    amf: row?.amf ?? AMF_SEPARATION_BIT,
    sqn: row?.sqn ?? 0,
    qci: row?.qci ?? BEST_EFFORT_QCI,
    staticAddress: parseIpv4(row?.staticAddress ?? "") ?? 0,
    externalGroup: fleet.firstSubscriber + subscriber,
    profileId: fleet.number,
    ...(row?.barred && { barred: true }),
    ...(row?.externalId && { externalId: row.externalId }),
  };
}

export function fleetRecord(fleet: FleetBlueprint): FleetRecord {
  const { name, firstDevice, devices, ids, firstSubscriber, config } = fleet;
  return {
    name,
    firstDevice,
    devices,
    ids,
    firstGroup: firstSubscriber,
    groups: fleet.subscribers,
    groupOf: fleet.subscriberOf,
    standIn: standInFor(fleet),
    triggers: config.traffic?.kind === "triggered" ? config.traffic : undefined,
    triggerValidity:
      (config.psm ? fleet.periodicUpdate : 0) +
      longestWindowWait(config.edrx, TRIGGER_WINDOWS) +
      radioAllowance(config.rat) +
      TRIGGER_VALIDITY_MARGIN,
    radioAllowance: radioAllowance(config.rat),
    nonIp: config.pdn === "non-ip",
  };
}
