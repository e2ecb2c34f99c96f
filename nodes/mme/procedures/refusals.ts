// What the standard answers to the requests that this core has no service for.

import { nas } from "#messages";
import { decodeEsm, messageOf } from "../../../proto/3gpp/nas/esm.ts";
import type { OutgoingNas } from "../../../proto/security/nas-pdu.ts";

import type { Mme } from "../mme.ts";

const { EmmCause, EsmCause } = nas;

const NOT_IMPLEMENTED = { emmStatus: { cause: EmmCause.MESSAGE_TYPE_NOT_IMPLEMENTED } };

/** Undefined for a message that is not such a request. */
export function refusalOf({ message, body, unknown }: nas.Message): OutgoingNas | undefined {
  const { pti, bearerId } = unknown?.esm ?? (body as Partial<nas.Esm> | undefined) ?? {};
  const unsupported = { pti, cause: EsmCause.SERVICE_OPTION_NOT_SUPPORTED };
  switch (message) {
    // TS 24.301 §6.5.1.4 to §6.5.4.4: a device has one PDN connection, with its default bearer alone.
    case "pdnConnectivityRequest":
      return { pdnConnectivityReject: unsupported };
    case "pdnDisconnectRequest":
      return { pdnDisconnectReject: { pti, cause: EsmCause.LAST_PDN_DISCONNECTION_NOT_ALLOWED } };
    case "bearerResourceAllocationRequest":
      return { bearerResourceAllocationReject: unsupported };
    case "bearerResourceModificationRequest":
      return { bearerResourceModificationReject: unsupported };
    case "extendedServiceRequest":
      return { serviceReject: { cause: EmmCause.CS_DOMAIN_NOT_AVAILABLE } };
    // §7.4. The first carries an SMS.
    case "uplinkNasTransport":
      return NOT_IMPLEMENTED;
    case "unknown":
      return unknown?.esm
        ? { esmStatus: { pti, bearerId, cause: EsmCause.ESM_MESSAGE_TYPE_NOT_IMPLEMENTED } }
        : NOT_IMPLEMENTED;
    default:
      return undefined;
  }
}

/** For what a Control Plane Service Request carries besides user data. */
export function refusalOfCarried({ otherEsm, sms }: nas.ServiceRequest): OutgoingNas | undefined {
  if (otherEsm.length > 0) return refusalOf(messageOf(decodeEsm(otherEsm)));
  return sms ? NOT_IMPLEMENTED : undefined;
}

/**
 * What an accept says of the services besides EPS: TS 24.301 §5.5.1.3.4.3, and for SMS alone §5.5.1.2.4A. There are
 * none, but a voice-centric phone leaves a network that says so.
 */
export function otherServices(
  { host }: Pick<Mme, "host">,
  { combined, smsOnly, nbIotDrx }: nas.AttachRequest | nas.TrackingAreaUpdateRequest,
) {
  if (combined && host.settings.core.acceptCombined) return { combined, smsOnly, nbIotDrx };
  return {
    cause: combined ? nas.EmmCause.CS_DOMAIN_NOT_AVAILABLE : undefined,
    noSms: smsOnly && !combined,
    nbIotDrx,
  };
}
