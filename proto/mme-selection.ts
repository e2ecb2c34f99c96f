import { scramble } from "./scramble.ts";

export interface PoolMember {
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
