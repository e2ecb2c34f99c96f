import { INSTALLED } from "../../runtime/mechanisms.ts";
import type { Study } from "./study.ts";

export interface StudiesFacet {
  /** For `epclab reproduce`, by name. */
  studies?: Record<string, () => Promise<Study>>;
}

/** Of the standard's own behaviour, which belongs to no mechanism. */
const STANDARD: StudiesFacet = {
  studies: {
    "random-access": async () => (await import("./standard/random-access.ts")).randomAccess,
    battery: async () => (await import("./standard/battery.ts")).battery,
    "nb-iot": async () => (await import("./standard/nb-iot.ts")).nbIot,
    "four-ways": async () => (await import("./standard/four-ways.ts")).fourWays,
    storm: async () => (await import("./standard/storm.ts")).registrationStorm,
  },
};

/** These have every built-in mechanism in them. */
const TOGETHER: StudiesFacet = {
  studies: {
    "nb-iot-mechanisms": async () => (await import("./on-carriers/study.ts")).mechanismsOnCarriers,
    city: async () => (await import("./city.ts")).city,
  },
};

export async function loadStudies(): Promise<Map<string, Study>> {
  const listed = [...(INSTALLED as StudiesFacet[]), STANDARD, TOGETHER].flatMap(({ studies = {} }) =>
    Object.entries(studies),
  );
  return new Map(await Promise.all(listed.map(async ([name, load]) => [name, await load()] as const)));
}
