export const ROLES = ["mme", "hss", "sgw", "pgw", "pcrf", "mtc-iwf", "mtc-server", "scef"] as const;
export type Role = (typeof ROLES)[number];

/** A core may have several of each of these. */
export const POOLED_ROLES = ["mme", "sgw", "pgw"] as const;
export type PooledRole = (typeof POOLED_ROLES)[number];

/** `sctp` and `kernel` are S1AP too, carried on SCTP over UDP and on the operating system's SCTP. */
export const STREAM_PROTOCOLS = ["s1ap", "sctp", "kernel", "diameter"] as const;
export type StreamProtocol = (typeof STREAM_PROTOCOLS)[number];
/** `s1u` is S1-U on the standard wire. On the other, `gtpu` carries that too. */
export type DatagramProtocol = "gtpc" | "gtpu" | "s1u" | "sgi";
export type Protocol = StreamProtocol | DatagramProtocol;

/** What each kind of process listens for. */
export const ROLE_PROTOCOLS: Record<Role | "loadgen", readonly Protocol[]> = {
  mme: ["s1ap", "sctp", "gtpc", "gtpu"],
  hss: ["diameter"],
  sgw: ["gtpc", "gtpu", "s1u"],
  pgw: ["gtpc", "gtpu", "sgi"],
  pcrf: ["diameter"],
  "mtc-iwf": ["diameter", "sgi"],
  "mtc-server": ["sgi"],
  scef: ["diameter"],
  loadgen: ["gtpu", "s1u"],
};

export type Ports = Partial<Record<Protocol, number>>;
/** For the protocols that are not at a node's own address. */
export type Hosts = Partial<Record<Protocol, string>>;

/** Who a node is and where its peers reach it. */
export interface NodeInfo {
  /** The role, or `mme-2` and so on in a pool. */
  name: string;
  role: Role | "loadgen";
  host: string;
  hosts?: Hosts | undefined;
  ports: Ports;
}

export interface MmeInfo extends NodeInfo {
  mmeCode: number;
  /** 0 for an MME that drains or is down. */
  relativeCapacity: number;
  /** This MME's part of the tunnel limit, as the fractions at which it starts and ends. */
  tunnelShare: [from: number, to: number];
}

export interface Topology extends Record<Exclude<Role, PooledRole | "scef">, NodeInfo> {
  /** A run that does not use it need not have it. */
  scef?: NodeInfo;
  mmes: MmeInfo[];
  /** These stay the same for a whole run. */
  sgws: NodeInfo[];
  pgws: NodeInfo[];
}

export function nodesOf({ mmes, sgws, pgws, ...others }: Topology): NodeInfo[] {
  return [...mmes, ...sgws, ...pgws, ...Object.values(others)];
}

/** host:port. The kernel's SCTP has ports of its own, and takes the number that S1 has on TCP. */
export function addressOf(node: NodeInfo, protocol: Protocol): string {
  return `${node.hosts?.[protocol] ?? node.host}:${node.ports[protocol === "kernel" ? "s1ap" : protocol]}`;
}

/** What `--s1` calls the protocols that carry S1. */
export const S1_PROTOCOLS = { tcp: "s1ap", sctp: "sctp", kernel: "kernel" } as const;
export type S1Transport = keyof typeof S1_PROTOCOLS;

/** 192.0.2.0/24 is set aside for documentation, and never routed: RFC 5737. */
const PLACEHOLDERS = 0xc0_00_02_00;
const POOL_PLACEHOLDERS = { mme: 100, sgw: 170, pgw: 210 };

/**
 * A node's IPv4 address in the simulator, in captures and inside tunnels. The cells are .1, the roles follow, and
 * the further MMEs, SGWs and PGWs count from .102, .172 and .212.
 */
export function placeholderAddress(node: string): number {
  const [, role, inPool] = /^(mme|sgw|pgw)-(\d+)$/.exec(node) ?? [];
  return (
    PLACEHOLDERS +
    (inPool
      ? POOL_PLACEHOLDERS[role as PooledRole] + Number(inPool)
      : 2 + (ROLES as readonly string[]).indexOf(node))
  );
}
