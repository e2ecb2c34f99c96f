// The PDN Connectivity Request inside an attach: TS 24.301 §6.5.1 and §6.6.1.2.
import { nas } from "#messages";
import { answerOptions } from "../../../proto/3gpp/protocol-options.ts";
import { isApn } from "../../../proto/identities.ts";
import type { Procedure } from "../../../runtime/procedure.ts";
import type { Mme } from "../mme.ts";
import { Rejection } from "../rejection.ts";
import type { S1Connection } from "../s1-connection.ts";

const { EmmCause, EsmCause, PdnType } = nas;

const INFORMATION_REQUESTS = 3;

/** What a run's devices are told. Nothing answers there. */
const PLACEHOLDER_DNS = [0xc0_00_02_35];

/** §9.9.4.14: from another access, plain or for an emergency; and for restricted local services or an emergency. */
const HANDOVERS = [2, 6];
const WITHOUT_SUBSCRIPTION = [3, 4];

/** The others ask for IPv4, for that and more, or for no IP. The type 4 is to be taken for IPv6 (§9.9.4.10). */
const REFUSED_TYPES: number[] = [PdnType.IPV6, 4, PdnType.ETHERNET];

const refusal = (esmCause: nas.EsmCause) => new Rejection(EmmCause.ESM_FAILURE, { esmCause });

export const isNonIp = ({ esm }: nas.AttachRequest) => esm?.pdnType === PdnType.NON_IP;

/** Refuses the attaches that this core has no service for: §5.5.1.2.5. */
export function checkAttachType({ emergency, withoutPdn }: nas.AttachRequest): void {
  if (emergency) throw refusal(EsmCause.SERVICE_OPTION_NOT_SUPPORTED);
  if (withoutPdn) throw new Rejection(EmmCause.NO_SUITABLE_CELLS);
}

/** Adds to `request` what the device has kept back until security was on, and checks the whole. */
export function* completePdnRequest(
  mme: Mme,
  connection: S1Connection,
  request: nas.AttachRequest,
): Procedure {
  const { esm } = request;
  if (!esm) return;
  const cause = faultIn(esm);
  if (cause) throw refusal(cause);
  // TS 23.682 §4.5.14: the SCEF is reached over the control plane alone.
  if (isNonIp(request) && !(mme.scef && request.controlPlane)) throw refusal(EsmCause.ONLY_IPV4_ALLOWED);
  if (esm.informationFollows) {
    const information = yield* askForInformation(connection, esm.pti);
    request.apn = information.apn || request.apn;
    esm.options = [...information.options, ...esm.options];
    esm.extendedOptions ||= information.extendedOptions;
  }
  if (request.apn && !isApn(request.apn)) throw refusal(EsmCause.UNKNOWN_APN);
}

/** §7.3.1, §7.3.2, §6.5.1.6 and §6.5.1.4.1. */
function faultIn({ pti, bearerId, requestType, pdnType }: nas.Esm): nas.EsmCause | undefined {
  if (pti === 0 || pti === 255) return EsmCause.INVALID_PTI_VALUE;
  if (bearerId !== 0) return EsmCause.INVALID_BEARER_IDENTITY;
  if (HANDOVERS.includes(requestType)) return EsmCause.PDN_CONNECTION_DOES_NOT_EXIST;
  if (WITHOUT_SUBSCRIPTION.includes(requestType)) return EsmCause.SERVICE_OPTION_NOT_SUPPORTED;
  if (REFUSED_TYPES.includes(pdnType)) return EsmCause.ONLY_IPV4_ALLOWED;
  return pdnType in PdnType ? undefined : EsmCause.UNKNOWN_PDN_TYPE;
}

function* askForInformation(connection: S1Connection, pti: number): Procedure<nas.Esm> {
  for (let sent = 0; sent < INFORMATION_REQUESTS; sent++) {
    connection.sendNas({ esmInformationRequest: { pti } });
    const answer = yield* connection.waitForNas(connection.timers.T3489, "esmInformationResponse");
    if (answer?.esmInformationResponse) return answer.esmInformationResponse;
  }
  throw refusal(EsmCause.ESM_INFORMATION_NOT_RECEIVED);
}

/** The rest of the Activate Default EPS Bearer Context Request. */
export function defaultBearer(mme: Mme, { esm, apn }: nas.AttachRequest): nas.Esm.$Properties | undefined {
  if (!esm) return undefined;
  const dns = esm.pdnType === PdnType.NON_IP ? [] : (mme.host.settings.serving?.dns ?? PLACEHOLDER_DNS);
  return {
    pti: esm.pti,
    apn,
    cause: esm.pdnType === PdnType.IPV4V6 ? EsmCause.ONLY_IPV4_ALLOWED : EsmCause.ESM_UNSPECIFIED,
    options: esm.options.length > 0 ? answerOptions(esm.options, dns) : [],
    extendedOptions: esm.extendedOptions,
  };
}
