// What `epclab serve` is told, as a blueprint whose one fleet is the subscribers.
import { getServers } from "node:dns";
import { LINK_MTU } from "../../proto/3gpp/defaults.ts";
import type { Serving } from "../../proto/control.ts";
import { formatIpv4, parseIpv4 } from "../../proto/identities.ts";
import { isLoopback } from "../../runtime/live/addresses.ts";
import type { TunSettings } from "../../runtime/live/tun.ts";
import { drawBlueprint } from "../../scenario/blueprint/blueprint.ts";
import { coreSettings } from "../../scenario/blueprint/records.ts";
import type { Blueprint } from "../../scenario/blueprint/types.ts";
import { InputError } from "../../scenario/input/input-error.ts";
import { ScenarioSource } from "../../scenario/scenario-source.ts";

export interface SiteOptions {
  subscribers: string;
  plmn: string;
  tac?: Serving["areas"];
  addressPool: string;
  tun?: string | undefined;
  dns?: number[] | undefined;
  hyperframeOffset?: number | undefined;
  name?: string | undefined;
  set?: string[] | undefined;
}

export interface Site {
  blueprint: Blueprint;
  serving: Serving;
  tun: TunSettings | undefined;
}

/** The rest of a scenario is about devices, cells or faults, of which a standing core has none of its own. */
const SETTABLE = /^(core\.(?!mme\.(instances|changes|autoscale)|[sp]gw)|fleets\.subscribers\.)/;

/** Throws InputError. */
export async function planSite(options: SiteOptions): Promise<Site> {
  const blueprint = await blueprintOf(options);
  const { addressPool, staticAddresses } = coreSettings(blueprint);
  const { first, last } = addressPool;
  if (staticAddresses.includes(first)) {
    throw new InputError(
      `${options.subscribers} gives a subscriber ${formatIpv4(first)}, which as the pool's first address is the host's`,
    );
  }
  if (staticAddresses.some((address) => address === first - 1 || address === last + 1))
    throw new InputError(`${options.subscribers} gives a subscriber the pool's network or broadcast address`);
  const outside = staticAddresses.find((address) => address < first || address > last);
  if (outside !== undefined)
    blueprint.warnings.push(
      `${formatIpv4(outside)} is outside --address-pool, so it needs a route to the TUN`,
    );
  const netmask = 2 ** 32 - (last - first + 3);
  return {
    blueprint,
    serving: {
      areas: options.tac,
      dns: options.dns ?? hostResolvers() ?? [first],
      hyperframeOffset: options.hyperframeOffset,
      name: options.name,
    },
    tun:
      options.tun === undefined ? undefined : { name: options.tun, address: first, netmask, mtu: LINK_MTU },
  };
}

async function blueprintOf({ subscribers, plmn, addressPool, set = [] }: SiteOptions): Promise<Blueprint> {
  const stray = set.find((override) => !SETTABLE.test(override.trim()));
  if (stray) {
    throw new InputError(
      `--set ${stray}: serve takes the keys of core, but for its numbers of nodes, and a plug-in's under fleets.subscribers`,
    );
  }
  const scenario = {
    version: 1 as const,
    network: { plmn },
    core: { addressPool, bufferWhileAsleep: true },
    fleets: { subscribers: { subscribers } },
  };
  const inFlags = (text: string) =>
    text.replace(/^scenario: fleets\.subscribers\.subscribers/, "--subscribers");
  try {
    const blueprint = await drawBlueprint(ScenarioSource.open(scenario, set), { wire: "3gpp" });
    return { ...blueprint, name: "serve", warnings: blueprint.warnings.map(inFlags) };
  } catch (error) {
    throw error instanceof InputError ? new InputError(inFlags(error.message)) : error;
  }
}

/** Those that a device could reach. */
function hostResolvers(): number[] | undefined {
  const resolvers = getServers().flatMap((server) => (isLoopback(server) ? [] : (parseIpv4(server) ?? [])));
  return resolvers.length > 0 ? resolvers.slice(0, 2) : undefined;
}
