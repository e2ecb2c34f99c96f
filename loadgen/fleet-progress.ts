import type { Device } from "./device/device.ts";
import type { LoadGenerator } from "./generator.ts";

/** What the run still waits for from one fleet. */
export class FleetProgress {
  /** Called when the run need no longer wait for a device's traffic. */
  onDeviceGone: (device: Device) => void = () => {};
  private readonly unsettled: Set<Device>;
  private readonly departing = new Set<Device>();
  private holds = 0;

  constructor(
    private readonly generator: LoadGenerator,
    devices: readonly Device[],
  ) {
    this.unsettled = new Set(devices);
  }

  get isFinished(): boolean {
    return this.holds === 0 && this.unsettled.size === 0 && this.departing.size === 0;
  }

  /** The run goes on until each hold has been released. */
  hold(): void {
    this.holds++;
  }

  release(): void {
    if (--this.holds === 0) this.generator.checkFinished();
  }

  /** The device has attached, and registered if it has to. */
  settle(device: Device): void {
    if (this.unsettled.delete(device) && this.unsettled.size === 0) this.generator.checkFinished();
  }

  /** A device that cannot attach holds the run up only if it will try again and the run has a `duration`. */
  noteStall(device: Device, triesAgain: boolean): void {
    if (triesAgain && this.generator.blueprint.scenario.duration !== undefined) return;
    this.onDeviceGone(device);
    this.settle(device);
  }

  dismiss(device: Device): void {
    this.departing.add(device);
    this.onDeviceGone(device);
    device.leave();
  }

  noteDeparture(device: Device): void {
    this.departing.delete(device);
    this.unsettled.delete(device);
    this.generator.checkFinished();
  }
}
