import { diameter } from "#messages";
import type { Host } from "../host.ts";
import type { Pending } from "../procedure.ts";
import {
  type Answer,
  type Command,
  type DiameterHandlers,
  DiameterPeer,
  type Request,
  SUCCESS,
  undeliverable,
} from "./diameter-peer.ts";

const APPLICATIONS = ["S6a", "S6m", "Gx", "T5", "Tsp", "T6a", "S6t", "T8"];

/** Accepts Diameter connections, and knows its clients by name. */
export class DiameterServer {
  private readonly peers = new Map<string, DiameterPeer>();

  constructor(
    host: Host,
    handlers: DiameterHandlers,
    onPeerLost: (peer: DiameterPeer) => void = () => {},
    onPeerUp: (peer: DiameterPeer) => void = () => {},
  ) {
    const withBase: DiameterHandlers = {
      ...handlers,
      capabilitiesExchange: ({ originHost, application }, peer) => {
        if (!originHost || !APPLICATIONS.includes(application))
          return { result: diameter.ResultCode.MISSING_AVP };
        // A client that restarted can be back before its old connection is seen to be dead.
        this.peers.get(originHost)?.close();
        peer.name = originHost;
        peer.connection.peer = originHost;
        peer.connection.interface = application;
        peer.application = application;
        this.peers.set(originHost, peer);
        onPeerUp(peer);
        return SUCCESS;
      },
    };
    host.network.listen("diameter", (connection) => {
      const peer: DiameterPeer = new DiameterPeer(host, connection, withBase, () => {
        if (this.peers.get(peer.name) === peer) this.peers.delete(peer.name);
        onPeerLost(peer);
      });
      return peer;
    });
  }

  peersOn(application: string): DiameterPeer[] {
    return [...this.peers.values()].filter((peer) => peer.application === application);
  }

  request<Name extends Command>(
    to: string,
    command: Name,
    body: Request<Name>,
    imsi?: string,
  ): Pending<Answer<Name>> {
    return this.peers.get(to)?.request(command, body, imsi) ?? undeliverable();
  }
}
