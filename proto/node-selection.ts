// Which MME, SGW and PGW of several gets a device.

import type { AddressRange } from "./identities.ts";
import { scramble } from "./scramble.ts";

interface PoolMember {
  mmeCode: number;
  relativeCapacity: number;
}

/**
 * The MME that should serve an IMSI, by weighted rendezvous hashing: every cell picks the same one,
 * shares follow relative capacity (TS 23.401 §4.3.7.2), and a change of the pool moves few devices.
 */
export function selectMme<Member extends PoolMember>(
  pool: readonly Member[],
  imsi: string,
): Member | undefined {
  if (pool.length === 1) return pool[0];
  const key = Number(imsi.slice(-9));
  let best: Member | undefined;
  let bestScore = -1;
  for (const member of pool) {
    const uniform = (scramble(scramble(key) + member.mmeCode) + 0.5) / 2 ** 32;
    const score = member.relativeCapacity / -Math.log(uniform);
    if (score > bestScore) [best, bestScore] = [member, score];
  }
  return best;
}

// Which gateway of several a session gets, and which PGW an address belongs to.

/** The cells, whose ids count from 1, take the SGWs in turn. */
export function sgwOfCell(enbId: number, sgws: number): number {
  return (enbId + sgws - 1) % sgws;
}

/** IMSIs in a row spread exactly evenly, so that no part of the address pool runs out first, and not in step with the cells. */
export function pgwOfImsi(imsi: string, pgws: number): number {
  if (pgws === 1) return 0;
  const key = Number(imsi.slice(-9));
  return (key + scramble(Math.floor(key / pgws))) % pgws;
}

/** Each PGW hands out its own part of the pool, so that SGi can route by address. */
export function addressesOfPgw({ first, last }: AddressRange, pgw: number, pgws: number): AddressRange {
  const start = (part: number) => first + Math.ceil((part * (last - first + 1)) / pgws);
  return { first: start(pgw), last: start(pgw + 1) - 1 };
}

export function pgwOfAddress({ first, last }: AddressRange, address: number, pgws: number): number {
  return Math.floor(((address - first) * pgws) / (last - first + 1));
}
