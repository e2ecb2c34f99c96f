// The messages of the common procedures (TS 24.301 §5.4) and of the service request, as objects.
import { nas } from "#messages";
import { DEVICE_CAPABILITY, given } from "../defaults.ts";
import { dataTransportOf, decodeEsm, encodeEsm } from "./esm.ts";
import { emmInformation } from "./network-information.ts";
import type { REGISTRATION_MESSAGES } from "./registration.ts";
import {
  type EmmName,
  empty,
  gutiIn,
  identityOf,
  NO_KEY,
  readKsi,
  reject,
  type Translations,
} from "./translation.ts";

const NO_BYTES = new Uint8Array(0);
/** §9.9.3.47 and §9.9.3.27 */
const MOBILE_TERMINATING = 1;
const PACKET_SERVICES = 8;

/** epclab carries no SMS. What it would send is a CP-ACK. */
const smsTransport = { write: () => ({ container: Uint8Array.of(0x09, 0x04) }), read: empty.read };

export const COMMON_MESSAGES: Translations<Exclude<EmmName, keyof typeof REGISTRATION_MESSAGES>> = {
  authenticationRequest: {
    write: ({ ksi, rand, autn, extension }) => ({
      ksi: ksi ?? 0,
      spare: 0,
      rand: rand ?? NO_BYTES,
      autn: autn ?? NO_BYTES,
      extension: given(extension),
    }),
    read: ({ ksi, rand, autn, extension }) =>
      new nas.AuthenticationRequest({ ksi: ksi & 7, rand, autn, extension: extension ?? NO_BYTES }),
  },
  authenticationResponse: {
    write: ({ res }) => ({ res: res ?? NO_BYTES }),
    read: ({ res }) => new nas.AuthenticationResponse({ res }),
  },
  authenticationFailure: {
    write: ({ cause, auts }) => ({ cause: cause ?? 0, auts: given(auts) }),
    read: ({ cause, auts = NO_BYTES }) => new nas.AuthenticationFailure({ cause, auts }),
  },
  authenticationReject: empty,
  securityModeCommand: {
    write: (command) => ({
      algorithms: ((command.cipheringAlgorithm ?? 0) << 4) | (command.integrityAlgorithm ?? 0),
      ksi: command.ksi ?? 0,
      spare: 0,
      capabilities: given(command.capabilities) ?? DEVICE_CAPABILITY,
      imeisvRequest: command.imeisvRequested ? 1 : undefined,
    }),
    read: ({ algorithms, ksi, capabilities, imeisvRequest = 0 }) =>
      new nas.SecurityModeCommand({
        cipheringAlgorithm: (algorithms >> 4) & 7,
        integrityAlgorithm: algorithms & 7,
        ksi: ksi & 7,
        capabilities,
        imeisvRequested: (imeisvRequest & 7) === 1,
      }),
  },
  securityModeComplete: {
    write: (identity) => ({ imeisv: identity.digits ? identity : undefined }),
    read: ({ imeisv }) => new nas.IdentityResponse(imeisv),
  },
  securityModeReject: reject,
  identityRequest: {
    write: ({ type }) => ({ identityType: type ?? 0, spare: 0 }),
    read: ({ identityType }) => new nas.IdentityRequest({ type: identityType & 7 }),
  },
  identityResponse: {
    write: (identity) => ({ identity }),
    read: ({ identity }) => new nas.IdentityResponse(identity),
  },
  gutiReallocationCommand: {
    write: (command, plmn) => ({ identity: identityOf(command, plmn) }),
    read: ({ identity }) => new nas.GutiReallocationCommand({ guti: gutiIn(identity) }),
  },
  gutiReallocationComplete: empty,
  emmInformation,
  emmStatus: reject,
  controlPlaneServiceRequest: {
    write: ({ mobileTerminating, ksi, esmMessageContainer: data, activeBearers }) => ({
      serviceType: mobileTerminating ? MOBILE_TERMINATING : 0,
      ksi: ksi ?? NO_KEY,
      esm: data ? encodeEsm("esmDataTransport", data) : undefined,
      activeBearers: activeBearers ?? undefined,
    }),
    read({ serviceType, ksi, esm, sms, activeBearers = null }) {
      const inside = esm && decodeEsm(esm);
      return new nas.ServiceRequest({
        ksi: readKsi(ksi),
        mobileTerminating: (serviceType & 7) === MOBILE_TERMINATING,
        esmMessageContainer: inside?.name === "esmDataTransport" ? dataTransportOf(inside) : null,
        otherEsm: esm && inside?.name !== "esmDataTransport" ? esm : new Uint8Array(0),
        sms: sms !== undefined,
        activeBearers,
      });
    },
  },
  extendedServiceRequest: {
    write: ({ ksi, circuitSwitched }) => ({
      serviceType: circuitSwitched ? 0 : PACKET_SERVICES,
      ksi: ksi ?? NO_KEY,
      mTmsi: { type: nas.IdentityType.TMSI, digits: "0" },
    }),
    read: ({ ksi, serviceType }) =>
      new nas.ServiceRequest({ ksi: readKsi(ksi), circuitSwitched: serviceType < PACKET_SERVICES }),
  },
  serviceAccept: {
    write: ({ activeBearers }) => ({ activeBearers: activeBearers ?? undefined }),
    read: ({ activeBearers = null }) => new nas.ServiceAccept({ activeBearers }),
  },
  serviceReject: reject,
  downlinkNasTransport: smsTransport,
  uplinkNasTransport: smsTransport,
};
