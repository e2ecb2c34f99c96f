// S1AP's messages: procedure codes and criticalities from TS 36.413 §9.3.2, and elements in the order of §9.3.3.
import type { Criticality } from "./containers.ts";
import type { ELEMENTS } from "./elements.ts";

export const MESSAGE_KINDS = ["initiating", "successful", "unsuccessful"] as const;
export type MessageKind = (typeof MESSAGE_KINDS)[number];

/** Mandatory or optional, and the criticality. Optional elements that epclab has no use for are left out. */
export type Rows = Partial<Record<keyof typeof ELEMENTS, `${"M" | "O"} ${Criticality}`>>;

function message<const Of extends Rows>(code: number, kind: MessageKind, criticality: Criticality, rows: Of) {
  return { code, kind, criticality, rows };
}

const IDS = { mmeUeS1apId: "M reject", enbUeS1apId: "M reject" } as const;
const ANSWERED_IDS = { mmeUeS1apId: "M ignore", enbUeS1apId: "M ignore" } as const;

export const MESSAGES = {
  handoverRequired: message(0, "initiating", "reject", {
    ...IDS,
    handoverType: "M reject",
    cause: "M ignore",
    targetId: "M reject",
    directForwarding: "O ignore",
    sourceContainer: "M reject",
  }),
  handoverCommand: message(0, "successful", "reject", {
    ...IDS,
    handoverType: "M reject",
    bearersToForward: "O ignore",
    targetContainer: "M reject",
  }),
  handoverPreparationFailure: message(0, "unsuccessful", "reject", { ...ANSWERED_IDS, cause: "M ignore" }),
  handoverRequest: message(1, "initiating", "reject", {
    mmeUeS1apId: "M reject",
    handoverType: "M reject",
    cause: "M ignore",
    aggregateMaximumBitRate: "M reject",
    bearersToHandOver: "M reject",
    sourceContainer: "M reject",
    securityCapabilities: "M reject",
    securityContext: "M reject",
    maySuspend: "O ignore",
  }),
  handoverRequestAcknowledge: message(1, "successful", "reject", {
    ...ANSWERED_IDS,
    bearersAdmitted: "M ignore",
    targetContainer: "M reject",
  }),
  handoverFailure: message(1, "unsuccessful", "reject", { mmeUeS1apId: "M ignore", cause: "M ignore" }),
  handoverNotify: message(2, "initiating", "ignore", { ...IDS, cgi: "M ignore", tai: "M ignore" }),
  pathSwitchRequest: message(3, "initiating", "reject", {
    enbUeS1apId: "M reject",
    bearersToSwitch: "M reject",
    sourceMmeUeS1apId: "M reject",
    cgi: "M ignore",
    tai: "M ignore",
    securityCapabilities: "M ignore",
  }),
  pathSwitchRequestAcknowledge: message(3, "successful", "reject", {
    ...ANSWERED_IDS,
    securityContext: "M reject",
    maySuspend: "O ignore",
  }),
  pathSwitchRequestFailure: message(3, "unsuccessful", "reject", { ...ANSWERED_IDS, cause: "M ignore" }),
  handoverCancel: message(4, "initiating", "reject", { ...IDS, cause: "M ignore" }),
  handoverCancelAcknowledge: message(4, "successful", "reject", ANSWERED_IDS),
  initialContextSetupRequest: message(9, "initiating", "reject", {
    ...IDS,
    aggregateMaximumBitRate: "M reject",
    bearersToSetUp: "M reject",
    securityCapabilities: "M reject",
    securityKey: "M reject",
    radioCapability: "O ignore",
    maySuspend: "O ignore",
  }),
  initialContextSetupResponse: message(9, "successful", "reject", {
    ...ANSWERED_IDS,
    bearersSetUp: "M ignore",
    bearersFailed: "O ignore",
  }),
  initialContextSetupFailure: message(9, "unsuccessful", "reject", {
    ...ANSWERED_IDS,
    cause: "M ignore",
  }),
  paging: message(10, "initiating", "ignore", {
    ueIdentityIndex: "M ignore",
    pagingId: "M ignore",
    pagingDrx: "O ignore",
    cnDomain: "M ignore",
    taiList: "M ignore",
    capabilityForPaging: "O ignore",
    pagingAssistance: "O ignore",
    pagingEdrx: "O ignore",
    extendedIndex: "O ignore",
    nbIotPagingEdrx: "O ignore",
    nbIotIndex: "O ignore",
  }),
  downlinkNasTransport: message(11, "initiating", "ignore", {
    ...IDS,
    nasPdu: "M reject",
    endIndication: "O ignore",
  }),
  initialUeMessage: message(12, "initiating", "ignore", {
    enbUeS1apId: "M reject",
    nasPdu: "M reject",
    tai: "M reject",
    cgi: "M ignore",
    establishmentCause: "M ignore",
    sTmsi: "O reject",
    ceModeB: "O ignore",
    edtSession: "O ignore",
  }),
  uplinkNasTransport: message(13, "initiating", "ignore", {
    ...IDS,
    nasPdu: "M reject",
    cgi: "M ignore",
    tai: "M ignore",
  }),
  reset: message(14, "initiating", "reject", { cause: "M ignore", resetType: "M reject" }),
  resetAcknowledge: message(14, "successful", "reject", { connectionsReset: "O ignore" }),
  errorIndication: message(15, "initiating", "ignore", {
    mmeUeS1apId: "O ignore",
    enbUeS1apId: "O ignore",
    cause: "O ignore",
  }),
  nasNonDeliveryIndication: message(16, "initiating", "ignore", {
    ...IDS,
    nasPdu: "M ignore",
    cause: "M ignore",
  }),
  s1SetupRequest: message(17, "initiating", "reject", {
    globalEnbId: "M reject",
    enbName: "O ignore",
    supportedTas: "M reject",
    defaultPagingDrx: "M ignore",
    nbIotPagingDrx: "O ignore",
  }),
  s1SetupResponse: message(17, "successful", "reject", {
    mmeName: "O ignore",
    servedGummeis: "M reject",
    relativeCapacity: "M ignore",
  }),
  s1SetupFailure: message(17, "unsuccessful", "reject", { cause: "M ignore", timeToWait: "O ignore" }),
  ueContextReleaseRequest: message(18, "initiating", "ignore", {
    ...IDS,
    cause: "M ignore",
  }),
  ueCapabilityInfoIndication: message(22, "initiating", "ignore", {
    ...IDS,
    radioCapability: "M ignore",
    capabilityForPaging: "O ignore",
  }),
  ueContextReleaseCommand: message(23, "initiating", "reject", { ueS1apIds: "M reject", cause: "M ignore" }),
  ueContextReleaseComplete: message(23, "successful", "reject", {
    ...ANSWERED_IDS,
    cellAndLevel: "O ignore",
  }),
  enbStatusTransfer: message(24, "initiating", "ignore", { ...IDS, statusContainer: "M reject" }),
  mmeStatusTransfer: message(25, "initiating", "ignore", { ...IDS, statusContainer: "M reject" }),
  enbConfigurationUpdate: message(29, "initiating", "reject", {
    enbName: "O ignore",
    supportedTas: "O reject",
    defaultPagingDrx: "O ignore",
    nbIotPagingDrx: "O ignore",
  }),
  enbConfigurationUpdateAcknowledge: message(29, "successful", "reject", {}),
  enbConfigurationUpdateFailure: message(29, "unsuccessful", "reject", {
    cause: "M ignore",
    timeToWait: "O ignore",
  }),
  mmeConfigurationUpdate: message(30, "initiating", "reject", {
    mmeName: "O ignore",
    servedGummeis: "O reject",
    relativeCapacity: "O reject",
  }),
  mmeConfigurationUpdateAcknowledge: message(30, "successful", "reject", {}),
  overloadStart: message(34, "initiating", "ignore", {
    overloadResponse: "M reject",
    trafficLoadReduction: "O ignore",
  }),
  overloadStop: message(35, "initiating", "reject", {}),
  connectionEstablishmentIndication: message(54, "initiating", "reject", {
    ...ANSWERED_IDS,
  }),
  ueContextSuspendRequest: message(55, "initiating", "reject", { ...IDS, cellAndLevel: "O ignore" }),
  ueContextSuspendResponse: message(55, "successful", "reject", {
    ...ANSWERED_IDS,
    securityContext: "O reject",
  }),
  ueContextResumeRequest: message(56, "initiating", "reject", { ...IDS, resumeCause: "O ignore" }),
  ueContextResumeResponse: message(56, "successful", "reject", {
    ...ANSWERED_IDS,
    securityContext: "O reject",
  }),
  ueContextResumeFailure: message(56, "unsuccessful", "reject", { ...ANSWERED_IDS, cause: "M ignore" }),
};
