import { gtpc } from "#messages";
import { decode, MalformedMessage } from "../../proto/codec.ts";
import type { NodeInfo } from "../../proto/topology.ts";
import type { Host } from "../host.ts";
import { PEER_LOSSES } from "../metrics/link-metrics.ts";
import type { DatagramSender } from "../network.ts";
import { isDeferred, type Procedure } from "../procedure.ts";
import { type Body, GtpcPeer, RESPONSE_TO, type RequestType } from "./gtpc-peer.ts";
import { KeepAlive } from "./keep-alive.ts";
import { ResponseCache } from "./response-cache.ts";

const { Cause } = gtpc;

const ECHO_INTERVAL = 15;
/** Echoes in a row, each with its retransmissions, that go unanswered before a path counts as down. */
const ECHO_FAILURES = 2;

export const ACCEPTED = { cause: Cause.REQUEST_ACCEPTED } as const;
export const CONTEXT_NOT_FOUND = { cause: Cause.CONTEXT_NOT_FOUND } as const;

type Response<Type extends RequestType> = Body<(typeof RESPONSE_TO)[Type]>;

export type GtpcHandlers = {
  [Type in RequestType]?: (
    request: NonNullable<gtpc.Pdu[Type]>,
    teid: number,
    peer: GtpcPeer,
  ) => Response<Type> | Procedure<Response<Type>>;
};

interface Path {
  peer: GtpcPeer;
  cache: ResponseCache;
}

/** A node's GTP-C socket: each request is served once, and peers are watched as in TS 23.007 §18 and §20. */
export class GtpcEndpoint {
  private readonly paths = new Map<string, Path>();
  private readonly send: DatagramSender;

  constructor(
    private readonly host: Host,
    private readonly handlers: GtpcHandlers,
    /** The peer has restarted or gone silent, and its sessions are void. */
    private readonly onPeerLost: (peer: GtpcPeer) => void,
  ) {
    this.send = host.network.bind("gtpc", (frame, from) => this.receive(decode(gtpc.Pdu, frame), from));
  }

  /** Only nodes added here are listened to. */
  addPeer(node: NodeInfo, wire: GtpcPeer["wire"]): GtpcPeer {
    const peer = new GtpcPeer(this.host, this.send, node, wire);
    const known = this.paths.get(peer.address);
    if (known) return known.peer;
    this.paths.set(peer.address, { peer, cache: new ResponseCache() });
    this.watch(peer);
    return peer;
  }

  /** The first echo goes out at once, which tells the peer of our own restart. */
  private watch(peer: GtpcPeer): void {
    const { host } = this;
    const link = { wire: peer.wire, mayLose: host.settings.links.loss > 0 };
    const keepAlive = new KeepAlive(host, ECHO_INTERVAL, () => host.spawn(echo()));
    const lose = () => this.lose(peer);
    let failures = 0;
    function* echo(): Procedure {
      const { cause } = yield* peer.request("echoRequest", 0, {});
      failures = cause === Cause.REQUEST_ACCEPTED ? 0 : failures + 1;
      if (failures === ECHO_FAILURES) lose();
      keepAlive.next(failures === 0 ? link : undefined);
    }
    host.clock.after(0, () => host.spawn(echo()));
  }

  private lose(peer: GtpcPeer): void {
    this.host.metrics.counter(PEER_LOSSES, peer.wire).inc();
    this.onPeerLost(peer);
  }

  private receive(pdu: gtpc.Pdu, from: string): void {
    const path = this.paths.get(pdu.sender);
    const type = pdu.message;
    if (!path || !type) throw new MalformedMessage("unknown sender or message type");
    const { peer } = path;
    const known = peer.recovery ?? pdu.recovery;
    if (pdu.recovery < known) return;
    peer.recovery = pdu.recovery;
    if (pdu.recovery > known) {
      path.cache = new ResponseCache();
      this.lose(peer);
    }
    path.cache.forgetBelow(pdu.oldestOpenSequence);
    if (!(type in RESPONSE_TO)) {
      peer.transactions.finish(pdu.sequence, pdu);
      return;
    }

    const request = type as RequestType;
    const earlier = path.cache.lookUp(pdu.sequence);
    if (earlier === "new") this.host.spawn(this.serve(path, request, pdu, from));
    else if (earlier !== "ignore") peer.send(from, 0, pdu.sequence, RESPONSE_TO[request], earlier);
  }

  private *serve({ peer, cache }: Path, type: RequestType, pdu: gtpc.Pdu, from: string): Procedure {
    let response: object;
    try {
      const reply =
        type === "echoRequest" ? ACCEPTED : this.handlers[type]?.(pdu.body as never, pdu.teid, peer);
      response = (isDeferred<object | undefined>(reply) ? yield* reply : reply) ?? {
        cause: Cause.SERVICE_NOT_SUPPORTED,
      };
    } catch (error) {
      const malformed = error instanceof MalformedMessage;
      if (!malformed) this.host.fault(error);
      response = { cause: malformed ? Cause.MANDATORY_IE_MISSING : Cause.SYSTEM_FAILURE };
    }
    cache.remember(pdu.sequence, response);
    peer.send(from, 0, pdu.sequence, RESPONSE_TO[type], response);
  }
}
