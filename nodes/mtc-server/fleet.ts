import { EXTERNAL_DOMAIN } from "../../proto/identities.ts";
import type { FleetRecord } from "../../proto/provisioning.ts";
import type { Turns } from "./turns.ts";

/** A provisioned fleet: who its devices are, and when they can be reached. */
export class Fleet {
  registered = 0;

  constructor(
    readonly record: FleetRecord,
    readonly turns: Turns,
  ) {}

  hasDevice(device: number): boolean {
    return device >= this.record.firstDevice && device < this.record.firstDevice + this.record.devices;
  }

  hasGroup(group: number): boolean {
    return group >= this.record.firstGroup && group < this.record.firstGroup + this.record.groups;
  }

  /** Whether two devices take turns on an IMSI at any time of the run. */
  sharesImsi(device: number, other: number): boolean {
    const { turns } = this;
    return (
      this.hasDevice(other) && turns.groupsOf(device).some((group) => turns.groupsOf(other).includes(group))
    );
  }

  /** Group and device, in the form of TS 23.003 §19.7.2. */
  externalIdOf(device: number): string {
    return `${this.turns.groupOf(device, 0)}.${device}@${EXTERNAL_DOMAIN}`;
  }

  /** The device's id within its fleet. */
  idOf(device: number): string {
    const index = device - this.record.firstDevice;
    return this.record.ids?.[index] ?? String(index);
  }
}
