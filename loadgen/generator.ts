import type { Command, Lifecycle, Receipt, ReportEvent, Sample, Way } from "../proto/control.ts";
import { longestHop } from "../proto/link-delay.ts";
import type { CallHandlers, Host, NodeLogic } from "../runtime/host.ts";
import { IdAllocator } from "../runtime/id-allocator.ts";
import { IdTable } from "../runtime/id-table.ts";
import { s1UserPlane } from "../runtime/links/s1-user-plane.ts";
import type { TunnelSocket } from "../runtime/links/user-plane.ts";
import { type InUse, mechanismsIn } from "../runtime/mechanism-parts.ts";
import type { Loaded } from "../runtime/mechanisms.ts";
import { CARRIER_SECONDS, PAGING_QUEUE } from "../runtime/metrics/paging-metrics.ts";
import { all, begin, Pending, type Procedure } from "../runtime/procedure.ts";
import { waitTolerance } from "../scenario/blueprint/timing.ts";
import type { Blueprint } from "../scenario/blueprint/types.ts";
import { hasContention, ratsOf } from "../scenario/radios.ts";
import type { CellFacet } from "./enb/cell-policy.ts";
import { Enb } from "./enb/enb.ts";
import type { Handovers } from "./enb/handover.ts";
import type { EnbHost, Terminal } from "./enb/terminal.ts";
import { detachAll, OTHER_CORE, OWN_CORE, waitUntil } from "./final-detach.ts";
import { Findings } from "./findings.ts";
import { type Conductor, Fleet, type ImsiUse } from "./fleet.ts";
import { CarrierBooks } from "./records/carrier-books.ts";
import type { Delays } from "./records/delay-log.ts";
import { DelayLog } from "./records/delay-log.ts";
import { Drain } from "./records/drain.ts";
import type { RecordReader } from "./records/records.ts";

import type { FleetTally } from "./records/tally.ts";
import { awaitStandstill } from "./standstill.ts";
import type { TrafficFacet } from "./traffic/arrivals.ts";
import { startPopulation } from "./traffic/population.ts";
import { startTraffic } from "./traffic/traffic.ts";
import { TriggeredCycles } from "./traffic/triggered.ts";
import type { DeviceFacet } from "./ue/nas/access-policy.ts";

/** How long reports that are under way at the end of the run may still take. */
const GRACE_PERIOD = { lte: 6, "lte-m": 60, "nb-iot": 60 };
const GRACE_CHECK_INTERVAL = 0.05;
const LAST_HOPS = 5;
/** So many rows fit the control channel with room to spare. */
const DEVICES_PER_CALL = 20_000;
/** Some systems queue only 128 connections for a listener, and turn the rest away. */
const CELLS_CONNECTING = 64;
/** Open5GS queues five. */
const CELLS_CONNECTING_TO_OTHER = 4;
/** For another core to let go of the connections that were cut off, before their devices come back to detach. */
const LAST_RELEASES = 0.2;
/** TS 36.413 §9.2.3.4 */
const ENB_UE_IDS = 2 ** 24;

/** Generator `worker` of `workers` has the cells whose numbers leave that remainder. */
export interface Assignment {
  blueprint: Blueprint;
  worker: number;
  workers: number;
}

/** The fold of a fleet's records, and what the audit holds against it. */
export interface FleetAccount extends FleetTally {
  fallenDue: number;
  surplus: number;
  imsiUses: ImsiUse[];
}

export interface GeneratorTally {
  fleets: FleetAccount[];
  carriers: CarrierBooks["tallies"];
  delays: Delays;
}

/** What the audit needs of a run that goes on. Unlike the tally, it takes no folding and no compression. */
export interface InterimEvidence {
  delays: Delays;
  /** By fleet: those that have ended since the last call. */
  imsiUses: ImsiUse[][];
}

export interface GeneratorCalls extends Lifecycle {
  /** Between `prepare` and `connect`. */
  assign(assignment: Assignment): void;
  reportEvent(event: ReportEvent): void;
  serverRestarted(): void;
  /** Answers the event `overdue`. */
  drained(way: Way): void;
  restartCell(fault: { cell: number; down: number }): void;
  commandCell(addressed: { cell: number; command: Command }): Receipt;
  /** For a controller. The requests are those of the whole run. */
  cellLoads(): { cells: { number: number; up: boolean; requests: number }[]; samples: Sample[] };
  /** Stops the traffic, lets reports that are under way arrive unless `atOnce`, and switches the devices off. */
  windDown(how: { atOnce: boolean }): void;
  detachAll(): void;
  /** Writes the records of some more devices. True when all are written. */
  writeDevices(): boolean;
  tally(): GeneratorTally;
  interimEvidence(): InterimEvidence;
}

/** Some or all of a scenario's cells, with their devices. It is hosted like a network function. */
export class LoadGenerator implements NodeLogic<GeneratorCalls>, EnbHost, Conductor {
  blueprint!: Blueprint;
  carrierBooks!: CarrierBooks;
  cells: Enb[] = [];
  fleets: Fleet[] = [];
  trafficStopped = false;
  switchedOffAt = Number.POSITIVE_INFINITY;
  readonly userPlane: TunnelSocket;
  readonly findings: Findings;
  readonly drains = { uplink: this.drainOf("uplink"), downlink: this.drainOf("downlink") };
  readonly readers: RecordReader[] = [];
  readonly mechanisms: (InUse & { mechanism: Loaded & CellFacet & DeviceFacet & TrafficFacet })[];
  readonly tunnels: EnbHost["tunnels"] = new IdTable();
  readonly placed = new Set<Terminal>();
  readonly suspendedIds = new Set<number>();
  readonly connectionIds = new IdAllocator(
    0,
    { has: (id) => this.tunnels.has(id) || this.suspendedIds.has(id) },
    ENB_UE_IDS,
  );
  private readonly handovers: Handovers = new Map();
  worker = 0;
  workers = 1;
  private reports = 0;
  private state: "setting-up" | "running" | "finished" = "setting-up";
  private serverHasRestarted = false;
  private delays!: DelayLog;
  /** By fleet. */
  private imsiUsesTold: number[] = [];
  private readonly triggeredCycles = new Map<Fleet, TriggeredCycles>();

  readonly calls: CallHandlers<GeneratorCalls> = {
    assign: (assignment) => this.assign(assignment),
    connect: () => this.connect(),
    updateTopology: () => this.followTopology(),
    start: () => this.start(),
    reportEvent: (event) => this.hear(event),
    serverRestarted: () => {
      this.serverHasRestarted = true;
    },
    restartCell: ({ cell, down }) => this.cell(cell)?.restart(down),
    commandCell: ({ cell, command }) => this.cell(cell)?.command(command) ?? "down",
    cellLoads: () => ({
      cells: this.cells.map(({ number, isUp, requests }) => ({ number, up: isUp, requests })),
      samples: this.host.metrics.samples(),
    }),
    windDown: ({ atOnce }) => this.windDown(atOnce),
    detachAll: () => this.detachAll(),
    drained: (way) => this.drains[way].done(),
    writeDevices: () => this.fleets.every((fleet) => fleet.writeDevices(DEVICES_PER_CALL) < DEVICES_PER_CALL),
    tally: () => ({
      fleets: this.fleets.map(({ books, ledger: { fallenDue, surplus }, imsiUses }) => ({
        ...books.tally(),
        fallenDue,
        surplus,
        imsiUses,
      })),
      carriers: this.carrierBooks.tallies,
      delays: this.delays.result,
    }),
    interimEvidence: () => this.interimEvidence(),
  };

  constructor(readonly host: Host) {
    this.mechanisms = mechanismsIn<CellFacet & DeviceFacet & TrafficFacet>(host);
    this.findings = new Findings(host);
    this.userPlane = s1UserPlane(host, (teid, packet) => {
      const connection = this.tunnels.get(teid);
      connection?.receivePacket(packet);
      return connection !== undefined;
    });
    this.userPlane.onEndMarker = (teid) => this.tunnels.get(teid)?.receiveEndMarker();
  }

  held(): number {
    return this.tunnels.size + this.suspendedIds.size;
  }

  /** Undefined for a cell that another generator has. */
  cell(number: number): Enb | undefined {
    return number % this.workers === this.worker ? this.cells[Math.floor(number / this.workers)] : undefined;
  }

  /** Unique across the generators. */
  nextReportId(): number {
    return ++this.reports * this.workers + this.worker;
  }

  checkFinished(): void {
    const awaited = this.fleets.filter((fleet) => !fleet.config.background);
    if (awaited.length > 0 && awaited.every((fleet) => fleet.progress.isFinished)) this.finish();
  }

  private interimEvidence(): InterimEvidence {
    const imsiUses = this.fleets.map((fleet, i) => fleet.imsiUses.slice(this.imsiUsesTold[i]));
    this.imsiUsesTold = this.fleets.map((fleet) => fleet.imsiUses.length);
    return { delays: this.delays.result, imsiUses };
  }

  private drainOf(way: Way): Drain {
    return new Drain(() => this.host.emit({ kind: "overdue", worker: this.worker, way }));
  }

  private finish(standstill?: string): void {
    if (this.state !== "running") return;
    this.state = "finished";
    this.host.emit({ kind: "finished", at: this.host.clock.now, standstill });
  }

  private *endAtStandstill(): Procedure {
    this.finish(yield* awaitStandstill(this.host.clock, this.blueprint, this.fleets));
  }

  private assign({ blueprint, worker, workers }: Assignment): void {
    Object.assign(this, { blueprint, worker, workers });
    this.carrierBooks = new CarrierBooks(blueprint.events ? this.host.emit : undefined);
    for (let number = worker; number < blueprint.scenario.cells; number += workers)
      this.cells.push(new Enb(this, number, this.mechanisms, this.handovers));
    const { metrics } = this.host;
    const radios = this.cells.flatMap(({ cells }) => cells);
    if (hasContention(blueprint.scenario))
      metrics.derive(PAGING_QUEUE, () => radios.reduce((sum, { air }) => sum + air.queuedPages, 0));
    for (const rat of ratsOf(blueprint.scenario))
      if (rat !== "lte")
        metrics.derive(CARRIER_SECONDS, () => this.cells.length * Math.max(0, this.host.clock.now), rat);
    this.delays = new DelayLog(waitTolerance(blueprint));
    if (this.host.isLive) this.readers.push(this.delays);
    this.fleets = blueprint.fleets.map((fleet) => new Fleet(this, fleet));
    for (const fleet of this.fleets) {
      const { traffic } = fleet.config;
      if (traffic?.kind === "triggered") this.triggeredCycles.set(fleet, new TriggeredCycles(fleet, traffic));
      // Timers are set now, so that the work does not make the start of the run late.
      startPopulation(fleet);
      startTraffic(fleet);
    }
  }

  private *connect(): Procedure {
    const atOnce = this.host.settings.otherCore
      ? CELLS_CONNECTING_TO_OTHER
      : Math.ceil(CELLS_CONNECTING / this.workers);
    for (let first = 0; first < this.cells.length; first += atOnce)
      yield* this.followTopology(this.cells.slice(first, first + atOnce));
  }

  private *followTopology(cells = this.cells): Procedure {
    yield* all(cells.map((cell) => begin(cell.followTopology())));
  }

  private start(): void {
    this.state = "running";
    this.checkFinished();
    if (this.blueprint.scenario.duration === undefined) this.host.spawn(this.endAtStandstill());
  }

  private hear(event: ReportEvent): void {
    const fleet = this.fleets.findLast(({ blueprint }) => blueprint.firstDevice <= event.device);
    const device = fleet?.device(event.device - fleet.blueprint.firstDevice);
    if (!fleet || !device || fleet.isOff) return;
    const { ledger } = fleet;
    if (event.kind === "delivered") ledger.delivered(event.id, event.at, this.serverHasRestarted);
    else if (event.kind === "arrived") device.application.arrived(event.identification, event.at);
    else if (event.kind === "trigger-failed") ledger.requestFailed(event.id, event.cause);
    else {
      const answerBy = event.validUntil + this.host.clock.guard(ledger.requestTime);
      if (ledger.isNewTrigger(event.id)) ledger.requested(device, event.id, event.dueAt, answerBy);
      if (event.periodic) this.triggeredCycles.get(fleet)?.count(device.index);
    }
  }

  private *detachAll(): Procedure {
    const devices = this.fleets.flatMap((fleet) => fleet.devices);
    const { clock, settings } = this.host;
    yield* waitUntil(clock, () => this.cells.every(({ isInService }) => isInService));
    if (settings.otherCore) yield* clock.sleep(clock.guard(LAST_RELEASES));
    yield* detachAll(devices, clock, settings.otherCore ? OTHER_CORE : OWN_CORE);
    // Our own core is asked what it still holds. Another must release the last connections before their associations go.
    if (settings.otherCore) yield* waitUntil(clock, () => !devices.some(({ rrc }) => rrc.connection));
  }

  /** Attaches are waited for only if the run has finished: at its `duration` there may be a flood of them. */
  private isUnderWay({ ledger, config, underWay: { attach, ...others } }: Fleet): boolean {
    if (ledger.open > 0 || Object.values(others).some(Boolean)) return true;
    return (
      this.state === "finished" && (attach > 0 || this.cells.some((enb) => enb.cellOf(config.rat).air.isBusy))
    );
  }

  /** The last Attach Complete, or the last release, is still on its way when the devices are done. */
  private *awaitLastMessages(until: number): Procedure {
    const { clock, settings } = this.host;
    const drained = new Pending<void>();
    yield* clock.sleep(LAST_HOPS * longestHop(settings.links));
    this.drains.uplink.after(() => drained.resolve());
    clock.at(until, () => drained.resolve());
    yield* drained;
  }

  private *windDown(atOnce: boolean): Procedure {
    const { clock } = this.host;
    this.trafficStopped = true;

    const stoppedAt = clock.now;
    const endOf = ({ config }: Fleet) => stoppedAt + (atOnce ? 0 : clock.guard(GRACE_PERIOD[config.rat]));
    const graceEnds = Math.max(...this.fleets.map(endOf));
    while (this.fleets.some((fleet) => clock.now < endOf(fleet) && this.isUnderWay(fleet))) {
      // A slower radio beside it must not give a fleet more time.
      for (const fleet of this.fleets) if (clock.now >= endOf(fleet)) fleet.switchOff();
      yield* clock.sleep(clock.guard(GRACE_CHECK_INTERVAL));
    }
    if (!atOnce && this.state === "finished") yield* this.awaitLastMessages(graceEnds);
    this.switchedOffAt = clock.now;
    for (const enb of this.cells) {
      enb.downUntil = Number.NEGATIVE_INFINITY;
      for (const { log } of enb.cells) log?.close();
    }
    this.carrierBooks.flush();
    // They all go at this one instant, which for a million takes seconds.
    clock.timeline.endsAt = clock.now;
    for (const fleet of this.fleets) fleet.switchOff();
  }
}
