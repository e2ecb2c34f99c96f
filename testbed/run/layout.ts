// How many nodes a core has, and what they are called.

import { type PooledRole, ROLES, type Role } from "../../proto/topology.ts";
import type { Blueprint } from "../../scenario/blueprint/types.ts";
import { needsScef } from "../../scenario/cross-checks.ts";

/** Where none is given, a new core has one, but no SCEF, and of a standing core all are used. */
export type Instances = Partial<Record<PooledRole | "scef", number | undefined>>;

export function instancesOf({ pool, scenario }: Blueprint): Instances {
  const { sgw, pgw } = scenario.core;
  return {
    mme: pool.initial,
    sgw: sgw?.instances,
    pgw: pgw?.instances,
    scef: needsScef(scenario) ? 1 : undefined,
  };
}

/** The first of a role has no number. */
export function nodeName(role: string, number: number): string {
  return number === 1 ? role : `${role}-${number}`;
}

/** Whether the node's number is beyond those that are wanted. */
export function isSpare(name: string, instances: Instances): boolean {
  const [role, number] = name.split("-");
  return Number(number) > (instances[role as PooledRole] ?? Number.POSITIVE_INFINITY);
}

/** The nodes of a whole core. */
export function coreLayout(instances: Instances): [name: string, role: Role][] {
  return ROLES.flatMap((role) =>
    Array.from(
      { length: instances[role as PooledRole] ?? Number(role !== "scef") },
      (_, i): [string, Role] => [nodeName(role, i + 1), role],
    ),
  );
}
