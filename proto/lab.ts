// What `epclab serve` asks of its nodes, for `epclab ctl` and for its page. None of it holds a key.
import type { Rat } from "./rat.ts";

/** A registered device. Times are Unix seconds, and timers seconds. */
export interface DeviceStatus {
  imsi: string;
  /** Null without IP. */
  address: string | null;
  state: "connected" | "idle" | "asleep";
  /** The id of the eNB that last had it. */
  enb: number;
  enbName: string;
  rat: Rat;
  /** Now, while it is connected. */
  lastSeen: number;
  tac: number;
  bearer: "user-plane" | "control-plane" | "suspend";
  activeTime: number | null;
  periodicUpdate: number;
  edrx: { cycle: number; window: number } | null;
}

export interface EnbStatus {
  id: number;
  /** Its PLMN, its kind and its id. */
  globalId: string;
  name: string;
  tacs: number[];
  nbIotTacs: number[];
  connections: number;
  since: number;
}

/** A device or an eNB that was turned away. */
export interface Refusal {
  who: string;
  /** The procedure, and for a device its eNB. */
  what: string;
  why: string;
}

export interface LabCalls {
  /** MME: the devices that were seen last, and how many there are in all. */
  listDevices(most: number): { devices: DeviceStatus[]; total: number };
  listEnbs(): EnbStatus[];
  /** MME: returns when their contexts are gone, and gives how many had one, and how many of those heard of it. */
  detachDevices(order: { imsis: string[]; reattach: boolean }): { attached: number; told: number };
  /** HSS: it takes no connection before this, since it would call a subscriber unknown that is only still to come. */
  openForService(): void;
  /** HSS and SCEF. */
  removeSubscribers(imsis: string[]): void;
  /** PGW: the subscribers' own addresses. */
  reserveAddresses(addresses: number[]): void;
}
