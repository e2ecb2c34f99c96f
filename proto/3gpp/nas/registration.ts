// The messages of attach, tracking area update and detach, as objects.
import { nas } from "#messages";
import { APN } from "../../identities.ts";
import { toBytes } from "../../security/bytes.ts";
import { malformed } from "../bits.ts";
import {
  CIOT_DEVICE_CAPABILITY,
  DEFAULT_BEARER,
  DEVICE_CAPABILITY,
  FIRST_TRANSACTION,
  given,
  hasSuspend,
  withSuspend,
} from "../defaults.ts";
import { servingNetworkId } from "../plmn.ts";
import { contained, decodeEsm, encodeEsm } from "./esm.ts";
import { readDrx, readFeatures, readWishes, writeFeatures, writeWishes } from "./features.ts";
import { grantedTimers, powerSavingIn, requestedTimers } from "./power-saving.ts";
import { empty, gutiIn, identityOf, NO_KEY, readKsi, reject, type Translations } from "./translation.ts";
import type { Area } from "./values.ts";

/** §9.9.3.11, §9.9.3.14 and §9.9.3.7 */
const AttachType = { eps: 1, combined: 2, restricted: 3, emergency: 6 };
const UpdateType = { area: 0, combined: 1, combinedWithAttach: 2, periodic: 3, activeFlag: 8 };
const DetachType = { eps: 1, reattach: 1, nonEps: 2, noReattach: 2, networkNonEps: 3, switchOff: 8 };

/** §9.9.3.45 */
const NATIVE_GUTI = 0;

const NO_BYTES = new Uint8Array(0);

/** §9.9.3.34, octet 8: it has Control Plane CIoT and no S1-U data transfer, and so need state no preference. */
const hasControlPlaneAlone = (capability: Uint8Array) => ((capability[5] ?? 0) & 0x14) === 0x04;

function usualCapability({
  controlPlane,
  suspend,
}: Pick<nas.AttachRequest.$Properties, "controlPlane" | "suspend">) {
  if (controlPlane) return CIOT_DEVICE_CAPABILITY;
  return suspend ? withSuspend(DEVICE_CAPABILITY) : DEVICE_CAPABILITY;
}

/** There is no circuit-switched network, so any one code will do. */
const LOCATION_AREA_CODE = 1;

function locationAreaFor({ combined }: Pick<nas.AttachAccept.$Properties, "combined">, plmn: string) {
  return combined ? Uint8Array.of(...servingNetworkId(plmn), ...toBytes(LOCATION_AREA_CODE, 2)) : undefined;
}

function writeAreas({ tac, otherAreas }: nas.TrackingAreaUpdateAccept.$Properties, plmn: string): Area[] {
  return [{ tac }, ...(otherAreas ?? [])].map((area) => ({ plmn, tac: area.tac ?? 0 }));
}

function readAreas([first, ...others]: Area[] = []) {
  return { tac: first?.tac ?? 0, otherAreas: others.map((area) => new nas.TrackingArea(area)) };
}

export const REGISTRATION_MESSAGES: Translations<
  | `${"attach" | "trackingAreaUpdate"}${"Request" | "Accept" | "Complete" | "Reject"}`
  | "detachRequest"
  | "networkDetachRequest"
  | "detachAccept"
> = {
  attachRequest: {
    write: (request, plmn) => ({
      attachType: AttachType[request.emergency ? "emergency" : request.combined ? "combined" : "eps"],
      ksi: request.ksi ?? NO_KEY,
      identity: identityOf(request, plmn),
      networkCapability: given(request.networkCapability) ?? usualCapability(request),
      esm: encodeEsm("pdnConnectivityRequest", { pti: FIRST_TRANSACTION, ...request.esm, apn: request.apn }),
      msNetworkCapability: given(request.msNetworkCapability),
      ...writeWishes(request),
      oldGutiType: request.guti ? NATIVE_GUTI : undefined,
      ...requestedTimers(request.powerSaving),
      extension: given(request.extension),
    }),
    read(elements) {
      // The container of an attach without a PDN connection holds a dummy, which leaves `esm` out.
      const { name, esm } = decodeEsm(elements.esm);
      const { controlPlane, smsOnly, basicTimers } = readWishes(elements);
      const drx = readDrx(elements);
      return new nas.AttachRequest({
        imsi: elements.identity.imsi ?? "",
        guti: gutiIn(elements.identity),
        ksi: readKsi(elements.ksi),
        combined: (elements.attachType & 7) === AttachType.combined,
        // Restricted local operator services are, like an emergency, for a device that the network need not know.
        emergency: [AttachType.emergency, AttachType.restricted].includes(elements.attachType & 7),
        ...drx,
        drxCycle: drx.drxCycle ?? 0,
        networkCapability: elements.networkCapability,
        msNetworkCapability: elements.msNetworkCapability ?? NO_BYTES,
        controlPlane: controlPlane || hasControlPlaneAlone(elements.networkCapability),
        suspend: !controlPlane && hasSuspend(elements.networkCapability),
        smsOnly,
        basicTimers,
        powerSaving: powerSavingIn(elements),
        apn: esm.apn,
        esm: name === "pdnConnectivityRequest" ? esm : null,
        withoutPdn: name !== "pdnConnectivityRequest",
        extension: elements.extension ?? NO_BYTES,
      });
    },
  },
  attachAccept: {
    write: (accept, plmn) => ({
      attachResult: accept.combined ? AttachType.combined : AttachType.eps,
      locationArea: locationAreaFor(accept, plmn),
      spare: 0,
      taiList: writeAreas(accept, plmn),
      esm: encodeEsm("activateDefaultBearerRequest", {
        ...accept.esm,
        bearerId: accept.esm?.bearerId || DEFAULT_BEARER,
        pti: accept.esm?.pti || FIRST_TRANSACTION,
        apn: accept.esm?.apn || APN,
        qci: accept.qci ?? 0,
        pdnAddress: accept.pdnAddress ?? 0,
        controlPlane: accept.controlPlane ?? false,
      }),
      identity: accept.guti ? identityOf(accept, plmn) : undefined,
      cause: accept.cause || undefined,
      ...writeFeatures(accept),
      ...grantedTimers(accept.powerSaving),
    }),
    read(elements) {
      const { esm, values } = contained("activateDefaultBearerRequest", elements.esm);
      return new nas.AttachAccept({
        guti: gutiIn(elements.identity),
        pdnAddress: values.pdnAddress,
        qci: values.qci,
        combined: (elements.attachResult & 7) === AttachType.combined,
        powerSaving: powerSavingIn(elements),
        ...readFeatures(elements),
        cause: elements.cause ?? 0,
        esm,
        ...readAreas(elements.taiList),
      });
    },
  },
  attachComplete: {
    write: ({ bearerId }) => ({
      esm: encodeEsm("activateDefaultBearerAccept", { bearerId: bearerId || DEFAULT_BEARER }),
    }),
    read: ({ esm }) => decodeEsm(esm).esm,
  },
  attachReject: {
    write: ({ esmCause: cause, pti, ...rest }) => ({
      ...reject.write(rest),
      esm: cause ? encodeEsm("pdnConnectivityReject", { cause, pti: pti || FIRST_TRANSACTION }) : undefined,
    }),
    read(elements) {
      const { cause = 0, pti = 0 } = elements.esm ? decodeEsm(elements.esm).esm : {};
      return Object.assign(reject.read(elements), { esmCause: cause, pti });
    },
  },
  trackingAreaUpdateRequest: {
    write: (request, plmn) => ({
      updateType:
        UpdateType[request.periodic ? "periodic" : request.combined ? "combined" : "area"] |
        (request.active ? UpdateType.activeFlag : 0),
      ksi: request.ksi ?? NO_KEY,
      identity: identityOf({ guti: request.guti ?? {} }, plmn),
      // §8.2.29.7: in all but a periodic update.
      networkCapability:
        given(request.networkCapability) ?? (request.periodic ? undefined : usualCapability(request)),
      radioCapabilityChanged: request.radioCapabilityChanged ? 1 : undefined,
      activeBearers: request.activeBearers ?? undefined,
      ...writeWishes(request),
      oldGutiType: NATIVE_GUTI,
      ...requestedTimers(request.powerSaving),
    }),
    read: (elements) =>
      new nas.TrackingAreaUpdateRequest({
        guti: gutiIn(elements.identity) ?? malformed("the old GUTI is not one"),
        ksi: readKsi(elements.ksi),
        periodic: (elements.updateType & 7) === UpdateType.periodic,
        combined: [UpdateType.combined, UpdateType.combinedWithAttach].includes(elements.updateType & 7),
        active: elements.updateType >= UpdateType.activeFlag,
        ...readWishes(elements),
        suspend: !readWishes(elements).controlPlane && hasSuspend(elements.networkCapability ?? NO_BYTES),
        activeBearers: elements.activeBearers ?? null,
        networkCapability: elements.networkCapability ?? NO_BYTES,
        ...readDrx(elements),
        radioCapabilityChanged: ((elements.radioCapabilityChanged ?? 0) & 1) === 1,
        powerSaving: powerSavingIn(elements),
      }),
  },
  trackingAreaUpdateAccept: {
    write: (accept, plmn) => ({
      updateResult: accept.combined ? UpdateType.combined : UpdateType.area,
      locationArea: locationAreaFor(accept, plmn),
      spare: 0,
      activeBearers: accept.activeBearers ?? undefined,
      identity: accept.guti ? identityOf(accept, plmn) : undefined,
      taiList: writeAreas(accept, plmn),
      cause: accept.cause || undefined,
      ...writeFeatures(accept),
      ...grantedTimers(accept.powerSaving),
    }),
    read: (elements) =>
      new nas.TrackingAreaUpdateAccept({
        combined: (elements.updateResult & 3) === UpdateType.combined,
        guti: gutiIn(elements.identity),
        activeBearers: elements.activeBearers ?? null,
        powerSaving: powerSavingIn(elements),
        ...readFeatures(elements),
        cause: elements.cause ?? 0,
        ...readAreas(elements.taiList),
      }),
  },
  trackingAreaUpdateComplete: empty,
  trackingAreaUpdateReject: reject,
  detachRequest: {
    write: (request, plmn) => ({
      detachType:
        DetachType[request.nonEpsOnly ? "nonEps" : "eps"] | (request.switchOff ? DetachType.switchOff : 0),
      ksi: request.ksi ?? NO_KEY,
      identity: identityOf(request, plmn),
    }),
    read: ({ detachType, ksi, identity }) =>
      new nas.DetachRequest({
        guti: gutiIn(identity),
        imsi: identity.imsi ?? "",
        ksi: readKsi(ksi),
        switchOff: detachType >= DetachType.switchOff,
        nonEpsOnly: (detachType & 7) === DetachType.nonEps,
      }),
  },
  networkDetachRequest: {
    write: ({ reattach, nonEpsOnly, cause }) => ({
      detachType: DetachType[nonEpsOnly ? "networkNonEps" : reattach ? "reattach" : "noReattach"],
      spare: 0,
      cause: cause || undefined,
    }),
    read: ({ detachType, cause = 0 }) =>
      new nas.NetworkDetachRequest({
        reattach: (detachType & 7) === DetachType.reattach,
        nonEpsOnly: (detachType & 7) === DetachType.networkNonEps,
        cause,
      }),
  },
  detachAccept: empty,
};
