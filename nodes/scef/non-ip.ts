// Non-IP data delivery on T6a: TS 23.682 §5.13.
import { diameter, t6a } from "#messages";
import type { Timer } from "../../runtime/clock.ts";
import type { Host } from "../../runtime/host.ts";
import type { DiameterPeer } from "../../runtime/links/diameter-peer.ts";
import { NON_IP_CONNECTIONS, NON_IP_DOWNLINK, NON_IP_HELD } from "../../runtime/metrics/scef-metrics.ts";
import type { Procedure } from "../../runtime/procedure.ts";

const { ResultCode } = diameter;
const { ConnectionAction } = t6a;

export const MAX_HELD = { perDevice: 64, inAll: 100_000 };

export type Outcome =
  "sent" | "unreachable" | "no-connection" | "timeout" | "next-hop" | "withdrawn" | "no-room";
/** Why a packet has not left yet. */
export type Wait = "paging" | "asleep" | "no-connection";

export interface Packet {
  data: Uint8Array;
  /** It may be held while the device sleeps, and until it has a connection. */
  waitsForWaking: boolean;
  waitsForConnection: boolean;
  /** It is one of epclab's own servers', which is held as the SGW would hold it. */
  followsSubscription?: boolean;
  hasWaited?: boolean;
  /** `wakesAt` is the scenario time by which a sleeping device should have woken. */
  onWait?(wait: Wait, wakesAt: number | undefined): void;
  onEnd?(outcome: Outcome, wakesAt?: number): void;
}

interface Queue {
  packets: Map<Packet, Timer | undefined>;
  /** The MME has it, and has yet to answer. */
  offered?: Packet | undefined;
}

/** The PDN connections that end here, and the packets that wait for their devices. */
export class NonIp {
  private readonly connections = new Map<string, DiameterPeer>();
  private readonly queues = new Map<string, Queue>();
  private held = 0;

  constructor(private readonly host: Host) {
    host.metrics.derive(NON_IP_CONNECTIONS, () => this.connections.size);
    host.metrics.derive(NON_IP_HELD, () => this.held);
  }

  get size(): number {
    return this.connections.size + this.held;
  }

  /** §5.13.1.2, §5.13.3 step 6, and §5.13.5.2. */
  manage({ imsi, action }: t6a.ConnectionManagement, mme: DiameterPeer): void {
    if (action === ConnectionAction.ESTABLISHMENT) this.connections.set(imsi, mme);
    if (this.connections.get(imsi) !== mme) return;
    if (action === ConnectionAction.RELEASE) this.connections.delete(imsi);
    const queue = this.queues.get(imsi);
    if (!queue) return;
    if (action !== ConnectionAction.PAGING_FAILURE) this.host.spawn(this.offer(imsi, queue));
    else if (!queue.offered) this.hold(imsi, queue, "asleep");
  }

  /** An MME that comes back with its contexts establishes them again. */
  forget(mme: DiameterPeer): void {
    for (const [imsi, serving] of this.connections)
      if (serving === mme)
        this.manage(new t6a.ConnectionManagement({ imsi, action: ConnectionAction.RELEASE }), mme);
  }

  /** It ends after `seconds` at the latest, and never before a packet for the same device that came earlier has left. */
  send(imsi: string, packet: Packet, seconds?: number): void {
    const queue: Queue = this.queues.get(imsi) ?? { packets: new Map() };
    if (queue.packets.size >= MAX_HELD.perDevice || this.held >= MAX_HELD.inAll) {
      this.host.metrics.counter(NON_IP_DOWNLINK, "no-room").inc();
      return void packet.onEnd?.("no-room");
    }
    this.queues.set(imsi, queue);
    this.held++;
    queue.packets.set(packet, undefined);
    this.renew(imsi, packet, seconds);
  }

  /** For a packet that is held, and may have been changed. */
  renew(imsi: string, packet: Packet, seconds: number | undefined): void {
    const queue = this.queues.get(imsi);
    if (!queue?.packets.has(packet)) return;
    const { clock } = this.host;
    const expire = () => {
      // The MME's answer is about to say whether it has left.
      if (queue.offered === packet) queue.packets.set(packet, clock.after(clock.guard(1), expire));
      else this.withdraw(imsi, packet, "timeout");
    };
    queue.packets.get(packet)?.cancel();
    queue.packets.set(packet, seconds === undefined ? undefined : clock.after(seconds, expire));
    this.host.spawn(this.offer(imsi, queue));
  }

  isLeaving(imsi: string, packet: Packet): boolean {
    return this.queues.get(imsi)?.offered === packet;
  }

  withdraw(imsi: string, packet: Packet, outcome: Outcome = "withdrawn"): void {
    this.end(imsi, packet, outcome);
    if (!this.queues.has(imsi)) this.connections.get(imsi)?.request("mtDataWithdrawal", { imsi }, imsi);
  }

  withdrawAll(): void {
    for (const [imsi, { packets }] of this.queues)
      for (const packet of packets.keys()) this.withdraw(imsi, packet);
  }

  /** §5.13.3, steps 3 to 10, for one packet after another. */
  private *offer(imsi: string, queue: Queue): Procedure {
    if (queue.offered) return;
    for (const packet of queue.packets.keys()) {
      const mme = this.connections.get(imsi);
      if (!mme) return this.hold(imsi, queue, "no-connection");
      const mayWait = [...queue.packets.keys()].some(({ waitsForWaking }) => waitsForWaking);
      const { data, hasWaited } = packet;
      const request = { imsi, data, mayWait, hasWaited, moreFollow: queue.packets.size > 1 };
      queue.offered = packet;
      const { result, body } = yield* mme.request("mtData", request, imsi);
      queue.offered = undefined;
      // The device may have attached elsewhere meanwhile.
      if (result === ResultCode.USER_UNKNOWN && (this.connections.get(imsi) ?? mme) !== mme)
        return yield* this.offer(imsi, queue);
      if (result === ResultCode.USER_UNKNOWN) return this.hold(imsi, queue, "no-connection");
      if (result === ResultCode.USER_TEMPORARILY_UNREACHABLE) {
        // The MME must hear that one which came meanwhile may wait.
        if (!mayWait && [...queue.packets.keys()].some(({ waitsForWaking }) => waitsForWaking))
          return yield* this.offer(imsi, queue);
        return this.hold(imsi, queue, body?.paging ? "paging" : "asleep", body);
      }
      // Without an answer it may have been sent, and so is not sent again.
      this.end(imsi, packet, result === ResultCode.SUCCESS ? "sent" : "next-hop");
    }
  }

  /** Those that may not wait for this reason end. */
  private hold(imsi: string, { packets }: Queue, wait: Wait, answer?: t6a.MtDataAnswer | null): void {
    const wakesAt = answer?.wakesAt ?? undefined;
    for (const packet of packets.keys()) {
      const mayWait = {
        paging: true,
        asleep: packet.waitsForWaking || (packet.followsSubscription && answer?.waits),
        "no-connection": packet.waitsForConnection,
      }[wait];
      packet.hasWaited = true;
      if (mayWait) packet.onWait?.(wait, wakesAt);
      else this.end(imsi, packet, wait === "asleep" ? "unreachable" : "no-connection", wakesAt);
    }
  }

  private end(imsi: string, packet: Packet, outcome: Outcome, wakesAt?: number): void {
    const packets = this.queues.get(imsi)?.packets;
    packets?.get(packet)?.cancel();
    if (!packets?.delete(packet)) return;
    if (packets.size === 0) this.queues.delete(imsi);
    this.held--;
    this.host.metrics.counter(NON_IP_DOWNLINK, outcome).inc();
    packet.onEnd?.(outcome, wakesAt);
  }
}
