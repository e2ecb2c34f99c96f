import type { nas } from "#messages";
import type { Way } from "../proto/control.ts";
import { BARE_PACKETS, type PacketCodec, PROTOBUF_PACKETS } from "../proto/packet.ts";
import type { Host } from "../runtime/host.ts";
import type { FleetInUse } from "../runtime/mechanism-parts.ts";
import { firstFor } from "../runtime/mechanisms.ts";
import type { MetricDefinition } from "../runtime/metrics/definition.ts";
import {
  DEVICES_ATTACHED,
  NETWORK_DETACHES,
  REPORTS_DELIVERED,
  REPORTS_DUE,
  REPORTS_UNOBSERVED,
} from "../runtime/metrics/loadgen-metrics.ts";
import type { Random } from "../runtime/random.ts";
import { cellOf } from "../scenario/blueprint/devices.ts";
import type { Blueprint, FleetBlueprint } from "../scenario/blueprint/types.ts";
import { faultsOf } from "../scenario/fault-schema.ts";
import type { FleetConfig } from "../scenario/fleet-schema.ts";
import type { Enb } from "./enb/enb.ts";
import { EnergyMeter } from "./energy/meter.ts";
import type { Findings } from "./findings.ts";
import { FleetProgress } from "./fleet-progress.ts";
import { Books } from "./records/books.ts";
import type { Drain } from "./records/drain.ts";
import { EventStream } from "./records/event-stream.ts";
import { Ledger } from "./records/ledger.ts";
import type { RecordReader } from "./records/records.ts";
import { byProcedure } from "./records/tally.ts";
import type { TrafficFacet } from "./traffic/arrivals.ts";
import { PowerSupply } from "./traffic/power-supply.ts";
import { drawSize } from "./traffic/sizes.ts";
import { ScheduledEnergy, UeEnergy } from "./ue/energy.ts";
import type { DeviceFacet, PolicyDevice } from "./ue/nas/access-policy.ts";
import { AccessPolicy } from "./ue/nas/access-policy.ts";
import type { Profile } from "./ue/profile.ts";
import { profileOf } from "./ue/profile.ts";
import type { UeFleet } from "./ue/ue.ts";
import { Ue } from "./ue/ue.ts";

type Counter = MetricDefinition<"counter">;

/** One device's time on a shared IMSI. */
export type ImsiUse = [subscriber: number, device: number, from: number, to: number];

/** What a fleet needs of its load generator. */
export interface Conductor {
  readonly host: Host;
  readonly blueprint: Blueprint;
  readonly mechanisms: readonly { mechanism: DeviceFacet & TrafficFacet; fleets: readonly FleetInUse[] }[];
  readonly findings: Findings;
  readonly drains: Record<Way, Drain>;
  readonly cells: readonly Enb[];
  /** They see the records of every fleet. */
  readonly readers: readonly RecordReader[];
  readonly worker: number;
  readonly workers: number;
  readonly trafficStopped: boolean;
  readonly switchedOffAt: number;
  cell(number: number): Enb | undefined;
  nextReportId(): number;
  checkFinished(): void;
}

/** A grant of eDRX is never shared, since its window may be a group's own. */
function sameTimers(a: nas.PowerSaving, b: nas.PowerSaving): boolean {
  return !a.edrx && !b.edrx && a.activeTime === b.activeTime && a.periodicUpdate === b.periodicUpdate;
}

/** The devices of one fleet that live in this generator's cells. */
export class Fleet implements UeFleet {
  readonly host: Host;
  readonly name: string;
  readonly config: FleetConfig;

  readonly ledger: Ledger;
  readonly books: Books;
  readonly drains: Record<Way, Drain>;
  readonly underWay = byProcedure(() => 0);
  /** For when devices power on, move and report. What the network does to them draws from `host.random`. */
  readonly schedule: Random;
  readonly findings: Findings;
  readonly devices: Ue[] = [];
  readonly progress: FleetProgress;
  readonly energy: UeEnergy;
  readonly imsiUses: ImsiUse[] = [];
  trafficIsOver = false;
  /** The run is over for it. */
  isOff = false;

  readonly profile: Profile;
  readonly payload: Uint8Array;
  readonly packets: PacketCodec;

  readonly power: PowerSupply | undefined;

  onAttachAttempt: (index: number) => void = () => {};
  onAttached: (index: number) => void = () => {};

  private readonly byIndex: (Ue | undefined)[];
  private readonly networkDetaches: Uint32Array;
  private readonly events: EventStream | undefined;
  private readonly sizes: Random;
  private devicesWritten = 0;
  private lastGrant: nas.PowerSaving | null = null;

  constructor(
    readonly generator: Conductor,
    readonly blueprint: FleetBlueprint,
  ) {
    const { config } = blueprint;
    const { traffic } = config;
    const { radio, duration, faults } = generator.blueprint.scenario;
    // With streams of its own, a fleet draws the same whatever other fleets there are.
    this.host = generator.host.withRandom(`fleet/${blueprint.name}`);
    this.schedule = this.host.randomFor(`schedule/${blueprint.name}`);

    this.name = blueprint.name;
    this.config = config;
    this.events = generator.blueprint.events ? new EventStream(blueprint, this.host.emit) : undefined;
    this.books = new Books(
      this.host.metrics,
      blueprint,
      [...generator.readers, ...(this.events ? [this.events] : [])],
      faults,
    );
    this.drains = generator.drains;
    this.ledger = new Ledger(this);
    this.findings = generator.findings;
    this.profile = profileOf(blueprint);
    const nonIpPackets = this.host.settings.otherCore ? BARE_PACKETS : PROTOBUF_PACKETS;
    this.packets = blueprint.config.pdn === "non-ip" ? nonIpPackets : this.host.wire.packets;
    this.payload = this.host.random.bytes(traffic?.bytes ?? 0);
    this.sizes = this.host.randomFor(`sizes/${blueprint.name}`);

    const Energy = config.rat === "lte" ? UeEnergy : ScheduledEnergy;
    this.energy = new Energy(new EnergyMeter(this.host.clock, blueprint, radio), this);
    this.networkDetaches = new Uint32Array(blueprint.devices);
    this.byIndex = Array.from({ length: blueprint.devices }, (_, index) => {
      const cell = generator.cell(cellOf(generator.blueprint, blueprint, index));
      return cell && new Ue(this, index, cell);
    });
    for (const device of this.byIndex) if (device) this.devices.push(device);
    this.progress = new FleetProgress(
      blueprint.devices,
      this.host.clock,
      () => this.checkFinished(),
      duration !== undefined,
    );
    for (const { index } of this.devices) this.progress.expect(index);
    const blackouts = faultsOf(faults, "blackout").filter(({ blackout }) => blackout === this.name);
    if (config.powerCycle || blackouts.length > 0) this.power = new PowerSupply(this, blackouts);
    // Its programs may send until the run ends.
    if (config.app?.kind === "tun") this.progress.plan();
    const arrivals = blueprint.unobserved ? REPORTS_UNOBSERVED : REPORTS_DELIVERED;
    for (const metric of [DEVICES_ATTACHED, REPORTS_DUE, arrivals]) this.count(metric, 0);
  }

  get trafficStopped(): boolean {
    return this.generator.trafficStopped;
  }

  /** Undefined for a device that another generator has. */
  device(index: number): Ue | undefined {
    return this.byIndex[index];
  }

  /** For the first time. */
  powerOn(device: Ue): void {
    if (this.power) this.power.switchOn(device);
    else device.powerOn();
  }

  nextPayload(): Uint8Array {
    const sizes = this.config.traffic?.sizes;
    return sizes ? this.payload.subarray(0, drawSize(sizes, this.sizes)) : this.payload;
  }

  accessPolicyFor(device: PolicyDevice): AccessPolicy {
    const own = firstFor(this.generator.mechanisms, this.blueprint.number, ({ mechanism }, fleet) =>
      mechanism.device?.(device, fleet),
    );
    return own ?? new AccessPolicy(device);
  }

  sharedGrant(granted: nas.PowerSaving | null): nas.PowerSaving | null {
    if (!granted || !this.lastGrant || !sameTimers(granted, this.lastGrant)) this.lastGrant = granted;
    return this.lastGrant;
  }

  count(metric: Counter, amount = 1): void {
    this.host.metrics.counter(metric, this.name).inc(amount);
  }

  countByCause(metric: Counter, cause: string): void {
    this.host.metrics.counter(metric, this.name, cause).inc();
  }

  /** A report falls due on the device. */
  report(device: Ue, data = this.nextPayload()): void {
    if (!this.isPresent(device)) return;
    const { now } = this.host.clock;
    device.application.failReports("deadline", device.isIdle ? now : Number.NEGATIVE_INFINITY);
    device.application.queue(this.ledger.due(device, this.generator.nextReportId(), now, data.length), data);
    device.access.reportDue(now);
    device.emm.act();
  }

  /** The MTC server is to ask the device for a report. */
  poll(device: Ue): void {
    if (!this.isPresent(device)) return;
    const { clock, settings } = this.host;
    const { pagingRetries } = settings.core;
    const patience = clock.guard(this.ledger.requestTime) + this.ledger.longestHold(pagingRetries + 1);
    const id = this.generator.nextReportId();
    this.ledger.requested(device, id, clock.now, clock.now + patience);
    if (device.rrc.asleep && !(this.blueprint.buffered && device.identity.registered))
      this.ledger.requestsHindered(device, "unreachable");
    this.host.emit({ kind: "poll", id, device: device.number, dueAt: clock.now });
  }

  noteNetworkDetach(index: number): void {
    (this.networkDetaches[index] as number)++;
    this.count(NETWORK_DETACHES);
    // The run waits for it to come back, where the scenario has asked for that.
    const isOrdered = faultsOf(this.generator.blueprint.scenario.faults, "reattach").length > 0;
    if (isOrdered && !this.trafficStopped) this.progress.expect(index);
  }

  noteImsiUse(subscriber: number, index: number, from: number, to: number): void {
    // The final detaches are outside the run.
    if (from < this.generator.switchedOffAt) this.imsiUses.push([subscriber, index, from, to]);
  }

  switchOff(): void {
    if (this.isOff) return;
    this.isOff = true;
    for (const device of this.devices) {
      device.switchOff();
      device.application.failReports("unfinished");
    }
    this.ledger.close();
    this.books.absences?.close(this.host.clock.now);
  }

  /** After the final detach: writes the records of at most so many more devices, and gives how many it wrote. */
  writeDevices(most: number): number {
    const { meter } = this.energy;
    const devices = this.devices.slice(this.devicesWritten, this.devicesWritten + most);
    for (const device of devices) {
      const {
        index,
        identity,
        rrc: { cell },
      } = device;
      device.emm.endAttempt("unfinished");
      this.books.device({
        device: index,
        imsi: identity.imsi,
        cell: cell.number,
        coverage: meter.coverageOf(index),
        networkDetaches: this.networkDetaches[index] ?? 0,
        usage: meter.accounts.usageOf(index),
      });
    }
    this.devicesWritten += devices.length;
    this.events?.flush();
    return devices.length;
  }

  private checkFinished(): void {
    if (this.config.traffic && this.progress.isFinished && !this.trafficIsOver && !this.trafficStopped) {
      this.trafficIsOver = true;
      for (const device of this.devices) device.closeAccountIfDone();
    }
    this.generator.checkFinished();
  }

  private isPresent(device: Ue): boolean {
    const joinsAt = this.blueprint.joinsAt.get(device.index) ?? Number.NEGATIVE_INFINITY;
    return !this.generator.trafficStopped && !device.leaving && this.host.clock.now >= joinsAt;
  }
}
