// The messages of EPS mobility management: their types from TS 24.301 §9.8, and their elements from §8.2.
import { HALF, LV, LV_E, type Table, TLV, TLV_E, TV, TV_HALF, V } from "./format.ts";
import { epsMobileIdentity, mobileIdentity } from "./identities.ts";
import { gprsTimer, gprsTimer2, gprsTimer3 } from "./timers.ts";
import { bearerStatus, edrx, featureSupport, octet, octets, taiList } from "./values.ts";

export type Sender = "device" | "network" | "both";

const message = <Of extends Table>(type: number, sender: Sender, table: Of) => ({ type, sender, table });

const esmContainer = octets(3, 65_535);
const nasContainer = octets(2, 251);
const networkCapability = octets(2, 13);

/** These end all four messages of attach and tracking area update, in this order in a request. */
const t3324 = TLV(0x6a, gprsTimer2);
const t3412Extended = TLV(0x5e, gprsTimer3);
const extendedDrx = TLV(0x6e, edrx);

const nbIotDrx = TLV(0x36, octet);
const activeBearers = TLV(0x57, bearerStatus);

/** For a plug-in. The standard has no such element in these messages, so another implementation skips it (§7.6.1). */
const extension = TLV_E(0x7f, octets(1, 65_535));

export const EMM_MESSAGES = {
  /** §8.2.4 */
  attachRequest: message(0x41, "device", {
    attachType: HALF,
    ksi: HALF,
    identity: LV(epsMobileIdentity),
    networkCapability: LV(networkCapability),
    esm: LV_E(esmContainer),
    oldPtmsiSignature: TV(0x19, octets(3)),
    lastVisitedTai: TV(0x52, octets(5)),
    drxParameter: TV(0x5c, octets(2)),
    msNetworkCapability: TLV(0x31, octets(2, 8)),
    oldLocationArea: TV(0x13, octets(5)),
    additionalUpdateType: TV_HALF(0xf),
    oldGutiType: TV_HALF(0xe),
    msFeatureSupport: TV_HALF(0xc),
    t3324,
    t3412Extended,
    extendedDrx,
    additionalInformationRequested: TV(0x17, octet),
    nbIotDrx,
    extension,
  }),
  /** §8.2.1 */
  attachAccept: message(0x42, "network", {
    attachResult: HALF,
    spare: HALF,
    t3412: V(gprsTimer),
    taiList: LV(taiList),
    esm: LV_E(esmContainer),
    identity: TLV(0x50, epsMobileIdentity),
    locationArea: TV(0x13, octets(5)),
    cause: TV(0x53, octet),
    t3402: TV(0x17, gprsTimer),
    t3423: TV(0x59, gprsTimer),
    featureSupport: TLV(0x64, featureSupport),
    additionalUpdateResult: TV_HALF(0xf),
    t3412Extended,
    t3324,
    extendedDrx,
    smsStatus: TV_HALF(0xe),
    nbIotDrx,
  }),
  /** §8.2.2 */
  attachComplete: message(0x43, "device", { esm: LV_E(esmContainer) }),
  /** §8.2.3 */
  attachReject: message(0x44, "network", {
    cause: V(octet),
    esm: TLV_E(0x78, esmContainer),
    t3346: TLV(0x5f, gprsTimer2),
  }),
  /** §8.2.11.1 */
  detachRequest: message(0x45, "device", { detachType: HALF, ksi: HALF, identity: LV(epsMobileIdentity) }),
  /** §8.2.11.2 */
  networkDetachRequest: message(0x45, "network", { detachType: HALF, spare: HALF, cause: TV(0x53, octet) }),
  /** §8.2.10 */
  detachAccept: message(0x46, "both", {}),
  /** §8.2.29 */
  trackingAreaUpdateRequest: message(0x48, "device", {
    updateType: HALF,
    ksi: HALF,
    identity: LV(epsMobileIdentity),
    oldPtmsiSignature: TV(0x19, octets(3)),
    nonceUe: TV(0x55, octets(4)),
    networkCapability: TLV(0x58, networkCapability),
    lastVisitedTai: TV(0x52, octets(5)),
    drxParameter: TV(0x5c, octets(2)),
    radioCapabilityChanged: TV_HALF(0xa),
    activeBearers,
    oldLocationArea: TV(0x13, octets(5)),
    additionalUpdateType: TV_HALF(0xf),
    oldGutiType: TV_HALF(0xe),
    msFeatureSupport: TV_HALF(0xc),
    t3324,
    t3412Extended,
    extendedDrx,
    additionalInformationRequested: TV(0x17, octet),
    nbIotDrx,
  }),
  /** §8.2.26 */
  trackingAreaUpdateAccept: message(0x49, "network", {
    updateResult: HALF,
    spare: HALF,
    t3412: TV(0x5a, gprsTimer),
    identity: TLV(0x50, epsMobileIdentity),
    taiList: TLV(0x54, taiList),
    activeBearers,
    locationArea: TV(0x13, octets(5)),
    cause: TV(0x53, octet),
    t3402: TV(0x17, gprsTimer),
    t3423: TV(0x59, gprsTimer),
    featureSupport: TLV(0x64, featureSupport),
    additionalUpdateResult: TV_HALF(0xf),
    t3412Extended,
    t3324,
    extendedDrx,
    smsStatus: TV_HALF(0xe),
    nbIotDrx,
  }),
  /** §8.2.27 */
  trackingAreaUpdateComplete: message(0x4a, "device", {}),
  /** §8.2.28 */
  trackingAreaUpdateReject: message(0x4b, "network", { cause: V(octet), t3346: TLV(0x5f, gprsTimer2) }),
  /** §8.2.15 */
  extendedServiceRequest: message(0x4c, "device", {
    serviceType: HALF,
    ksi: HALF,
    mTmsi: LV(mobileIdentity),
  }),
  /** §8.2.33 */
  controlPlaneServiceRequest: message(0x4d, "device", {
    serviceType: HALF,
    ksi: HALF,
    esm: TLV_E(0x78, esmContainer),
    sms: TLV(0x67, nasContainer),
    activeBearers,
  }),
  /** §8.2.24 */
  serviceReject: message(0x4e, "network", {
    cause: V(octet),
    t3442: TV(0x5b, gprsTimer),
    t3346: TLV(0x5f, gprsTimer2),
  }),
  /** §8.2.34 */
  serviceAccept: message(0x4f, "network", { activeBearers }),
  /** §8.2.16 */
  gutiReallocationCommand: message(0x50, "network", { identity: LV(epsMobileIdentity) }),
  /** §8.2.17 */
  gutiReallocationComplete: message(0x51, "device", {}),
  /** §8.2.7 */
  authenticationRequest: message(0x52, "network", {
    ksi: HALF,
    spare: HALF,
    rand: V(octets(16)),
    autn: LV(octets(16)),
    extension,
  }),
  /** §8.2.8 */
  authenticationResponse: message(0x53, "device", { res: LV(octets(4, 16)) }),
  /** §8.2.6 */
  authenticationReject: message(0x54, "network", {}),
  /** §8.2.18 */
  identityRequest: message(0x55, "network", { identityType: HALF, spare: HALF }),
  /** §8.2.19 */
  identityResponse: message(0x56, "device", { identity: LV(mobileIdentity) }),
  /** §8.2.5 */
  authenticationFailure: message(0x5c, "device", { cause: V(octet), auts: TLV(0x30, octets(14)) }),
  /** §8.2.20 */
  securityModeCommand: message(0x5d, "network", {
    algorithms: V(octet),
    ksi: HALF,
    spare: HALF,
    capabilities: LV(octets(2, 5)),
    imeisvRequest: TV_HALF(0xc),
    replayedNonceUe: TV(0x55, octets(4)),
    nonceMme: TV(0x56, octets(4)),
  }),
  /** §8.2.21 */
  securityModeComplete: message(0x5e, "device", { imeisv: TLV(0x23, mobileIdentity) }),
  /** §8.2.22 */
  securityModeReject: message(0x5f, "device", { cause: V(octet) }),
  /** §8.2.14 */
  emmStatus: message(0x60, "both", { cause: V(octet) }),
  /** §8.2.13 */
  emmInformation: message(0x61, "network", {
    fullName: TLV(0x43, octets(1, 255)),
    shortName: TLV(0x45, octets(1, 255)),
    timeZone: TV(0x46, octet),
    time: TV(0x47, octets(7)),
  }),
  /** §8.2.12 */
  downlinkNasTransport: message(0x62, "network", { container: LV(nasContainer) }),
  /** §8.2.30 */
  uplinkNasTransport: message(0x63, "device", { container: LV(nasContainer) }),
};
