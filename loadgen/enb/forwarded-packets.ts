import type { Clock } from "../../runtime/clock.ts";
import { Pending } from "../../runtime/procedure.ts";

/** An end marker can be lost, and not every SGW sends one. */
const END_MARKER_WAIT = 1;

/**
 * The downlink at the target of a handover: TS 36.300 §10.1.2.2. What the source forwards waits for the device, and what
 * comes from the SGW waits for the end marker as well, so that the packets keep their order.
 */
export class ForwardedPackets {
  /** The device is here, and the source forwards no more. */
  readonly over = new Pending<void>();
  private readonly forwarded: Uint8Array[] = [];
  private readonly direct: Uint8Array[] = [];
  private hasArrived = false;
  private hasEnded = false;

  constructor(
    private readonly clock: Clock,
    private readonly deliver: (packet: Uint8Array) => void,
  ) {}

  fromSource(packet: Uint8Array): void {
    this.forwarded.push(packet);
    this.flush();
  }

  fromSgw(packet: Uint8Array): void {
    this.direct.push(packet);
    this.flush();
  }

  deviceArrived(): void {
    this.hasArrived = true;
    this.clock.timeout(END_MARKER_WAIT, () => this.end());
    this.flush();
  }

  end(): void {
    this.hasEnded = true;
    this.flush();
  }

  private flush(): void {
    if (!this.hasArrived) return;
    for (const packet of this.forwarded.splice(0)) this.deliver(packet);
    if (!this.hasEnded) return;
    for (const packet of this.direct.splice(0)) this.deliver(packet);
    this.over.resolve();
  }
}
