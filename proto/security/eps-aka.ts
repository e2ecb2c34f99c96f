// Both ends of EPS-AKA: TS 33.401 §6.1 on top of TS 33.102 §6.3.
import { akaFunctions, type Credentials } from "./aka-functions.ts";
import { concat, part, sameBytes, toBytes, toNumber, xor } from "./bytes.ts";
import { deriveKasme } from "./key-derivation.ts";

/** SQN is SEQ ‖ IND with a five-bit IND, so the next SEQ is 32 further. */
export const SQN_STEP = 32;
export const MAX_SQN = 2 ** 48 - 1;

/** Marks a vector as made for E-UTRAN. */
export const AMF_SEPARATION_BIT = 0x8000;
const RESYNCHRONISATION_AMF = new Uint8Array(2);

export interface Challenge {
  rand: Uint8Array;
  autn: Uint8Array;
}

export interface Vector extends Challenge {
  xres: Uint8Array;
  kasme: Uint8Array;
  /** Of the test algorithm, whose RES may have any length from 4 octets. */
  longestRes?: Uint8Array | undefined;
}

export type UsimAnswer =
  | { outcome: "accepted"; sqn: number; res: Uint8Array; kasme: Uint8Array }
  | { outcome: "mac-failure" }
  | { outcome: "synch-failure"; auts: Uint8Array };

export function generateVector(
  subscriber: Credentials & { sqn: number; amf: number },
  rand: Uint8Array,
  plmnId: Uint8Array,
): Vector {
  const functions = akaFunctions(subscriber, rand);
  const sqn = toBytes(subscriber.sqn, 6);
  const amf = toBytes(subscriber.amf | AMF_SEPARATION_BIT, 2);
  const { res, ck, ik, ak } = functions.keys();
  const concealedSqn = xor(sqn, ak);
  const autn = concat(concealedSqn, amf, functions.macA(sqn, amf));
  const longestRes = subscriber.algorithm === "xor" ? xor(subscriber.k, rand) : undefined;
  return { rand, autn, xres: res, kasme: deriveKasme(ck, ik, plmnId, concealedSqn), longestRes };
}

/** What a USIM that has seen `highestSqn` makes of a challenge. */
export function answerChallenge(
  credentials: Credentials,
  highestSqn: number,
  { rand, autn }: Challenge,
  plmnId: Uint8Array,
): UsimAnswer {
  const functions = akaFunctions(credentials, rand);
  const { res, ck, ik, ak } = functions.keys();
  const concealedSqn = part(autn, 0, 6);
  const sqn = xor(concealedSqn, ak);
  if (!sameBytes(functions.macA(sqn, part(autn, 6, 8)), part(autn, 8, 16))) return { outcome: "mac-failure" };
  if (toNumber(sqn) > highestSqn) {
    return { outcome: "accepted", sqn: toNumber(sqn), res, kasme: deriveKasme(ck, ik, plmnId, concealedSqn) };
  }
  const own = toBytes(highestSqn, 6);
  const auts = concat(xor(own, functions.resynchronisationAk()), functions.macS(own, RESYNCHRONISATION_AMF));
  return { outcome: "synch-failure", auts };
}

/** The USIM's SQN inside AUTS, if AUTS is genuine. */
export function recoverSqn(credentials: Credentials, rand: Uint8Array, auts: Uint8Array): number | undefined {
  const functions = akaFunctions(credentials, rand);
  const sqn = xor(part(auts, 0, 6), functions.resynchronisationAk());
  return sameBytes(functions.macS(sqn, RESYNCHRONISATION_AMF), part(auts, 6, 14)) ? toNumber(sqn) : undefined;
}
