// SCTP over UDP, as in RFC 6951.
import type { Socket } from "node:dgram";
import { withChecksum } from "../../../proto/crc32c.ts";
import { isLoopback } from "../addresses.ts";
import { type Listener, MAX_CONNECTIONS } from "../tcp.ts";
import { createUdpSocket } from "../udp.ts";
import { S1AP_PORT } from "./association.ts";
import { isFlowMessage } from "./packet-pacing.ts";
import { UdpAssociation } from "./udp-association.ts";

const INIT_CHUNK = 1;
const FIRST_CHUNK_OFFSET = 12;
const INITIATE_TAG_OFFSET = 16;
const SHORTEST_INIT = 32;

/** DATA, SACK and HEARTBEAT. */
const IN_AN_ASSOCIATION = [0, 3, 4];
/** The chunk type ABORT, with the flag that says that the tag is the receiver's own, and its length. */
const REFLECTED_ABORT = [6, 1, 0, 4];

/** RFC 9260 §8.4. By this a peer learns that its association did not outlive our restart. */
function abortFor(stray: Buffer): Buffer {
  const ports = [...stray.subarray(2, 4), ...stray.subarray(0, 2)];
  return withChecksum(Buffer.from([...ports, ...stray.subarray(4, 8), 0, 0, 0, 0, ...REFLECTED_ABORT]));
}

export function listenSctp(socket: Socket, accept: (association: UdpAssociation) => void): Listener {
  const peers = new Map<string, { association: UdpAssociation; tag: number }>();
  const byAddress = new Map<string, UdpAssociation>();
  const granted = socket.getRecvBufferSize();
  const bufferBytes = () => granted / Math.max(1, peers.size);
  let open = true;
  socket.on("message", (datagram, from) => {
    const address = `${from.address}:${from.port}`;
    if (isFlowMessage(datagram)) return byAddress.get(address)?.receive(datagram);
    if (datagram.length < FIRST_CHUNK_OFFSET) return;
    // A stack may have several associations on one UDP port.
    const peerPort = datagram.readUInt16BE(0);
    const key = `${address}/${peerPort}`;
    const starts = datagram.length >= SHORTEST_INIT && datagram[FIRST_CHUNK_OFFSET] === INIT_CHUNK;
    const tag = starts && peerPort > 0 && peerPort < 0xffff ? datagram.readUInt32BE(INITIATE_TAG_OFFSET) : 0;
    const known = peers.get(key);
    if (tag !== 0 && tag !== known?.tag && peers.size < MAX_CONNECTIONS) {
      // Another tag from the same ports: the peer has restarted.
      known?.association.destroy();
      const association = new UdpAssociation();
      const transmit = (packet: Buffer) => open && socket.send(packet, from.port, from.address);
      peers.set(key, { association, tag });
      byAddress.set(address, association);
      association.on("close", () => {
        if (peers.get(key)?.association === association) peers.delete(key);
        if (byAddress.get(address) === association) byAddress.delete(address);
      });
      accept(association);
      if (association.destroyed) return;
      const loopback = isLoopback(from.address);
      association.start({ transmit, loopback, bufferBytes, passive: true, localPort: S1AP_PORT, peerPort });
      // The stack listens only from the next turn on, and the peer would not repeat its INIT for 3 s.
      setImmediate(() => association.receive(datagram));
    } else if (known) known.association.receive(datagram);
    else if (open && IN_AN_ASSOCIATION.includes(datagram[FIRST_CHUNK_OFFSET] ?? -1))
      socket.send(abortFor(datagram), from.port, from.address);
  });
  const close = () => {
    open = false;
    socket.close();
  };
  return { port: socket.address().port, close };
}

/**
 * Each association has a UDP port of its own, so that a new one is never taken for an old one. That is its SCTP
 * port too, by which other stacks tell it from the next.
 *
 * A connected socket hears at once that its peer is gone, but takes nothing from another address. A foreign peer
 * may answer from any of its own, so with `plain` the socket is connected only once the answer shows that it can be.
 */
export function connectSctp(host: string, port: number, bufferBytes?: number, plain = false): UdpAssociation {
  const socket = createUdpSocket(bufferBytes);
  const association = new UdpAssociation();
  let state: "loose" | "connected" | "closed" = "loose";
  const transmit = (packet: Buffer) => {
    if (state === "connected") socket.send(packet);
    else if (state === "loose") socket.send(packet, port, host);
  };
  const start = () => {
    if (association.destroyed) return;
    const granted = socket.getRecvBufferSize();
    const ports = { localPort: socket.address().port, peerPort: S1AP_PORT };
    association.start({
      transmit,
      loopback: isLoopback(host),
      bufferBytes: () => granted,
      passive: false,
      ...ports,
    });
  };
  socket.on("message", (datagram, from) => from.port === port && association.receive(datagram));
  socket.on("error", (error) => association.destroy(error));
  socket.on("connect", () => {
    if (state === "loose") state = "connected";
  });
  if (plain) {
    socket.once("message", (_, from) => from.address === host && socket.connect(port, host));
    socket.bind(0, start);
  } else socket.connect(port, host, (error?: Error) => (error ? association.destroy(error) : start()));
  return association.on("close", () => {
    state = "closed";
    socket.close();
  });
}
