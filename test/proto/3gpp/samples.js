// One of every message that the standard wire can send, with every field that it can carry.
import {
  writeStatus,
  writeToSource,
  writeToTarget,
} from "../../../dist/proto/3gpp/s1ap/handover-containers.js";
import { encodePagingLevel } from "../../../dist/proto/paging-coverage.js";

const bytes = (length, first = 1) => Uint8Array.from({ length }, (_, i) => first + i);

export const SITE = { plmn: "310260", enbId: 0xabcde, tac: 513 };

const guti = { plmn: SITE.plmn, mmeGroup: 2, mmeCode: 200, mTmsi: 0xc000_0001 };
const sTmsi = { mmeCode: 200, mTmsi: 0xc000_0001 };
const edrx = { cycle: 81.92, window: 2.56 };
const powerSaving = { activeTime: 120, periodicUpdate: 86_400, edrx };
const dns = [{ id: 13, contents: Uint8Array.of(192, 0, 2, 53) }];
const capability = Uint8Array.of(0xf0, 0x70, 0xc0, 0x40);
const reject = { cause: 22, t3346: 900 };
const esmReject = { pti: 3, cause: 32 };
/** An IPv4 header and nothing more. */
const packet = Buffer.from("450000140000400040fd00000a000002c0000201", "hex");

export const UPLINK_NAS = [
  { attachRequest: { imsi: "310260123456789", apn: "iot.example", powerSaving, controlPlane: true } },
  { attachRequest: { imsi: "31026012345678", emergency: true } },
  {
    attachRequest: {
      guti,
      ksi: 0,
      combined: true,
      networkCapability: capability,
      msNetworkCapability: Uint8Array.of(0xe5, 0xe0, 0x34),
      esm: { pti: 9, pdnType: 3, informationFollows: true, options: [{ id: 13, contents: bytes(0) }] },
    },
  },
  { attachComplete: { bearerId: 6 } },
  { authenticationResponse: { res: bytes(8) } },
  { authenticationFailure: { cause: 21, auts: bytes(14) } },
  { securityModeComplete: { type: 3, digits: "3534900698733190" } },
  { securityModeReject: { cause: 23 } },
  { identityResponse: { type: 1, digits: "310260123456789" } },
  { identityResponse: { type: 4, digits: "3221225473" } },
  { gutiReallocationComplete: {} },
  {
    trackingAreaUpdateRequest: {
      guti,
      ksi: 6,
      periodic: true,
      active: true,
      powerSaving,
      controlPlane: true,
    },
  },
  { trackingAreaUpdateRequest: { guti, combined: true, networkCapability: capability } },
  {
    trackingAreaUpdateRequest: {
      guti,
      smsOnly: true,
      signallingActive: true,
      basicTimers: true,
      activeBearers: 0x8020,
    },
  },
  { trackingAreaUpdateComplete: {} },
  { detachRequest: { guti, ksi: 1, switchOff: true } },
  { detachRequest: { imsi: "310260123456789", nonEpsOnly: true } },
  { detachAccept: {} },
  { controlPlaneServiceRequest: { ksi: 2, mobileTerminating: true, activeBearers: 0x60 } },
  { controlPlaneServiceRequest: { ksi: 2, esmMessageContainer: { userData: packet, releaseAssistance: 1 } } },
  { extendedServiceRequest: { ksi: 2, circuitSwitched: true } },
  { emmStatus: { cause: 97 } },
  { uplinkNasTransport: {} },
  { esmDataTransport: { bearerId: 5, userData: packet, releaseAssistance: 2 } },
  { esmInformationResponse: { pti: 9, apn: "internet", options: dns } },
  { esmStatus: esmReject },
  { pdnConnectivityRequest: { pti: 3, apn: "ims", pdnType: 2 } },
  { pdnDisconnectRequest: { pti: 3 } },
  { bearerResourceAllocationRequest: { pti: 3 } },
  { bearerResourceModificationRequest: { pti: 3 } },
  { modifyBearerAccept: { bearerId: 5 } },
  { deactivateBearerAccept: { bearerId: 5 } },
];

export const DOWNLINK_NAS = [
  {
    attachAccept: {
      guti,
      tac: 513,
      otherAreas: [{ tac: 514 }],
      pdnAddress: 0xac10_0002,
      qci: 9,
      powerSaving,
      controlPlane: true,
      cause: 18,
      extendedOptions: true,
      noSms: true,
      esm: { bearerId: 6, pti: 9, apn: "internet", cause: 50, options: dns },
    },
  },
  { attachReject: { ...reject, cause: 19, esmCause: 27, pti: 9 } },
  { authenticationRequest: { ksi: 3, rand: bytes(16), autn: bytes(16, 50) } },
  { authenticationReject: {} },
  {
    securityModeCommand: {
      cipheringAlgorithm: 0,
      integrityAlgorithm: 2,
      ksi: 3,
      capabilities: capability,
      imeisvRequested: true,
    },
  },
  { identityRequest: { type: 1 } },
  { gutiReallocationCommand: { guti } },
  { trackingAreaUpdateAccept: { tac: 7, guti, powerSaving: { periodicUpdate: 3240 }, controlPlane: true } },
  { trackingAreaUpdateAccept: { tac: 7, extendedOptions: true, noSms: true, activeBearers: 0x20 } },
  { trackingAreaUpdateReject: reject },
  { serviceAccept: {} },
  { serviceAccept: { activeBearers: 0x20 } },
  { serviceReject: reject },
  { networkDetachRequest: { reattach: true, cause: 10 } },
  { emmInformation: { networkName: "Lab-net 7", universalTime: 1_798_731_296, timeZone: -22 } },
  { trackingAreaUpdateAccept: { tac: 7, combined: true, smsOnly: true, nbIotDrx: true, suspend: true } },
  { downlinkNasTransport: {} },
  { esmInformationRequest: { pti: 9 } },
  { pdnConnectivityReject: esmReject },
  { pdnDisconnectReject: esmReject },
  { bearerResourceAllocationReject: esmReject },
  { bearerResourceModificationReject: esmReject },
  { modifyBearerRequest: { bearerId: 5 } },
  { deactivateBearerRequest: { bearerId: 5, cause: 36 } },
];

const ids = { enbUeS1apId: 0, mmeUeS1apId: 4_294_967_295 };
const nasPdu = Uint8Array.of(0x07, 0x46);
const areas = [
  { plmn: "310260", tac: 513 },
  { plmn: "00101", tac: 7 },
];
const configuration = { name: "mme-2", mmeCode: 200, relativeCapacity: 0 };
const connections = [ids, { enbUeS1apId: 16_777_215 }];

const nbIotArea = { plmn: SITE.plmn, tac: 600, nbIot: true };
const coverage = (rat, repetitions) => ({
  plmn: SITE.plmn,
  cellId: 0xabcde02,
  level: encodePagingLevel(rat, repetitions),
});
/** UERadioPagingInformation and its twin for NB-IoT, each with an empty UE-RadioPagingInfo. */
const forPaging = { "lte-m": Uint8Array.of(0x00, 0x04, 0x00), "nb-iot": Uint8Array.of(0x00, 0x10, 0x00) };

/** In the order in which an eNB would meet them, since a dissector learns the radio from the tracking area. */
export const S1AP_FOR_IOT = [
  { s1SetupRequest: { enbId: 1, areas: [areas[0], nbIotArea], pagingCycle: 1.28, nbIotPagingCycle: 10.24 } },
  { enbUeS1apId: 1, initialUeMessage: { nasPdu, area: areas[0], ceModeB: true } },
  { enbUeS1apId: 1, mmeUeS1apId: 1, ueContextReleaseComplete: { coverage: coverage("lte-m", 256) } },
  {
    paging: {
      sTmsi,
      tac: 513,
      extendedIndex: 16_383,
      coverage: coverage("lte-m", 256),
      radioCapability: forPaging["lte-m"],
    },
  },
  { enbUeS1apId: 2, initialUeMessage: { nasPdu, area: { plmn: SITE.plmn, tac: 600 } } },
  { enbUeS1apId: 2, mmeUeS1apId: 2, ueContextReleaseComplete: { coverage: coverage("nb-iot", 2048) } },
  {
    paging: {
      sTmsi,
      tac: 600,
      nbIotIndex: 4095,
      edrx: { cycle: 10_485.76, window: 40.96, nbIot: true },
      coverage: coverage("nb-iot", 33),
      radioCapability: forPaging["nb-iot"],
    },
  },
];

const nextHop = { chainingCount: 7, key: bytes(32) };
const tunnel = { address: "192.0.2.5:2152", teid: 77 };
const toTarget = writeToTarget(SITE, { ...SITE, enbId: 5 }, 1234);

export const S1AP = [
  { s1SetupRequest: { enbId: 0xabcde, name: "cell 1", tac: 513, areas, pagingCycle: 0.64 } },
  { s1SetupResponse: configuration },
  { s1SetupFailure: { cause: 11 } },
  { enbConfigurationUpdate: { areas, pagingCycle: 2.56 } },
  { enbConfigurationUpdateAcknowledge: {} },
  { enbConfigurationUpdateFailure: { cause: 11 } },
  { mmeConfigurationUpdate: configuration },
  { mmeConfigurationUpdateAcknowledge: {} },
  { reset: { cause: 8 } },
  { reset: { cause: 17, connections } },
  { resetAcknowledge: { connections } },
  { overloadStart: { action: 0 } },
  { overloadStart: { action: 1, trafficLoadReduction: 99 } },
  { overloadStop: {} },
  { paging: { sTmsi, ueIdentityIndex: 1023, edrx, drxCycle: 0.64 } },
  { errorIndication: { cause: 13 } },
  { ...ids, errorIndication: { cause: 7 } },
  { enbUeS1apId: 65_536, initialUeMessage: { nasPdu, sTmsi, establishmentCause: 3 } },
  { ...ids, downlinkNasTransport: { nasPdu } },
  { ...ids, uplinkNasTransport: { nasPdu } },
  { ...ids, nasNonDeliveryIndication: { cause: 3 } },
  { ...ids, ueContextSuspendRequest: {} },
  { ...ids, ueContextSuspendResponse: { nextHop } },
  { ...ids, ueContextResumeRequest: { resumeCause: 2 } },
  { ...ids, ueContextResumeResponse: { nextHop } },
  { ...ids, ueContextResumeFailure: { cause: 7 } },
  { ...ids, pathSwitchRequest: { enb: tunnel, bearerId: 6 } },
  { ...ids, pathSwitchRequestAcknowledge: { nextHop, maySuspend: true } },
  { ...ids, pathSwitchRequestFailure: { cause: 9 } },
  { ...ids, handoverRequired: { cause: 20, targetEnbId: 5, directForwarding: true, container: toTarget } },
  {
    mmeUeS1apId: 7,
    handoverRequest: {
      cause: 20,
      context: { sgw: tunnel, qci: 9, bearerId: 6, maySuspend: true },
      nextHop,
      container: toTarget,
    },
  },
  {
    ...ids,
    handoverRequestAcknowledge: { enb: tunnel, bearerId: 6, forwarding: tunnel, container: writeToSource(7) },
  },
  { mmeUeS1apId: 7, handoverFailure: { cause: 26 } },
  { ...ids, handoverCommand: { bearerId: 6, forwarding: tunnel, container: writeToSource(7) } },
  { ...ids, handoverPreparationFailure: { cause: 23 } },
  { ...ids, enbStatusTransfer: { container: writeStatus(6) } },
  { ...ids, mmeStatusTransfer: { container: writeStatus(6) } },
  { ...ids, handoverNotify: {} },
  { ...ids, handoverCancel: { cause: 24 } },
  { ...ids, handoverCancelAcknowledge: {} },
  {
    ...ids,
    initialContextSetupRequest: {
      sgw: { address: "192.0.2.4:2152", teid: 0xffff_fffe },
      qci: 9,
      bearerId: 6,
      securityKey: bytes(32),
      nasPdu,
    },
  },
  { ...ids, initialContextSetupResponse: { enb: { address: "generator:41234", teid: 0 }, bearerId: 6 } },
  { ...ids, initialContextSetupFailure: { cause: 12 } },
  { ...ids, ueContextReleaseRequest: { cause: 2 } },
  { ...ids, ueContextReleaseCommand: { cause: 1 } },
  { mmeUeS1apId: 0, ueContextReleaseCommand: { cause: 5 } },
  { ...ids, ueContextReleaseComplete: {} },
  {
    ...ids,
    ueCapabilityInfoIndication: {
      radioCapability: Uint8Array.of(0x00, 0x10, 0x00, 0x00),
      forPaging: forPaging["lte-m"],
    },
  },
  { ...ids, connectionEstablishmentIndication: {} },
];
