// The messages of one device's connection: TS 36.413 §9.1.4, §9.1.7 and §9.1.10.
import { nas, s1ap } from "#messages";
import { DEFAULT_BEARER, DEVICE_CAPABILITY, given } from "../defaults.ts";
import { ITEM_IDS } from "./elements.ts";
import { cgiOf, readCoverage, taiOf, writeCoverage } from "./location.ts";
import type { Elements } from "./pdu.ts";
import { empty, keyFor, type Site, type Translations, withCause } from "./translation.ts";
import { readTunnelEnd, writeTunnelEnd } from "./tunnel-end.ts";

const { EstablishmentCause } = s1ap;

const ESTABLISHMENT_CAUSES = {
  [EstablishmentCause.MO_SIGNALLING]: "mo-Signalling",
  [EstablishmentCause.MO_DATA]: "mo-Data",
  [EstablishmentCause.MT_ACCESS]: "mt-Access",
  [EstablishmentCause.DELAY_TOLERANT_ACCESS]: "delay-TolerantAccess",
  [EstablishmentCause.HIGH_PRIORITY_ACCESS]: "highPriorityAccess",
  [EstablishmentCause.EMERGENCY]: "emergency",
} as const;

const NO_BYTES = new Uint8Array(0);
/** epclab polices no rate and pre-empts no bearer. */
const AGGREGATE_MAXIMUM_BIT_RATE = { down: 1e9, up: 1e9 };
const LOWEST_PRIORITY = { level: 15, mayPreEmpt: 0, preEmptable: 0 };

/** §9.2.1.40 begins with algorithm 1, where NAS begins with algorithm 0, and has three. */
const algorithmBits = (nasOctet = 0) => (nasOctet & 0x70) << 9;

export function writeAlgorithms(networkCapability: Uint8Array | null | undefined) {
  const [encryption, integrity] = given(networkCapability) ?? DEVICE_CAPABILITY;
  return { encryption: algorithmBits(encryption), integrity: algorithmBits(integrity) };
}

/** What Initial Context Setup and Handover Request both tell an eNB. */
export function writeContext(context: s1ap.InitialContextSetupRequest.$Properties) {
  return {
    bearer: {
      bearerId: context.bearerId || DEFAULT_BEARER,
      qos: { qci: context.qci ?? 0, priority: LOWEST_PRIORITY },
      nasPdu: given(context.nasPdu),
      ...writeTunnelEnd(context.sgw),
    },
    elements: {
      aggregateMaximumBitRate: AGGREGATE_MAXIMUM_BIT_RATE,
      securityCapabilities: writeAlgorithms(context.networkCapability),
      maySuspend: context.maySuspend ? "supported" : undefined,
    } as Elements,
  };
}

export const withNextHop = {
  write: ({ nextHop, maySuspend }: s1ap.WithNextHop.$Properties): Elements => ({
    securityContext: nextHop
      ? { chainingCount: nextHop.chainingCount ?? 0, key: nextHop.key ?? NO_BYTES }
      : undefined,
    maySuspend: maySuspend ? "supported" : undefined,
  }),
  read: ({ securityContext: told, maySuspend }: Elements) =>
    new s1ap.WithNextHop({
      nextHop: told ? new s1ap.NextHop({ chainingCount: told.chainingCount, key: told.key }) : null,
      maySuspend: maySuspend === "supported",
    }),
};

const nasTransport = {
  write: ({ nasPdu, area, isLast }: s1ap.NasTransport.$Properties, site: Site): Elements => ({
    nasPdu: nasPdu ?? NO_BYTES,
    cgi: cgiOf(site, area),
    tai: taiOf(site, area),
    endIndication: isLast ? "no-further-data" : undefined,
  }),
  read: ({ nasPdu, endIndication }: Elements & { nasPdu: Uint8Array }) =>
    new s1ap.NasTransport({ nasPdu, isLast: endIndication === "no-further-data" }),
};

const withCoverage = {
  write: ({ coverage }: s1ap.UeContextReleaseComplete.$Properties, site: Site): Elements => ({
    cellAndLevel: coverage ? writeCoverage(coverage, site) : undefined,
  }),
  read: ({ cellAndLevel }: Elements) =>
    new s1ap.UeContextReleaseComplete({ coverage: readCoverage(cellAndLevel) }),
};

export const CONNECTION_MESSAGES: Translations<
  | "initialUeMessage"
  | `${"downlink" | "uplink"}NasTransport`
  | `initialContextSetup${"Request" | "Response" | "Failure"}`
  | `ueContextRelease${"Request" | "Command" | "Complete"}`
  | `ueContextSuspend${"Request" | "Response"}`
  | `ueContextResume${"Request" | "Response" | "Failure"}`
  | `${"nasNonDelivery" | "ueCapabilityInfo" | "connectionEstablishment"}Indication`
> = {
  initialUeMessage: {
    write: ({ nasPdu, sTmsi, establishmentCause, area, ceModeB, earlyData }, site) => ({
      nasPdu: nasPdu ?? NO_BYTES,
      tai: taiOf(site, area),
      cgi: cgiOf(site, area),
      establishmentCause: ESTABLISHMENT_CAUSES[establishmentCause ?? EstablishmentCause.MO_SIGNALLING],
      sTmsi: sTmsi ? { mmeCode: sTmsi.mmeCode ?? 0, mTmsi: sTmsi.mTmsi ?? 0 } : undefined,
      ceModeB: ceModeB ? "supported" : undefined,
      edtSession: earlyData ? "true" : undefined,
    }),
    read: ({ nasPdu, sTmsi, tai, cgi, establishmentCause, ceModeB, edtSession }) =>
      new s1ap.InitialUeMessage({
        nasPdu,
        sTmsi: sTmsi ? new nas.Guti({ mmeCode: sTmsi.mmeCode, mTmsi: sTmsi.mTmsi }) : null,
        establishmentCause: keyFor(ESTABLISHMENT_CAUSES, establishmentCause) ?? EstablishmentCause.MO_DATA,
        area: new nas.TrackingArea({ plmn: tai.plmn, tac: tai.tac }),
        ceModeB: ceModeB === "supported",
        earlyData: edtSession === "true",
        cellId: cgi?.cellId ?? null,
      }),
  },
  downlinkNasTransport: nasTransport,
  uplinkNasTransport: nasTransport,
  initialContextSetupRequest: {
    write(request) {
      const { bearer: value, elements } = writeContext(request);
      elements.bearersToSetUp = [{ id: ITEM_IDS.bearerToSetUp, criticality: "reject", value }];
      elements.securityKey = request.securityKey ?? NO_BYTES;
      elements.radioCapability = given(request.radioCapability);
      return elements;
    },
    // The first bearer is the default one. A cell of ours sets up no other.
    read: ({ bearersToSetUp: [first], securityKey, radioCapability = NO_BYTES, maySuspend }) =>
      new s1ap.InitialContextSetupRequest({
        sgw: first ? readTunnelEnd(first.value) : null,
        qci: first?.value.qos.qci ?? 0,
        bearerId: first?.value.bearerId ?? 0,
        nasPdu: first?.value.nasPdu ?? NO_BYTES,
        securityKey,
        radioCapability,
        maySuspend: maySuspend === "supported",
      }),
  },
  initialContextSetupResponse: {
    write({ enb, bearerId }) {
      const value = { bearerId: bearerId || DEFAULT_BEARER, ...writeTunnelEnd(enb) };
      return { bearersSetUp: [{ id: ITEM_IDS.bearerSetUp, criticality: "ignore", value }] };
    },
    read: ({ bearersSetUp: [first] = [] }) =>
      new s1ap.InitialContextSetupResponse({
        enb: first ? readTunnelEnd(first.value) : null,
        bearerId: first?.value.bearerId ?? 0,
      }),
  },
  initialContextSetupFailure: withCause,
  ueContextReleaseRequest: withCause,
  ueContextReleaseCommand: withCause,
  ueContextReleaseComplete: withCoverage,
  ueContextSuspendRequest: withCoverage,
  ueContextSuspendResponse: withNextHop,
  ueContextResumeRequest: {
    write: ({ resumeCause }) => ({
      resumeCause: ESTABLISHMENT_CAUSES[resumeCause ?? EstablishmentCause.MO_SIGNALLING],
    }),
    read: ({ resumeCause }) =>
      new s1ap.UeContextResumeRequest({
        resumeCause: keyFor(ESTABLISHMENT_CAUSES, resumeCause) ?? EstablishmentCause.MO_DATA,
      }),
  },
  ueContextResumeResponse: withNextHop,
  ueContextResumeFailure: withCause,
  nasNonDeliveryIndication: {
    write: (indication) => ({ nasPdu: NO_BYTES, ...withCause.write(indication) }),
    read: withCause.read,
  },
  ueCapabilityInfoIndication: {
    write: ({ radioCapability, forPaging }) => ({
      radioCapability: radioCapability ?? NO_BYTES,
      capabilityForPaging: given(forPaging),
    }),
    read: ({ radioCapability = NO_BYTES, capabilityForPaging = NO_BYTES }) =>
      new s1ap.UeCapabilityInfo({ radioCapability, forPaging: capabilityForPaging }),
  },
  connectionEstablishmentIndication: empty,
};
