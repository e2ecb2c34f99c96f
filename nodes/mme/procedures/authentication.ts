import { nas } from "#messages";
import { concat, sameBytes } from "../../../proto/security/bytes.ts";
import { hasAlgorithm, securityCapabilities } from "../../../proto/security/capabilities.ts";
import { AES_ALGORITHM, Direction, NasSecurity, NO_CIPHERING } from "../../../proto/security/nas-security.ts";
import { Failure, type Procedure } from "../../../runtime/procedure.ts";
import type { Mme } from "../mme.ts";
import type { AuthenticationVector } from "../policies/seams.ts";
import { NOT_AUTHENTIC, Rejection } from "../rejection.ts";
import type { S1Connection } from "../s1-connection.ts";
import type { UeContext } from "../ue-context.ts";
import { askForImsi } from "./identification.ts";

/** In the order of preference. */
const CIPHERING_ALGORITHMS = { EEA0: [NO_CIPHERING, AES_ALGORITHM], EEA2: [AES_ALGORITHM, NO_CIPHERING] };
const KEY_SETS = 7;
const REFUSED_BY_DEVICE = new Failure("security-mode-rejected");

/** TS 24.301 §5.4.2.2: not the one that the device has named. */
const newKsi = (named: number | null) => (named === null ? 0 : (named + 1) % KEY_SETS);

export function* authenticate(
  mme: Mme,
  connection: S1Connection,
  imsi: string,
  attach: nas.AttachRequest,
): Procedure<NasSecurity> {
  const capabilities = securityCapabilities(attach.networkCapability, attach.msNetworkCapability);
  const ciphering = chooseCiphering(mme, capabilities);
  const ksi = newKsi(attach.ksi);
  const kasme = yield* agreeKey(mme, connection, imsi, ksi, attach);
  return yield* secure(
    connection,
    new NasSecurity(kasme, Direction.downlink, mme.host.wire.nas, ciphering, ksi, capabilities),
  );
}

/** For a device that has named the context of `ue` in a message that failed its integrity check. */
export function* authenticateAgain(
  mme: Mme,
  connection: S1Connection,
  { imsi, security: { ciphering, capabilities } }: UeContext,
  namedKsi: number | null,
): Procedure<NasSecurity> {
  const ksi = newKsi(namedKsi);
  try {
    const kasme = yield* agreeKey(mme, connection, imsi, ksi);
    return yield* secure(
      connection,
      new NasSecurity(kasme, Direction.downlink, mme.host.wire.nas, ciphering, ksi, capabilities),
    );
  } catch (error) {
    // §5.4.2.5: its GUTI may have gone to another since, and Authentication Reject would disable its USIM.
    if (error !== NOT_AUTHENTIC || (yield* askForImsi(connection)) === imsi) throw error;
    throw new Rejection(nas.EmmCause.IDENTITY_CANNOT_BE_DERIVED);
  }
}

/** TS 33.401 §7.2.4.3 */
function chooseCiphering(mme: Mme, capabilities: Uint8Array | undefined): number {
  const preferred = CIPHERING_ALGORITHMS[mme.host.settings.core.ciphering];
  const ciphering = preferred.find((algorithm) => hasAlgorithm(capabilities, "EEA", algorithm));
  if (ciphering !== undefined && hasAlgorithm(capabilities, "EIA", AES_ALGORITHM)) return ciphering;
  throw new Rejection(nas.EmmCause.SECURITY_CAPABILITIES_MISMATCH);
}

/** EPS-AKA, TS 24.301 §5.4.2. Gives KASME. */
function* agreeKey(
  mme: Mme,
  connection: S1Connection,
  imsi: string,
  ksi: number,
  attach?: nas.AttachRequest,
): Procedure<Uint8Array> {
  let vector = yield* mme.hss.vector(imsi, attach);
  let answer = yield* challenge(connection, vector, ksi);
  const failure = answer.authenticationFailure;
  if (failure?.cause === nas.EmmCause.SYNCH_FAILURE) {
    // Once only: a second failure in a row ends in a reject (§5.4.2.7 e).
    vector = yield* mme.hss.authenticationInformation(imsi, undefined, concat(vector.rand, failure.auts));
    answer = yield* challenge(connection, vector, ksi);
  }
  const res = answer.authenticationResponse?.res;
  if (!res || !(sameBytes(res, vector.xres) || isOfAnotherLength(res, vector))) throw NOT_AUTHENTIC;
  return vector.kasme;
}

/** A test USIM chooses the length of its RES. */
function isOfAnotherLength(res: Uint8Array, { xres, longestRes }: AuthenticationVector): boolean {
  const begins = (part: Uint8Array) =>
    longestRes !== undefined && part.length >= 4 && sameBytes(part, longestRes.subarray(0, part.length));
  return begins(xres) && begins(res);
}

function challenge(
  connection: S1Connection,
  { rand, autn, challengeExtension }: AuthenticationVector,
  ksi: number,
) {
  const request = { authenticationRequest: { rand, autn, ksi, extension: challengeExtension } };
  connection.sendNas(request);
  return connection.answerTo(
    request,
    connection.timers.T3460,
    "authenticationResponse",
    "authenticationFailure",
  );
}

/** Security mode control, §5.4.3. The capabilities go back to the device, which so sees if they were tampered with. */
function* secure(connection: S1Connection, security: NasSecurity): Procedure<NasSecurity> {
  const { ciphering: cipheringAlgorithm, ksi, capabilities } = security;
  const command = {
    securityModeCommand: { cipheringAlgorithm, integrityAlgorithm: AES_ALGORITHM, ksi, capabilities },
  };
  connection.security = security;
  connection.securing = true;
  connection.sendNas(command);
  const answer = yield* connection.answerTo(
    command,
    connection.timers.T3460,
    "securityModeComplete",
    "securityModeReject",
  );
  if (answer.securityModeReject) throw REFUSED_BY_DEVICE;
  connection.securing = false;
  connection.keyCount = security.uplinkCount;
  return security;
}
