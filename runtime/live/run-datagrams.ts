import { readFileSync } from "node:fs";
import type { DatagramStatus } from "../../proto/control.ts";
import {
  addressOf,
  type DatagramProtocol,
  type NodeInfo,
  nodesOf,
  type Protocol,
  type Topology,
} from "../../proto/topology.ts";
import type { Timeline } from "../clock.ts";
import type { BindOptions, DatagramAccount, DatagramReceiver, DatagramSender } from "../network.ts";
import { fromPromise, type Pending } from "../procedure.ts";
import { resolveAfresh } from "./host-names.ts";
import type { PacedUdp } from "./paced-udp.ts";
import type { UdpSocket } from "./udp.ts";

/** The datagrams for these sockets that found no room in their sockets. Only Linux tells; elsewhere this gives 0. */
function droppedByKernel(sockets: readonly { host: string; port: number }[]): number {
  if (sockets.length === 0 || process.platform !== "linux") return 0;
  const hex = (value: number, digits: number) => value.toString(16).toUpperCase().padStart(digits, "0");
  const ours = sockets.map(({ host, port }) => {
    const [address = 0] = new Uint32Array(Uint8Array.from(host.split("."), Number).buffer);
    return `${hex(address, 8)}:${hex(port, 4)}`;
  });
  try {
    const rows = readFileSync("/proc/net/udp", "latin1")
      .split("\n")
      .map((row) => row.trim().split(/\s+/));
    return rows.reduce((sum, row) => sum + (ours.includes(row[1] ?? "") ? Number(row.at(-1)) : 0), 0);
  } catch {
    return 0;
  }
}

/** One run's use of a process's UDP sockets, and its account of what the host did to their datagrams. */
export class RunDatagrams implements DatagramAccount {
  private readonly bound = new Set<PacedUdp>();
  private readonly ungreeted = new Map<DatagramProtocol, PacedUdp>();
  /** Their senders number nothing, so only the kernel knows what they have missed. */
  private readonly plain: UdpSocket[] = [];
  private droppedElsewhere = 0;
  private longestWait = 0;

  constructor(
    private readonly sockets: ReadonlyMap<Protocol, PacedUdp>,
    private readonly timeline: Timeline,
    private readonly runId: number,
  ) {}

  bind(protocol: DatagramProtocol, receive: DatagramReceiver, { plain }: BindOptions = {}): DatagramSender {
    const paced = this.sockets.get(protocol);
    if (!paced) throw new Error(`this process has no ${protocol} socket`);
    const { socket } = paced;
    this.bound.add(paced);
    socket.beforeInput = () => this.timeline.catchUp();
    socket.onWait = (milliseconds) => this.noteWait(milliseconds);
    paced.beginRun(this.runId, receive);
    if (plain) {
      this.plain.push(socket);
      this.droppedElsewhere -= droppedByKernel([socket]);
      socket.onDatagram = receive;
      return (to, frame) => socket.sendTo(to, frame);
    }
    this.ungreeted.set(protocol, paced);
    return (to, frame) => paced.send(to, frame);
  }

  /** One end of every UDP link is a gateway. It greets back. */
  greet(topology: Topology, self: NodeInfo): void {
    if (this.ungreeted.size > 0) for (const { host } of nodesOf(topology)) resolveAfresh(host);
    for (const [protocol, paced] of this.ungreeted) {
      for (const gateway of protocol === "sgi" ? topology.pgws : topology.sgws)
        if (gateway.role !== self.role) paced.greet(addressOf(gateway, protocol));
    }
    this.ungreeted.clear();
  }

  /** For datagrams that carry SCTP. */
  noteDropped(count: number): void {
    this.droppedElsewhere += count;
  }

  status(): DatagramStatus {
    const bound = [...this.bound];
    return {
      dropped: bound.reduce(
        (sum, { inflows }) => sum + inflows.dropped,
        this.droppedElsewhere + droppedByKernel(this.plain),
      ),
      longestWait: this.longestWait,
      bufferBytes: Math.min(...bound.map(({ socket }) => socket.bufferBytes)),
    };
  }

  settle(addresses: readonly string[]): Pending<number[]> {
    const unanswered = async (address: string) => {
      const counts = await Promise.all([...this.bound].map((paced) => paced.settle(address)));
      return counts.reduce((sum, count) => sum + count, 0);
    };
    return fromPromise(Promise.all(addresses.map(unanswered)));
  }

  close(): void {
    for (const paced of this.bound) {
      paced.endRun();
      paced.socket.beforeInput = paced.socket.onWait = () => {};
    }
    this.bound.clear();
  }

  /** A message that leaves late is as late as one whose timer ran behind. */
  noteWait(milliseconds: number): void {
    const { timeline } = this;
    this.longestWait = Math.max(this.longestWait, (milliseconds / 1000) * timeline.speed);
    timeline.maxLag = Math.max(timeline.maxLag, this.longestWait);
  }
}
