import type { s6a } from "#messages";
import type { StandIn } from "./applications.ts";
import type { Credentials } from "./security/aka-functions.ts";

export interface SubscriberRecord extends Credentials {
  imsi: string;
  amf: number;
  /** The last SQN used. */
  sqn: number;
  qci: number;
  /** 0 for a dynamic address. */
  staticAddress: number;
  externalGroup: number;
  profileId: number;
  /** Under `epclab serve` it gets no service. */
  barred?: boolean | undefined;
  /** What applications call it under `epclab serve`, if not by its IMSI. */
  externalId?: string | undefined;
}

/** Generated subscribers by their numbers, from which their IMSIs, keys and groups follow. */
export interface SubscriberRange extends Pick<SubscriberRecord, "amf" | "qci" | "profileId"> {
  /** An IMSI is these digits, and then nine of its number. */
  prefix: string;
  first: number;
  count: number;
}

/** What a fleet's subscribers have in common. */
export interface ProfileRecord {
  /** What the MME is told. */
  subscription: s6a.Profile.$Properties & { id: number };
}

/** A fleet as the MTC server knows it. Its devices are numbered from `firstDevice`. */
export interface FleetRecord {
  name: string;
  firstDevice: number;
  devices: number;
  /** The devices' own ids, where a file gave them. */
  ids?: string[] | undefined;
  firstGroup: number;
  groups: number;
  /** For each device, its group counted from `firstGroup`. Absent where each has its own. */
  groupOf?: number[] | undefined;
  /** The server triggers each registered device every `period`. */
  triggers?: { start: number; period: number; cycles?: number | undefined } | undefined;
  /** How long a trigger may wait for a sleeping device. */
  triggerValidity: number;
  /** For a fleet with an `app` and no server. */
  standIn?: StandIn | undefined;
  /** How much longer than on LTE its receipt may take. */
  radioAllowance: number;
  nonIp?: boolean | undefined;
}

export interface Provisioning {
  /** HSS: returns once the records are stored. */
  provisionSubscribers(batch: { profile: ProfileRecord; subscribers: SubscriberRecord[] }): void;
  provisionRange(generated: { profile: ProfileRecord; range: SubscriberRange }): void;
  /** MTC server. */
  provisionFleet(fleet: FleetRecord): void;
}

/** Report ids from here up are the MTC server's; the load generator's lie below. */
export const FIRST_TRIGGER_ID = 2 ** 30;

/** The first of `origin`, `origin` + `period`, … that is not before `time`. */
export function nextOccurrence(origin: number, period: number, time: number): number {
  return origin + Math.max(0, Math.ceil((time - origin) / period - 1e-12)) * period;
}
