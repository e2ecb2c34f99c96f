import type { Host } from "../../../runtime/host.ts";
import { Pending } from "../../../runtime/procedure.ts";
import type { CarrierConfig } from "../../../scenario/carrier-schema.ts";
import type { CoverageClass } from "../../../scenario/energy-schema.ts";
import type { RadioConfig } from "../../../scenario/radio-schema.ts";
import type { CarrierLog } from "../../records/carrier-log.ts";
import type {
  AccessOutcome,
  Air,
  Establishment,
  Opening,
  Page,
  RachSlot,
  Transceiver,
  Transit,
} from "./air.ts";
import { Carrier } from "./carrier.ts";
import { CarrierPaging } from "./carrier-paging.ts";
import { ClassAccess } from "./class-access.ts";
import { ConnectionScheduler } from "./connection-scheduler.ts";

import { EarlyScheduler } from "./early-data.ts";

interface Channels {
  readonly carrier: Carrier;
  readonly paging: CarrierPaging;
  readonly access: Record<CoverageClass, ClassAccess>;
  readonly earlyAccess: Record<CoverageClass, ClassAccess> | undefined;
}

/** NB-IoT and LTE-M: every message holds a part of a carrier, for a time that follows from its size and the coverage class. */
export class ScheduledRadio implements Air {
  pageDelay = 0;
  private readonly carriers: Channels[];

  constructor(
    private readonly host: Host,
    private readonly radio: RadioConfig,
    private readonly config: CarrierConfig,
    readonly transit: Transit,
    log: CarrierLog,
    onSlot: ((slot: RachSlot) => void) | undefined,
  ) {
    this.carriers = Array.from({ length: config.carriers }, (_, number) => {
      const carrier = new Carrier(host.clock, config, log, number === 0);
      const classes = (early: boolean) => {
        const extreme = new ClassAccess(host, radio, carrier, "extreme", undefined, onSlot, early);
        const robust = new ClassAccess(host, radio, carrier, "robust", extreme, onSlot, early);
        return {
          normal: new ClassAccess(host, radio, carrier, "normal", robust, onSlot, early),
          robust,
          extreme,
        };
      };
      const paging = new CarrierPaging(host, radio, carrier, (delay) => {
        this.pageDelay = delay;
      });
      return {
        carrier,
        paging,
        access: classes(false),
        earlyAccess: config.hasEarlyData ? classes(true) : undefined,
      };
    });
  }

  get queuedPages(): number {
    return this.carriers.reduce((sum, { paging }) => sum + paging.queued, 0);
  }

  get isBusy(): boolean {
    return this.carriers.some(({ carrier }) => carrier.busyConnections > 0);
  }

  randomAccess(
    device: Transceiver,
    establishment: Establishment,
    opening?: Opening,
    earlyBytes?: number,
  ): Pending<AccessOutcome> {
    const { host, config } = this;
    const given = opening?.preamble;
    const preambles = config.coverage[device.coverage][earlyBytes ? "earlyPreambles" : "preambles"];
    const { carrier, access, earlyAccess = access } = this.numbered(this.drawCarrier());
    const time = Math.max(host.clock.now, opening?.time ?? 0);
    const outcome = new Pending<AccessOutcome>();
    const scheduler = () => {
      const ordinary = new ConnectionScheduler(host, carrier, device);
      return earlyBytes ? new EarlyScheduler(host.clock, ordinary, earlyBytes) : ordinary;
    };
    (earlyBytes ? earlyAccess : access)[device.coverage].begin(
      {
        device,
        earlyBytes,
        fleet: device.fleetName,
        purpose: establishment === "attach" ? "attach" : "service",
        preamble: given && given % preambles,
        deadline: time + config.t300,
        transmissions: 0,
        attempts: 0,
        outcome: "unanswered",
        ended(succeeded, level) {
          const connected = succeeded && { scheduler: scheduler() };
          outcome.resolve({ succeeded, preambles: this.transmissions, level, ...connected });
        },
      },
      time,
    );
    return outcome;
  }

  page(ueIdentityIndex: number, page: Page): void {
    this.numbered(Math.floor(ueIdentityIndex / this.radio.pagingOccasions)).paging.add(ueIdentityIndex, page);
  }

  restart(): void {
    for (const { paging } of this.carriers) paging.dropAll();
  }

  /** In proportion to their downlinks, of which the first has the least. */
  private drawCarrier(): number {
    const { carriers, broadcast } = this.config;
    return carriers === 1 ? 0 : Math.floor(this.host.random.between(broadcast, carriers));
  }

  private numbered(number: number): Channels {
    return this.carriers[number % this.carriers.length] as Channels;
  }
}
