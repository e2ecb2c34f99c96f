import type { Host } from "../../../runtime/host.ts";
import type { Procedure } from "../../../runtime/procedure.ts";
import type { ClassConfig } from "../../../scenario/carrier-schema.ts";
import type { Arrive, Load, Scheduler, Transceiver } from "./air.ts";
import type { Carrier } from "./carrier.ts";
import { roomIn } from "./rrc-sizes.ts";

interface Message {
  readonly way: "up" | "down";
  readonly load: Load | undefined;
  readonly arrive: Arrive;
}

/**
 * A device is half-duplex and has one block under way at a time, so connections take turns block by block. The
 * blocks are those of the device's own class, whichever class's preambles it came in by.
 */
export class ConnectionScheduler implements Scheduler {
  isBusy = false;
  onChange = () => {};
  private readonly queue: Message[] = [];
  private readonly link: ClassConfig;
  private isOpen = true;
  private isRunning = false;
  private activity: Load["activity"] = "signalling";
  /** Of the step under way, so that a connection that ends in the middle of it pays for what it has used. */
  private receivingSince = Number.POSITIVE_INFINITY;
  private transmitting = { since: 0, seconds: 0 };

  constructor(
    private readonly host: Pick<Host, "clock" | "spawn">,
    private readonly carrier: Carrier,
    private readonly device: Transceiver,
  ) {
    this.link = carrier.config.coverage[device.coverage];
  }

  up(load: Load, arrive: Arrive): void {
    this.add({ way: "up", load, arrive });
  }

  down(load: Load, arrive: Arrive): void {
    this.add({ way: "down", load, arrive });
  }

  after(arrive: Arrive): void {
    if (this.isBusy) this.add({ way: "up", load: undefined, arrive });
    else if (this.isOpen) arrive();
  }

  close(): void {
    if (!this.isOpen) return;
    this.settle();
    this.isOpen = false;
    this.queue.length = 0;
    this.setBusy(false);
  }

  private readonly isWanted = () => this.isOpen;

  private add(message: Message): void {
    if (!this.isOpen) return;
    this.queue.push(message);
    this.setBusy(true);
    if (this.isRunning) return;
    this.isRunning = true;
    this.host.spawn(this.run());
  }

  private setBusy(isBusy: boolean): void {
    if (isBusy === this.isBusy) return;
    this.isBusy = isBusy;
    this.carrier.busyConnections += isBusy ? 1 : -1;
    if (this.isOpen) this.onChange();
  }

  private *run(): Procedure {
    const { blockBits, gaps } = this.carrier.config;
    for (let next = this.queue.shift(); next; next = this.queue.shift()) {
      const { way, load, arrive } = next;
      const most = load?.airtime ? Number.POSITIVE_INFINITY : roomIn(blockBits[way]);
      for (let left = load?.bytes ?? 0; load && left > 0 && this.isOpen; left -= most) {
        this.activity = load.activity;
        if (way === "up") yield* this.uplinkBlock(Math.min(left, most), load.airtime);
        else yield* this.downlinkBlock(Math.min(left, most));
        if (left > most) yield* this.host.clock.sleep(gaps.turn);
      }
      if (!this.isOpen) break;
      this.setBusy(this.queue.length > 0);
      arrive();
      if (load && this.isOpen) yield* this.host.clock.sleep(gaps.turn);
    }
    this.isRunning = false;
  }

  private *uplinkBlock(bytes: number, airtime: number | undefined): Procedure {
    const { carrier, link } = this;
    const { seconds, unitSeconds } = carrier.uplinkBlock(link, bytes);
    const stretch = airtime ? airtime / seconds : 1;
    yield* this.receive(link.control);
    yield* this.host.clock.sleep(carrier.config.gaps.up);
    yield* this.transmit(seconds * stretch, unitSeconds * stretch);
  }

  /** Others could use the gap between the grant and its block, so that is not held. */
  private *downlinkBlock(bytes: number): Procedure {
    const { carrier, link } = this;
    const { down, acknowledgement } = carrier.config.gaps;
    yield* this.receive(carrier.downlinkSeconds(link, bytes));
    yield* this.host.clock.sleep(down + acknowledgement);
    yield* this.transmit(link.acknowledgement, 0);
  }

  /** Its receiver is on while it waits for its turn. */
  private *receive(seconds: number): Procedure {
    this.receivingSince = this.host.clock.now;
    yield* this.carrier.downlink.hold({ seconds, isWanted: this.isWanted });
    this.settle();
  }

  private *transmit(seconds: number, unitSeconds: number): Procedure {
    const begins = (onAir: number) => {
      this.transmitting = { since: this.host.clock.now, seconds: onAir };
    };
    yield* this.carrier.uplink.hold({ seconds, unitSeconds, isWanted: this.isWanted, begins });
    this.settle();
  }

  private settle(): void {
    const { now } = this.host.clock;
    const { since, seconds } = this.transmitting;
    const transmit = Math.min(seconds, (now - since) * this.carrier.uplink.usable);
    if (this.isOpen) this.device.spend(this.activity, transmit, Math.max(0, now - this.receivingSince));
    this.receivingSince = Number.POSITIVE_INFINITY;
    this.transmitting.seconds = 0;
  }
}
