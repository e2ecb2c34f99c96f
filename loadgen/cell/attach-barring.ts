import { Fifo } from "../../runtime/fifo.ts";
import { IdTable } from "../../runtime/id-table.ts";
import { ACCESS_FAILURES } from "../../runtime/metrics/loadgen-metrics.ts";
import type { Device } from "../device/device.ts";

/**
 * Access barring for an overloaded MME (TS 23.401 §4.3.7.4.1), by a window where the standard bars a share.
 * Barred devices go in the order in which they came, and the barring lapses when the last has gone.
 */
export class AttachBarring {
  private window = Number.POSITIVE_INFINITY;
  private inProgress = 0;
  private readonly queue = new Fifo<Device>();
  private readonly barred = new IdTable<Device>();

  restrictTo(window: number): void {
    this.window = window;
    this.letThrough();
  }

  /** If so, the device is told to act when its turn comes. One on a shared IMSI has a turn of its own to keep. */
  holdsBack(device: Device): boolean {
    if (this.inProgress < this.window || device.fleet.config.sharing) return false;
    if (!this.barred.has(device.number)) {
      this.barred.set(device.number, device);
      this.queue.push(device);
      device.fleet.countByCause(ACCESS_FAILURES, "barred");
      device.trace("attach barred");
    }
    return true;
  }

  attachStarted(): void {
    this.inProgress++;
  }

  attachEnded(): void {
    this.inProgress--;
    this.letThrough();
    // A short lull must not let the next flood through to the MME.
    if (this.inProgress < this.window / 2) this.window = Number.POSITIVE_INFINITY;
  }

  private letThrough(): void {
    while (this.inProgress < this.window) {
      const device = this.queue.shift();
      if (!device) return;
      this.barred.delete(device.number);
      device.act();
    }
  }
}
