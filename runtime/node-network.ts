import { MalformedMessage } from "../proto/codec.ts";
import { REORDERING_DELAY } from "../proto/link-delay.ts";
import type { Interface } from "../proto/node-times.ts";
import {
  addressOf,
  type DatagramProtocol,
  type NodeInfo,
  nodesOf,
  type Protocol,
  type StreamProtocol,
} from "../proto/topology.ts";
import type { Host } from "./host.ts";
import { LinkFaults } from "./link-faults.ts";
import { MALFORMED_MESSAGES } from "./metrics/link-metrics.ts";
import type {
  Acceptor,
  BindOptions,
  Connection,
  DatagramAccount,
  DatagramReceiver,
  DatagramSender,
  Network,
  Outside,
  Receiver,
} from "./network.ts";
import { queuedDatagrams, queuedStream } from "./processing/queued-input.ts";
import { Random } from "./random.ts";

const ON_S1: Protocol[] = ["s1ap", "sctp", "kernel", "s1u"];

/**
 * What lies between a node and its transport in both hosts: the scenario's link impairments and the
 * capture on the way out, and on the way in the node's processor and a barrier, so that a bad frame costs its
 * connection at most.
 */
export class NodeNetwork implements Network {
  /** Links are perfect while a run is set up. */
  impaired = false;
  /** Frames, since the clock started. */
  received = 0;
  /** Undefined where the scenario has none. */
  readonly faults: LinkFaults | undefined;
  private readonly random: Random;

  constructor(
    private readonly host: Host,
    private readonly transport: Network,
    /** The transport calls the peer directly, so even a send without delay must go through the clock. */
    private readonly synchronous: boolean,
  ) {
    this.random = new Random(host.settings.seed, `${host.name}/${host.settings.restartCounter}/links`);
    const { links, restartCounter } = host.settings;
    if (links.faults?.length)
      this.faults = new LinkFaults(host.clock, host.randomFor(`${restartCounter}/faults`), links.faults);
  }

  get datagrams(): DatagramAccount | undefined {
    return this.transport.datagrams;
  }

  listen(protocol: StreamProtocol, accept: Acceptor, options?: BindOptions): void {
    const guarded: Acceptor = (raw) => {
      const connection = this.outgoing(protocol, "cell", raw);
      const receiver = this.incoming(protocol, accept(connection), () => connection.close());
      return queuedStream(this.host.processors.own, receiver);
    };
    this.transport.listen(protocol, guarded, options);
  }

  /** A cell has a `processor` of its own. */
  connect(
    protocol: StreamProtocol,
    address: string,
    receiver: Receiver,
    options?: BindOptions,
    processor = this.host.processors.own,
  ): Connection {
    const guarded = queuedStream(
      processor,
      this.incoming(protocol, receiver, () => connection.close(), address),
    );
    const connection = this.outgoing(
      protocol,
      address,
      this.transport.connect(protocol, address, guarded, options),
    );
    return connection;
  }

  bind(protocol: DatagramProtocol, receive: DatagramReceiver, options?: BindOptions): DatagramSender {
    const guarded: DatagramReceiver = (frame, from) => {
      if (this.impaired) this.received++;
      this.capture(protocol, from, frame, "received");
      try {
        receive(frame, from);
      } catch (error) {
        this.contain(protocol, error);
      }
    };
    const send = this.transport.bind(
      protocol,
      queuedDatagrams(this.host.processors.own, protocol, guarded),
      options,
    );
    return (to, frame, wire = "SGi") => {
      this.capture(protocol, to, frame);
      this.cross(wire, () => send(to, frame));
    };
  }

  get outside(): Outside | undefined {
    return this.transport.outside;
  }

  /** For what comes from the outside: it crosses SGi, and waits for the node's processor. */
  takeIn(receive: () => void): void {
    const { own } = this.host.processors;
    const guarded = () => {
      try {
        receive();
      } catch (error) {
        this.contain("sgi", error);
      }
    };
    this.cross("SGi", own ? () => own.serve("user", guarded) : guarded);
  }

  /** A datagram is lost, delayed, held back or doubled, as the scenario's links have it. */
  cross(wire: Interface, arrive: () => void): void {
    const { links } = this.host.settings;
    if (this.strikes(links.loss) || this.faults?.loses(wire)) return;
    this.transmit(wire, arrive);
    if (this.strikes(links.duplication)) this.transmit(wire, arrive);
  }

  private transmit(wire: Interface, arrive: () => void): void {
    const { clock, settings } = this.host;
    const heldBack = this.strikes(settings.links.reordering) ? this.random.between(0, REORDERING_DELAY) : 0;
    const delay = this.delay(wire) + heldBack;
    if (delay > 0 || this.synchronous) clock.after(delay, arrive);
    else arrive();
  }

  close(): void {
    this.transport.close();
  }

  private outgoing(protocol: Protocol, to: string, raw: Connection): Connection {
    const { clock } = this.host;
    let lastArrival = Number.NEGATIVE_INFINITY;
    const connection = {
      peer: to,
      interface: protocol === "diameter" ? "" : "S1-MME",
      send: (frame: Uint8Array, stream?: number, isSpared = false) => {
        this.capture(protocol, connection.peer, frame);
        if (!isSpared && this.faults?.loses(connection.interface)) return;
        const delay = this.delay(connection.interface);
        // Neither jitter nor the end of a fault may reorder a stream.
        if (delay === 0 && !this.synchronous && lastArrival < clock.now) return raw.send(frame, stream);
        lastArrival = Math.max(lastArrival, clock.now + delay);
        clock.at(lastArrival, () => raw.send(frame, stream));
      },
      close: () => raw.close(),
    };
    return connection;
  }

  private incoming(protocol: Protocol, receiver: Receiver, hangUp: () => void, from = "cell"): Receiver {
    return {
      frame: (frame) => {
        if (this.impaired) this.received++;
        this.capture(protocol, from, frame, "received");
        try {
          receiver.frame(frame);
        } catch (error) {
          this.contain(protocol, error);
          if (error instanceof MalformedMessage && error.cause) hangUp();
        }
      },
      closed: (reason) => {
        try {
          if (!this.host.clock.stopped) receiver.closed(reason);
        } catch (error) {
          this.host.fault(error);
        }
      },
    };
  }

  private contain(protocol: Protocol, error: unknown): void {
    if (error instanceof MalformedMessage) this.host.metrics.counter(MALFORMED_MESSAGES, protocol).inc();
    else this.host.fault(error);
  }

  private delay(wire: string): number {
    if (!this.impaired) return 0;
    const { delay: usual, delays, jitter } = this.host.settings.links;
    const delay = (delays?.[wire as Interface] ?? usual) + (this.faults?.delay(wire) ?? 0);
    return jitter > 0 ? delay + this.random.between(0, jitter) : delay;
  }

  private strikes(probability: number): boolean {
    return this.impaired && this.random.chance(probability);
  }

  /** A frame is captured where it is sent, unless another maker's equipment sends it. A served core captures S1 alone. */
  private capture(
    protocol: Protocol,
    peer: string,
    bytes: Uint8Array,
    way: "sent" | "received" = "sent",
  ): void {
    const { host } = this;
    const { capture, otherCore, serving, self } = host.settings;
    if (!capture || (serving ? !ON_S1.includes(protocol) : way === "received" && !otherCore)) return;
    const isPeer = (node: NodeInfo) => node.name === peer || addressOf(node, protocol) === peer;
    const far = nodesOf(host.topology).find(isPeer)?.name ?? (otherCore ? "sgw" : "cell");
    const near = self.role === "loadgen" ? "cell" : host.name;
    const [from, to] = way === "sent" ? [near, far] : [far, near];
    host.emit({ kind: "frame", time: host.clock.now, protocol, from, to, bytes });
  }
}
