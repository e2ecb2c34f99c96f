import type { nas } from "#messages";
import type { Clock } from "../../runtime/clock.ts";
import type { FleetBlueprint } from "../../scenario/blueprint/types.ts";
import type { CarrierConfig } from "../../scenario/carrier-schema.ts";
import type { CoverageClass, RadioLink } from "../../scenario/energy-schema.ts";
import type { RadioConfig } from "../../scenario/radio-schema.ts";
import { carrierOf, radioOf } from "../../scenario/radio-schema.ts";
import { bitsOf, EXCHANGES, OVERHEAD } from "../enb/air/rrc-sizes.ts";
import type { Mode } from "./accounts.ts";
import { Accounts } from "./accounts.ts";
import { coverageByIndex } from "./coverage.ts";
import { Observation } from "./observation.ts";
import type { Activity } from "./usage.ts";

/**
 * Turns what a fleet's devices do into time transmitting, receiving and idle. It sets no timer: a device's paging
 * occasions are counted when it next does something. Devices go by their indexes.
 */
export class EnergyMeter {
  readonly accounts: Accounts;
  readonly observation: Observation;
  readonly coverageOf: (device: number) => CoverageClass;
  private readonly radio: RadioConfig;
  /** On NB-IoT and LTE-M, what is reckoned after the run costs what it would on an empty carrier. */
  private readonly carrier: CarrierConfig | undefined;
  private readonly usable: number;

  constructor(
    private readonly clock: Clock,
    private readonly fleet: FleetBlueprint,
    radio: RadioConfig,
  ) {
    this.radio = radioOf(radio, fleet.config.rat);
    this.carrier = carrierOf(radio, fleet.config.rat);
    this.usable = 1 - (this.carrier?.broadcast ?? 0);
    this.observation = new Observation(fleet);
    this.accounts = new Accounts(fleet.devices, fleet.config.battery, this.observation);
    this.coverageOf = coverageByIndex(fleet);
  }

  /** The device has been in that mode from the last call until `time`. `inRun`: it is more than a reckoning. */
  elapse(
    device: number,
    mode: Mode,
    edrx: nas.Edrx | null | undefined,
    time = this.clock.now,
    inRun = true,
  ): void {
    const { accounts } = this;
    if (inRun) accounts.noteMode(device, time, mode);
    const seconds = accounts.advance(device, time);
    if (seconds === 0 || mode === "asleep") return;
    if (mode === "on-air") this.watch(device, "connected", seconds, 1);
    else if (!edrx) this.watch(device, "paging", seconds, this.fleet.occasionsPerCycle);
    else {
      const windows = seconds / edrx.cycle;
      this.watch(device, "paging", windows * edrx.window, this.fleet.occasionsPerCycle);
      if (this.sleepsBetween(device, edrx)) this.synchronise(device, "paging", windows);
      else accounts.idle(device, seconds - windows * edrx.window, false);
    }
  }

  /** The device leaves that mode for random access. Gives the seconds for which it looks for its cell. */
  wake(device: number, mode: Mode, edrx: nas.Edrx | null | undefined): number {
    if (mode !== "asleep" && !(mode === "listening" && edrx && this.sleepsBetween(device, edrx))) return 0;
    this.synchronise(device, "synchronisation", 1);
    return this.linkOf(device).synchronisation;
  }

  /** A device on air has transmitted and received for so many of the seconds up to now. */
  spent(device: number, activity: Activity, transmit: number, receive: number): void {
    this.elapse(device, "on-air", undefined, this.clock.now - transmit - receive);
    this.accounts.radio(device, activity, transmit, receive);
    this.passOnAir(device, 0);
  }

  /** Its time until so many seconds from now has been paid for as transmitting or receiving. */
  passOnAir(device: number, seconds: number): void {
    this.accounts.noteMode(device, this.clock.now + seconds, "on-air");
    this.accounts.advance(device, this.clock.now + seconds);
  }

  /** After each preamble the device looks for a response. */
  randomAccess(device: number, preambles: number, succeeded: boolean): void {
    const { preamble, control } = this.linkOf(device);
    this.accounts.radio(
      device,
      "randomAccess",
      preambles * preamble,
      (preambles - Number(succeeded)) * control,
    );
    if (!succeeded) return;
    this.exchange(device, "randomAccess", "response");
    this.exchange(device, "randomAccess", "connection");
  }

  exchange(device: number, activity: Activity, name: keyof typeof EXCHANGES): void {
    const bytes = EXCHANGES[name];
    if (bytes[0] > 0) this.sent(device, activity, bytes[0]);
    if (bytes[1] > 0) this.heard(device, activity, bytes[1]);
  }

  /** Each message, either way, needs a grant on the control channel. */
  sent(device: number, activity: Activity, bytes: number): void {
    const link = this.linkOf(device);
    this.accounts.radio(device, activity, bitsOf(bytes) / link.uplink, link.control / this.usable);
  }

  heard(device: number, activity: Activity, bytes: number): void {
    const link = this.linkOf(device);
    const classes = activity === "signalling" ? this.carrier?.coverage : undefined;
    const acknowledgement = classes?.[this.coverageOf(device)].acknowledgement ?? 0;
    this.accounts.radio(
      device,
      activity,
      acknowledgement,
      (link.control + bitsOf(bytes) / link.downlink) / this.usable,
    );
  }

  /**
   * A packet goes on air now, for `airtime` if that is given. Returns how long that takes on the scenario clock.
   * `inNas`: the message around it pays for the grant and the headers.
   */
  sendPacket(device: number, bytes: number, airtime: number, inNas: boolean): number {
    const { accounts } = this;
    const link = this.linkOf(device);
    const seconds = airtime || (8 * (inNas ? bytes : bytes + OVERHEAD)) / link.uplink;
    const onClock = airtime > 0 || this.fleet.config.coverage ? seconds : 0;
    this.elapse(device, "on-air", undefined);
    accounts.radio(device, "data", seconds, inNas ? 0 : link.control);
    this.passOnAir(device, onClock);
    return onClock;
  }

  periodicUpdate(device: number, from: Mode, edrx: nas.Edrx | null | undefined): void {
    this.wake(device, from, edrx);
    this.randomAccess(device, 1, true);
    this.exchange(device, "signalling", "update");
    this.exchange(device, "signalling", "release");
  }

  /** So many looks at the control channel in each paging cycle, and idle in between. */
  private watch(device: number, activity: "connected" | "paging", seconds: number, looks: number): void {
    const receiving = seconds * Math.min(1, (looks * this.linkOf(device).control) / this.radio.pagingCycle);
    this.accounts.radio(device, activity, 0, receiving);
    this.accounts.idle(device, seconds - receiving, activity === "connected");
  }

  private synchronise(device: number, activity: Activity, times: number): void {
    this.accounts.radio(device, activity, 0, times * this.linkOf(device).synchronisation);
  }

  /** Between two windows it stays idle if that costs less than finding the cell again. */
  private sleepsBetween(device: number, { cycle, window }: nas.Edrx): boolean {
    const { receive, idle, sleep } = this.fleet.config.battery;
    return this.linkOf(device).synchronisation * (receive - sleep) < (cycle - window) * (idle - sleep);
  }

  private linkOf(device: number): RadioLink {
    return this.radio.coverage[this.coverageOf(device)];
  }
}
