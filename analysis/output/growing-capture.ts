import { closeSync, fstatSync, ftruncateSync, openSync, readSync, writeFileSync } from "node:fs";
import type { CapturedFrame } from "../../proto/control.ts";
import { InputError } from "../../scenario/input/input-error.ts";
import { fileHeader, nameBlock, packetBlock } from "../tracing/pcapng.ts";
import { StandardSegments } from "../tracing/standard-segments.ts";

const OWNER_ONLY = 0o600;
const PCAPNG = "0a0d0d0a";

/** The file of `serve --pcap`. It can be read while it grows, and each start adds a section to it. */
export class GrowingCapture {
  /** The numbers go on from any earlier section's, or Wireshark would take the frames for repeats. */
  private readonly segments = new StandardSegments(Date.now() % 2 ** 32);
  private descriptor: number | undefined;
  private size: number;
  private unwritten = [fileHeader(), ...["cell", "mme", "sgw"].map(nameBlock)];

  /** Throws InputError. `onFailure` hears why the capture has stopped. */
  constructor(
    private readonly path: string,
    private readonly onFailure: (line: string) => void,
  ) {
    const start = Buffer.alloc(4);
    try {
      this.descriptor = openSync(path, "a+", OWNER_ONLY);
      this.size = fstatSync(this.descriptor).size;
      if (this.size > 0) readSync(this.descriptor, start, 0, 4, 0);
    } catch (error) {
      throw new InputError(`--pcap: cannot write to ${path} (${(error as NodeJS.ErrnoException).code})`);
    }
    if (this.size > 0 && start.toString("hex") !== PCAPNG)
      throw new InputError(`--pcap: ${path} exists and is no pcapng file; name another`);
    this.flush();
  }

  readonly add = (frame: CapturedFrame): void => {
    const segment = this.descriptor !== undefined && this.segments.of(frame);
    if (segment && this.unwritten.push(packetBlock(frame, segment)) === 1) setImmediate(() => this.flush());
  };

  close(): void {
    this.flush();
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private flush(): void {
    const { descriptor } = this;
    const blocks = Buffer.concat(this.unwritten.splice(0));
    if (descriptor === undefined) return;
    try {
      writeFileSync(descriptor, blocks);
      this.size += blocks.length;
    } catch (error) {
      this.descriptor = undefined;
      this.onFailure(
        `the capture has stopped: cannot write to ${this.path} (${(error as NodeJS.ErrnoException).code})`,
      );
      // Half a block would spoil every later section.
      if (fstatSync(descriptor).isFile()) ftruncateSync(descriptor, this.size);
      closeSync(descriptor);
    }
  }
}
