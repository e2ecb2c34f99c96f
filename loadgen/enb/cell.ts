import { type nas, s1ap } from "#messages";
import { selectMme } from "../../proto/node-selection.ts";
import { decodePagingLevel, encodePagingLevel } from "../../proto/paging-coverage.ts";
import { pagingWindow } from "../../proto/paging-windows.ts";
import type { Rat } from "../../proto/rat.ts";
import { IdTable } from "../../runtime/id-table.ts";
import type { InUse } from "../../runtime/mechanism-parts.ts";
import type { Loaded } from "../../runtime/mechanisms.ts";
import type { Procedure } from "../../runtime/procedure.ts";
import type { CarrierConfig } from "../../scenario/carrier-schema.ts";
import type { CoverageClass } from "../../scenario/energy-schema.ts";
import { COVERAGE_CLASSES } from "../../scenario/energy-schema.ts";
import type { RadioConfig } from "../../scenario/radio-schema.ts";
import { radioOf } from "../../scenario/radio-schema.ts";
import { carrierIn, tacOf } from "../../scenario/radios.ts";
import { AccessFailure } from "../access-failure.ts";
import { CarrierLog } from "../records/carrier-log.ts";
import type { Air, Establishment, Opening, RachSlot, Scheduler, Transit } from "./air/air.ts";
import { barredFor, barring } from "./air/barring.ts";
import { fitsEarly } from "./air/early-data.ts";
import { lteRadio } from "./air/radios.ts";
import { ScheduledRadio } from "./air/scheduled-radio.ts";
import { WindowedPaging } from "./air/windowed-paging.ts";
import type { AttachWindow } from "./attach-window.ts";
import type { CellFacet, CellPolicy } from "./cell-policy.ts";
import { connectionReject } from "./connection-reject.ts";
import type { HandoverCell, Handovers } from "./handover.ts";
import type { MmeAssociation } from "./mme-association.ts";
import { QuirkyUeContext } from "./quirks.ts";
import { suspend, verified } from "./suspension.ts";
import type { EnbHost, Terminal } from "./terminal.ts";
import type { S1Side } from "./ue-context.ts";
import { UeContext } from "./ue-context.ts";

/** What a cell needs of its eNB. */
export interface CellOwner {
  readonly around: EnbHost;
  /** From 0. */
  readonly number: number;
  readonly isUp: boolean;
  /** The MMEs that it has set S1 up with. */
  readonly available: readonly MmeAssociation[];
  readonly handovers: Handovers;
  /** Times that a device has wanted a connection. */
  requests: number;
}

export type CellMechanisms = readonly (InUse & { mechanism: Loaded & CellFacet })[];

/** What a device brings to a random access, besides its cause. */
export interface AccessWish {
  /** The context that it would resume, and the NCC that it was told for that. */
  stored?: { context: UeContext; chainingCount: number } | undefined;
  earlyBytes?: number | undefined;
}

/** There are so many physical cell ids. All cells are on one frequency, in band 20. */
const PHYSICAL_IDS = 504;
const EARFCN = 6300;

/** One radio of an eNB, and the devices that camp on it. Mechanisms have a policy in each. */
export class Cell implements HandoverCell {
  readonly number: number;
  readonly physicalId: number;
  readonly earfcn = EARFCN;
  readonly tac: number;
  readonly config: RadioConfig;
  readonly air: Air;
  readonly policies: CellPolicy[];
  readonly byMechanism = new Map<string, CellPolicy>();
  /** On NB-IoT and LTE-M. */
  readonly log: CarrierLog | undefined;
  private readonly carrier: CarrierConfig | undefined;
  private readonly paging: WindowedPaging;
  /** Devices by M-TMSI. Only those on a shared IMSI, which all have the same, need a list. */
  private readonly camped = new IdTable<Terminal | Terminal[]>();

  constructor(
    readonly enb: CellOwner,
    readonly rat: Rat,
    transit: Transit,
    mechanisms: CellMechanisms,
  ) {
    const { number, around } = enb;
    const { host, blueprint, carrierBooks } = around;
    const config = radioOf(blueprint.scenario.radio, rat);
    const carrier = carrierIn(blueprint.scenario, rat);
    const onSlot = (slot: RachSlot) => {
      for (const policy of this.policies) policy.slot?.(slot);
    };
    const listener = mechanisms.some(({ mechanism }) => mechanism.cell) ? onSlot : undefined;
    this.number = number;
    this.physicalId = number % PHYSICAL_IDS;
    this.tac = tacOf(blueprint.scenario, number, rat);
    this.config = config;
    this.carrier = carrier;
    this.log = carrier && new CarrierLog(host, carrier, number, (record) => carrierBooks.write(record));
    this.air =
      carrier && this.log
        ? new ScheduledRadio(host, config, carrier, transit, this.log, listener)
        : lteRadio(host, config, transit, listener);
    this.paging = new WindowedPaging(host.clock, config, this.air);
    for (const { mechanism, ...use } of mechanisms) {
      const policy = mechanism.cell?.({ ...use, number, rat, config, radio: this.paging });
      if (policy) this.byMechanism.set(mechanism.name, policy);
    }
    this.policies = [...this.byMechanism.values()];
  }

  /** Random access and RRC connection establishment. Throws AccessFailure. */
  *connect(device: Terminal, establishment: Establishment, wish?: AccessWish): Procedure<UeContext> {
    let scheduler: Scheduler | undefined;
    try {
      if (establishment !== "final") {
        this.checkBarring(device, establishment);
        let opening: Opening | undefined;
        for (const policy of this.policies) opening ??= policy.opening?.(device, establishment);
        const access = yield* this.air.randomAccess(device.rrc, establishment, opening, wish?.earlyBytes);
        device.rrc.accessed(access.preambles, access.succeeded, access.level);
        if (!access.succeeded) throw new AccessFailure("rach", "cell");
        scheduler = access.scheduler;
        for (const policy of this.policies) {
          policy.accessed?.(opening);
          const t302 = policy.refuse?.(device, establishment);
          if (t302 !== undefined) throw new AccessFailure("refused", "cell", { t302 });
        }
      }
      const mme = this.mmeFor(device, establishment);
      const window = establishment === "attach" ? mme.window : undefined;
      if (window) yield* window.enter(device);
      const context =
        (wish?.stored && this.resumed(wish.stored, establishment, scheduler)) ??
        this.newContext(mme, device, scheduler, establishment, window);
      context.isEarly = wish?.earlyBytes !== undefined;
      return context;
    } catch (error) {
      scheduler?.close();
      throw error;
    }
  }

  newContext(
    mme: S1Side,
    device: Terminal,
    scheduler?: Scheduler,
    establishment: Establishment = "data",
    window?: AttachWindow,
    id?: number,
  ): UeContext {
    const Context = device.fleet.blueprint.config.habits.length > 0 ? QuirkyUeContext : UeContext;
    return new Context(
      this,
      mme,
      device,
      { link: this.air.transit.link(), scheduler },
      establishment,
      window,
      id,
    );
  }

  associationWith(mmeCode: number | undefined): MmeAssociation | undefined {
    return this.enb.available.find((mme) => mme.mmeCode === mmeCode);
  }

  get handovers(): Handovers {
    return this.enb.handovers;
  }

  takesEarly(bytes: number): boolean {
    return this.carrier?.hasEarlyData === true && fitsEarly(this.carrier, bytes);
  }

  suspend(context: UeContext): void {
    this.around.host.spawn(suspend(context));
  }

  page({ sTmsi, ueIdentityIndex, extendedIndex, nbIotIndex, edrx, coverage }: s1ap.Paging): void {
    const { clock } = this.enb.around.host;
    const hear = () => {
      // On a shared IMSI, all but one of hundreds sleep.
      for (const device of this.under(sTmsi))
        if (!device.rrc.asleep && isNamed(device, sTmsi)) device.hearPage();
    };
    const drop = () => {
      for (const device of this.under(sTmsi)) if (isNamed(device, sTmsi)) device.missPage();
    };
    this.paging.page(nbIotIndex ?? extendedIndex ?? ueIdentityIndex, {
      kind: "identity",
      records: 1,
      yields: false,
      window: edrx ? pagingWindow(edrx, sTmsi?.mTmsi ?? 0, clock.now) : undefined,
      coverage: coverage ? this.classFor(coverage) : undefined,
      // The MME knows when it is cutting it fine, and tries the next window.
      late: () => {},
      send: () => this.air.transit.cross(hear),
      drop,
    });
  }

  /** For the MME to keep: how often the control channel must be repeated for the device. A repetition takes 1 ms. */
  pagingCoverage({ rrc }: Terminal): s1ap.PagingCoverage.$Properties | undefined {
    return this.carrier && { level: encodePagingLevel(this.rat, this.repetitionsFor(rrc.coverage)) };
  }

  /** The device must leave before its GUTI changes. */
  camp(device: Terminal, accept?: nas.AttachAccept): void {
    for (const policy of this.policies) policy.camped?.(device, accept);
    const mTmsi = device.identity.guti?.mTmsi;
    if (mTmsi !== undefined)
      this.camped.set(mTmsi, this.camped.has(mTmsi) ? [...this.under({ mTmsi }), device] : device);
  }

  leave(device: Terminal): void {
    for (const policy of this.policies) policy.left?.(device);
    const mTmsi = device.identity.guti?.mTmsi ?? 0;
    const others = this.under({ mTmsi }).filter((other) => other !== device);
    if (others.length > 0) this.camped.set(mTmsi, others);
    else this.camped.delete(mTmsi);
  }

  get around(): EnbHost {
    return this.enb.around;
  }

  inactivityOf(device: Terminal): number {
    let seconds = device.fleet.blueprint.config.inactivity;
    for (const policy of this.policies) seconds = policy.inactivity?.(device, seconds) ?? seconds;
    return seconds;
  }

  restart(): void {
    this.air.restart();
    for (const policy of this.policies) policy.restart?.();
  }

  /** TS 23.401 §4.3.8.3: back to the MME that gave the GUTI, if that is there. Throws AccessFailure. */
  private mmeFor(device: Terminal, establishment: Establishment): MmeAssociation {
    const previous =
      establishment === "attach" ? undefined : this.associationWith(device.identity.guti?.mmeCode);
    const mme = previous ?? this.selectMme(device);
    if (!mme) throw new AccessFailure("no-service", "cell");
    const reject =
      mme.overload && connectionReject(mme.overload, device, establishment, this.around.host.random);
    if (reject) throw reject;
    return mme;
  }

  /** A cell fetches no context from another. Without its own it answers with a set-up: TS 36.331 §5.3.3.4. */
  private resumed(
    { context: kept, chainingCount }: NonNullable<AccessWish["stored"]>,
    establishment: Establishment,
    scheduler: Scheduler | undefined,
  ): UeContext | undefined {
    const bearer = kept.cell === this && kept.place === "suspended" && verified(kept, chainingCount);
    if (!bearer) return undefined;
    kept.close(s1ap.Cause.UNSPECIFIED);
    const context = this.newContext(kept.mme, kept.device, scheduler, establishment, undefined, kept.id);
    context.mmeUeS1apId = kept.mmeUeS1apId;
    context.bearer = bearer;
    context.openTunnel(kept.tunnel);
    return context;
  }

  /** What can stop a device before its first preamble. */
  private checkBarring(device: Terminal, establishment: Establishment): void {
    const { host } = this.around;
    const { delayTolerant } = device.fleet.blueprint;
    this.enb.requests++;
    // An eNB that is down has no carrier to use.
    if (this.carrier && !this.enb.isUp) throw new AccessFailure("no-service", "cell");
    const barred = barring(host, this.config, { imsi: device.identity.imsi, delayTolerant }, establishment);
    if (barred) throw barred;
    for (const policy of establishment === "page" ? [] : this.policies) {
      const seconds = policy.bar?.(device, establishment);
      if (seconds !== undefined) throw barredFor("cell-barring", seconds);
    }
    if (!host.random.chance(this.config.accessFailure)) return;
    device.rrc.accessed(1, false);
    throw new AccessFailure("radio", "cell");
  }

  /** TS 23.401 §4.3.8.3, unless a policy chooses. */
  private selectMme(device: Terminal): MmeAssociation | undefined {
    const { placed } = this.around;
    const standard = (among: readonly MmeAssociation[]) => selectMme(among, device.identity.imsi);
    for (const policy of this.policies) {
      if (!policy.selectMme) continue;
      const pool = this.enb.available
        .filter((mme) => mme.relativeCapacity > 0)
        .sort((a, b) => a.mmeCode - b.mmeCode);
      const chosen = pool.length > 0 ? policy.selectMme(device, pool, standard) : undefined;
      if (!chosen) continue;
      placed.add(device);
      return chosen;
    }
    placed.delete(device);
    return standard(this.enb.available);
  }

  private repetitionsFor(name: CoverageClass): number {
    return Math.min(
      this.carrier?.mostRepetitions ?? 1,
      Math.ceil(1000 * this.config.coverage[name].control - 1e-9),
    );
  }

  private classFor({ level }: s1ap.PagingCoverage): CoverageClass | undefined {
    const repetitions = decodePagingLevel(this.rat, level) ?? Number.POSITIVE_INFINITY;
    return COVERAGE_CLASSES.find((name) => this.repetitionsFor(name) >= repetitions);
  }

  private under(sTmsi: { mTmsi: number } | null): Terminal[] {
    const found = this.camped.get(sTmsi?.mTmsi ?? 0) ?? [];
    return Array.isArray(found) ? found : [found];
  }
}

const isNamed = ({ identity }: Terminal, sTmsi: nas.Guti | null) => identity.guti?.mmeCode === sTmsi?.mmeCode;
