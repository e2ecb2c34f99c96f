import { addressesOf } from "../../proto/3gpp/ip.ts";
import { flowOf, isFragments, readdressed } from "../../proto/3gpp/ip-translation.ts";
import { type NatSettings, TUN_ADDRESSES } from "../../proto/applications.ts";
import { LOOPBACK_ADDRESS } from "../../proto/identities.ts";
import { pgwOfImsi } from "../../proto/node-selection.ts";
import type { Host } from "../../runtime/host.ts";
import type { IpInterface } from "../../runtime/network.ts";
import type { Binding, Bindings, Inbound, Owner } from "./bindings.ts";

/** A program may open flows without end. */
const MOST_FLOWS = 65_536;

/** One tun device's way to this machine. */
interface Door {
  readonly tun: IpInterface & { readonly source: number };
  readonly flows: Map<string, Binding>;
  owner: Owner | undefined;
}

/** The NAT of the tun devices. Their TCP is the kernel's from end to end, so it translates whole packets. */
export class TunNat {
  private readonly doors = new Map<string, Door>();

  constructor(
    private readonly host: Host,
    private readonly settings: NatSettings,
    private readonly bindings: Bindings,
    private readonly toDevice: (owner: Owner, ip: Uint8Array) => boolean,
  ) {
    const { network, topology } = host;
    const isHere = (imsi: string) => topology.pgws[pgwOfImsi(imsi, topology.pgws.length)]?.name === host.name;
    for (const imsi of settings.tunDevices.filter(isHere)) {
      const tun = network.outside?.tunToLoopback();
      if (!tun) continue;
      const door: Door = { tun, flows: new Map(), owner: undefined };
      // Linux speaks IPv6 on any interface that is up.
      tun.onPacket = (packet) =>
        addressesOf(packet) && network.takeIn(() => bindings.count(this.inbound(door, packet)));
      this.doors.set(imsi, door);
    }
  }

  serves({ imsi }: Owner): boolean {
    return this.doors.has(imsi);
  }

  uplink(owner: Owner, packet: Uint8Array): boolean {
    const door = this.doors.get(owner.imsi);
    const { source, destination = 0 } = addressesOf(packet) ?? {};
    const isGateway = destination === TUN_ADDRESSES.gateway;
    if (!door || source !== owner.address || !flowOf(packet, true)) return false;
    if (!isGateway && !this.settings.tunHosts.includes(destination)) return false;
    const translated = readdressed(packet, {
      source: door.tun.source,
      destination: isGateway ? LOOPBACK_ADDRESS : destination,
    });
    const flow = flowOf(translated, true) ?? "";
    // A device that has attached again has another address, to which none of its flows leads.
    if (door.owner?.address !== owner.address || door.flows.size >= MOST_FLOWS) door.flows.clear();
    door.owner = owner;
    if (!isFragments(flow)) {
      const binding = door.flows.get(flow) ?? { refreshedAt: undefined };
      door.flows.set(flow, binding);
      this.bindings.refresh(binding);
    }
    this.host.network.cross("SGi", () => door.tun.send(translated));
    return true;
  }

  private inbound({ flows, owner }: Door, packet: Uint8Array): Inbound {
    const source = addressesOf(packet)?.source ?? 0;
    const flow = flowOf(packet, false) ?? "";
    const binding = flows.get(flow);
    // A later fragment is of no use without its first, which has been checked.
    if (!owner || (!binding && !isFragments(flow))) return "filtered";
    if (binding && binding.refreshedAt === undefined) return "expired";
    const to = {
      source: source === LOOPBACK_ADDRESS ? TUN_ADDRESSES.gateway : source,
      destination: owner.address,
    };
    return this.toDevice(owner, readdressed(packet, to)) ? "passed" : "detached";
  }
}
