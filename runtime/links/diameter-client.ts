import { diameter } from "#messages";
import { addressOf, type NodeInfo, type PooledRole, type Role } from "../../proto/topology.ts";
import type { Host } from "../host.ts";
import { PEER_LOSSES } from "../metrics/link-metrics.ts";
import { Pending, type Procedure } from "../procedure.ts";
import {
  type Answer,
  type Command,
  type DiameterHandlers,
  DiameterPeer,
  type Request,
  undeliverable,
} from "./diameter-peer.ts";

/** Tc, far shorter than the RFC's 30 s so that a restart shows in a short run. */
const RECONNECT_INTERVAL = 0.5;

/** A Diameter connection to one server, opened again whenever it is lost. */
export class DiameterClient {
  /** The server forgets what it knew through a connection when that is lost. */
  onReconnect: () => void = () => {};
  onLoss: () => void = () => {};
  private peer: DiameterPeer | undefined;

  constructor(
    private readonly host: Host,
    private readonly server: Exclude<Role, PooledRole>,
    private readonly application: string,
    private readonly handlers: DiameterHandlers = {},
  ) {}

  /** Resolves after the first attempt, however it went. */
  connect(): Pending<void> {
    const attempted = new Pending<void>();
    this.host.spawn(this.stayConnected(attempted));
    return attempted;
  }

  request<Name extends Command>(command: Name, body: Request<Name>, imsi?: string): Pending<Answer<Name>> {
    return this.peer?.request(command, body, imsi) ?? undeliverable();
  }

  insist<Name extends Command>(
    command: Name,
    body: Request<Name>,
    imsi: string,
    isStillDue?: () => boolean,
  ): void {
    this.peer?.insist(command, body, imsi, isStillDue);
  }

  private *stayConnected(attempted: Pending<void>): Procedure {
    const { host, application } = this;
    for (let first = true; ; first = false) {
      const lost = new Pending<void>();
      const peer = this.open(() => lost.resolve());
      const { result } = yield* peer.request("capabilitiesExchange", { originHost: host.name, application });
      attempted.resolve();
      if (result === diameter.ResultCode.SUCCESS) {
        this.peer = peer;
        if (!first) this.onReconnect();
        yield* lost;
        host.metrics.counter(PEER_LOSSES, application).inc();
        this.onLoss();
      }
      peer.close();
      yield* host.clock.sleep(host.clock.guard(RECONNECT_INTERVAL));
    }
  }

  private open(onClosed: () => void): DiameterPeer {
    const { host } = this;
    const connection = host.network.connect(
      "diameter",
      addressOf(host.topology[this.server] as NodeInfo, "diameter"),
      {
        frame: (frame) => peer.frame(frame),
        closed: () => peer.closed(),
      },
    );
    const peer: DiameterPeer = new DiameterPeer(host, connection, this.handlers, onClosed);
    peer.name = this.server;
    connection.interface = this.application;
    peer.application = this.application;
    return peer;
  }
}
