// The messages that are about no one connection: TS 36.413 §9.1.6 and §9.1.8.
import { nas, s1ap } from "#messages";
import { MME_GROUP } from "../defaults.ts";
import { readCause, writeCause } from "./cause.ts";
import type { Field } from "./containers.ts";
import { ITEM_IDS, NB_IOT_AREA } from "./elements.ts";
import { readEnbId } from "./location.ts";
import { paging } from "./paging.ts";
import type { Elements } from "./pdu.ts";
import { empty, keyFor, type Site, type Translations, withCause } from "./translation.ts";

const { Action } = s1ap.OverloadStart;

/** A cycle is named by its radio frames, of 10 ms each. */
function pagingCycles<const Name extends `v${number}`>(...names: Name[]) {
  const secondsOf = (name: Name) => Number(name.slice(1)) / 100;
  return {
    write: (seconds?: number | null) =>
      names.find((name) => secondsOf(name) >= (seconds ?? 0)) ?? names.at(-1),
    read: (name: Name | number | undefined) => (typeof name === "string" ? secondsOf(name) : 0),
  };
}

const PAGING_CYCLES = pagingCycles("v32", "v64", "v128", "v256");
const NB_IOT_PAGING_CYCLES = pagingCycles("v128", "v256", "v512", "v1024");

const OVERLOAD_ACTIONS = {
  [Action.REJECT_DELAY_TOLERANT_ACCESS]: "reject-delay-tolerant-access",
  [Action.REJECT_RRC_CR_SIGNALLING]: "reject-rrc-cr-signalling",
  [Action.REJECT_MO_DATA]: "reject-non-emergency-mo-dt",
} as const;

const isNbIot = ({ id, value }: Field<Uint8Array>) =>
  id === NB_IOT_AREA.id && value[0] === NB_IOT_AREA.value[0];

const enbConfiguration = {
  write(request: s1ap.S1SetupRequest.$Properties, site: Site): Elements {
    const { enbId, tac, name, areas, pagingCycle, nbIotPagingCycle } = request;
    const served: nas.TrackingArea.$Properties[] = areas?.length ? areas : [{ tac, plmn: site.plmn }];
    return {
      globalEnbId: { plmn: served[0]?.plmn || site.plmn, enbId: { macro: enbId ?? 0 } },
      enbName: name || undefined,
      supportedTas: served.map((area) => ({
        tac: area.tac ?? 0,
        plmns: [area.plmn || site.plmn],
        extensions: area.nbIot ? [NB_IOT_AREA] : undefined,
      })),
      defaultPagingDrx: PAGING_CYCLES.write(pagingCycle),
      nbIotPagingDrx: nbIotPagingCycle ? NB_IOT_PAGING_CYCLES.write(nbIotPagingCycle) : undefined,
    };
  },
  read: ({ globalEnbId, enbName = "", supportedTas = [], defaultPagingDrx, nbIotPagingDrx }: Elements) =>
    new s1ap.S1SetupRequest({
      ...readEnbId(globalEnbId),
      name: enbName,
      tac: supportedTas[0]?.tac ?? 0,
      areas: supportedTas.flatMap(({ tac, plmns, extensions = [] }) =>
        plmns.map((plmn) => new nas.TrackingArea({ plmn, tac, nbIot: extensions.some(isNbIot) })),
      ),
      pagingCycle: PAGING_CYCLES.read(defaultPagingDrx),
      nbIotPagingCycle: NB_IOT_PAGING_CYCLES.read(nbIotPagingDrx),
    }),
};

const mmeConfiguration = {
  write: (
    { name, mmeCode, relativeCapacity }: s1ap.MmeConfiguration.$Properties,
    { plmn }: Site,
  ): Elements => ({
    mmeName: name || undefined,
    servedGummeis: [{ plmns: [plmn], groups: [MME_GROUP], codes: [mmeCode ?? 0] }],
    relativeCapacity: relativeCapacity ?? 0,
  }),
  read: ({ mmeName = "", servedGummeis = [], relativeCapacity }: Elements) =>
    new s1ap.MmeConfiguration({
      name: mmeName,
      mmeCode: servedGummeis[0]?.codes[0] ?? null,
      relativeCapacity: relativeCapacity ?? null,
      served: servedGummeis.flatMap(({ plmns, groups: [mmeGroup], codes: [mmeCode] }) =>
        plmns.map((plmn) => new nas.Guti({ plmn, mmeGroup, mmeCode })),
      ),
    }),
};

function writeConnections({ connections }: s1ap.Reset.$Properties, criticality: "reject" | "ignore") {
  if (!connections?.length) return undefined;
  return connections.map(({ mmeUeS1apId, enbUeS1apId }) => ({
    id: ITEM_IDS.connection,
    criticality,
    value: { mmeUeS1apId: mmeUeS1apId ?? undefined, enbUeS1apId: enbUeS1apId ?? undefined },
  }));
}

function readConnections(items: Elements["connectionsReset"] = []): s1ap.UeIds[] {
  return items.map(
    ({ value: { mmeUeS1apId = null, enbUeS1apId = null } }) => new s1ap.UeIds({ mmeUeS1apId, enbUeS1apId }),
  );
}

export const INTERFACE_MESSAGES: Translations<
  | `s1Setup${"Request" | "Response" | "Failure"}`
  | `enbConfigurationUpdate${"" | "Acknowledge" | "Failure"}`
  | `${"mmeConfigurationUpdate" | "reset"}${"" | "Acknowledge"}`
  | `overload${"Start" | "Stop"}`
  | "errorIndication"
  | "paging"
> = {
  s1SetupRequest: enbConfiguration,
  s1SetupResponse: mmeConfiguration,
  s1SetupFailure: withCause,
  enbConfigurationUpdate: enbConfiguration,
  enbConfigurationUpdateAcknowledge: empty,
  enbConfigurationUpdateFailure: withCause,
  mmeConfigurationUpdate: mmeConfiguration,
  mmeConfigurationUpdateAcknowledge: empty,
  errorIndication: withCause,
  reset: {
    write(reset) {
      const part = writeConnections(reset, "reject");
      return { cause: writeCause(reset.cause), resetType: part ? { part } : { whole: "reset-all" } };
    },
    read: ({ cause, resetType }) =>
      new s1ap.Reset({ cause: readCause(cause).cause, connections: readConnections(resetType.part) }),
  },
  resetAcknowledge: {
    write: (reset) => ({ connectionsReset: writeConnections(reset, "ignore") }),
    read: ({ connectionsReset }) => new s1ap.Reset({ connections: readConnections(connectionsReset) }),
  },
  overloadStart: {
    write: ({ action, trafficLoadReduction }) => ({
      overloadResponse: { overloadAction: OVERLOAD_ACTIONS[action ?? Action.REJECT_DELAY_TOLERANT_ACCESS] },
      trafficLoadReduction: trafficLoadReduction ?? undefined,
    }),
    // The actions that permit only some accesses permit none that a device of ours starts.
    read: ({ overloadResponse, trafficLoadReduction = null }) =>
      new s1ap.OverloadStart({
        action: keyFor(OVERLOAD_ACTIONS, overloadResponse.overloadAction) ?? Action.REJECT_RRC_CR_SIGNALLING,
        trafficLoadReduction,
      }),
  },
  overloadStop: empty,
  paging,
};
