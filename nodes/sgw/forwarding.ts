import { gtpc } from "#messages";
import { HighWaterMark } from "../../runtime/high-water-mark.ts";
import type { Host } from "../../runtime/host.ts";
import type { GtpcPeer } from "../../runtime/links/gtpc-peer.ts";
import { s1UserPlane } from "../../runtime/links/s1-user-plane.ts";
import type { SessionTable } from "../../runtime/links/session-table.ts";
import { type PacketReceiver, type TunnelSocket, UserPlane } from "../../runtime/links/user-plane.ts";
import { BUFFERED_PACKETS, TUNNELS, TUNNELS_OPENED } from "../../runtime/metrics/core-metrics.ts";
import { DROPPED_PACKETS } from "../../runtime/metrics/link-metrics.ts";
import type { Procedure } from "../../runtime/procedure.ts";
import { EnbTunnels } from "./enb-tunnels.ts";
import { type AccessTunnel, isDownlinkTeid, type Session, sessionIdOf } from "./session.ts";

const MAX_BUFFERED = { perSession: 64, inAll: 2_000_000 };

/** The SGW's user plane: it relays packets, and holds those for an idle device while that is paged. */
export class Forwarding {
  readonly address: string;
  readonly peakTunnels: HighWaterMark;
  private readonly userPlane: UserPlane;
  private readonly toCells: TunnelSocket;
  private readonly open = { "S1-U": 0, "S11-U": 0 };
  private readonly sentTo = new EnbTunnels();
  private buffered = 0;

  constructor(
    private readonly host: Host,
    sessions: SessionTable<Session>,
    private readonly pgwOf: (session: Session) => GtpcPeer,
  ) {
    const receive: PacketReceiver = (teid, packet) => {
      const session = sessions.withId(sessionIdOf(teid));
      if (session && isDownlinkTeid(teid)) this.downlink(session, packet);
      else if (session) this.uplink(session, packet);
      return session !== undefined;
    };
    this.userPlane = new UserPlane(host, receive);
    this.toCells = s1UserPlane(host, receive, this.userPlane);
    this.toCells.onRefusal = (teid, peer) => this.tunnelRefused(teid, peer);
    this.address = this.userPlane.address;
    this.peakTunnels = new HighWaterMark(host.clock);
    if (host.topology.sgws.length > 1) this.peakTunnels.joinPool();
    for (const wire of ["S1-U", "S11-U"] as const) {
      host.metrics.derive(TUNNELS, () => this.open[wire], wire);
      host.metrics.counter(TUNNELS_OPENED, wire);
    }
    host.metrics.derive(BUFFERED_PACKETS, () => this.buffered);
  }

  openTunnel(session: Session, tunnel: AccessTunnel): void {
    const former = session.tunnel;
    const isSwitched = former?.wire === "S1-U" && tunnel.wire === "S1-U";
    if (isSwitched && (former.address !== tunnel.address || former.teid !== tunnel.teid)) {
      // TS 23.401 §5.5.1.1.2, step 5: by this the target eNB knows that no more is being forwarded to it.
      this.host.trace(session.imsi, this.host.name, "cell", "S1-U", "endMarker");
      this.toCells.sendEndMarker(former.address, former.teid);
    }
    this.closeTunnel(session);
    session.tunnel = tunnel;
    this.open[tunnel.wire]++;
    this.peakTunnels.add(1);
    if (!isSwitched) this.host.metrics.counter(TUNNELS_OPENED, tunnel.wire).inc();
    for (const packet of this.takeBuffer(session)) this.downlink(session, packet);
  }

  closeTunnel(session: Session): void {
    const { tunnel } = session;
    if (!tunnel) return;
    this.open[tunnel.wire]--;
    this.peakTunnels.add(-1);
    this.sentTo.remove(tunnel, session);
    session.tunnel = undefined;
  }

  dropBuffer(session: Session): void {
    if (session.buffer)
      this.host.metrics.counter(DROPPED_PACKETS, "unreachable").inc(this.takeBuffer(session).length);
  }

  private takeBuffer(session: Session): Uint8Array[] {
    const packets = session.buffer ?? [];
    session.buffer = undefined;
    this.buffered -= packets.length;
    return packets;
  }

  private uplink(session: Session, packet: Uint8Array): void {
    const pgw = this.pgwOf(session);
    this.host.trace(session.imsi, this.host.name, pgw.name, "S5-U", "uplinkData");
    this.userPlane.send("S5-U", pgw.userPlaneAddress, session.pgwTeid, packet);
  }

  /** TS 23.401 §5.3.4.3. */
  private downlink(session: Session, packet: Uint8Array): void {
    const { host } = this;
    const { tunnel, buffer } = session;
    if (tunnel) {
      host.trace(
        session.imsi,
        host.name,
        tunnel.wire === "S1-U" ? "cell" : session.mme.name,
        tunnel.wire,
        "downlinkData",
      );
      if (tunnel.wire === "S1-U") this.sentTo.add(tunnel, session);
      const socket = tunnel.wire === "S1-U" ? this.toCells : this.userPlane;
      socket.send(tunnel.wire, tunnel.address, tunnel.teid, packet);
    } else if (this.buffered >= MAX_BUFFERED.inAll || (buffer?.length ?? 0) >= MAX_BUFFERED.perSession) {
      host.metrics.counter(DROPPED_PACKETS, "buffer-full").inc();
    } else {
      session.buffer = buffer ?? [];
      session.buffer.push(packet);
      this.buffered++;
      if (!buffer) host.spawn(this.notify(session, session.buffer));
    }
  }

  /** TS 23.007 §21: the MME releases the connection, so that the next packet has the device paged. */
  private tunnelRefused(teid: number, peer: string): void {
    const session = this.sentTo.find(peer, teid);
    if (!session?.tunnel) return;
    this.sentTo.remove(session.tunnel, session);
    const { mme, requesterTeid, imsi } = session;
    mme.request("downlinkDataNotification", requesterTeid, { errorIndication: true }, imsi);
  }

  private *notify(session: Session, buffer: Uint8Array[]): Procedure {
    const { cause } = yield* session.mme.request(
      "downlinkDataNotification",
      session.requesterTeid,
      {},
      session.imsi,
    );
    if (cause !== gtpc.Cause.REQUEST_ACCEPTED && session.buffer === buffer) this.dropBuffer(session);
  }
}
