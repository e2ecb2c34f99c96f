// The core of `epclab serve`: one run that never ends, and whose devices are not ours.

import { randomInt, randomUUID } from "node:crypto";
import { GTPU_PORT } from "../../proto/3gpp/gtpu.ts";
import type { CapturedFrame } from "../../proto/control.ts";
import type { Refusal } from "../../proto/lab.ts";
import type { NodeInfo } from "../../proto/topology.ts";
import { Clock } from "../../runtime/clock.ts";
import { LOOPBACK } from "../../runtime/live/addresses.ts";
import { S1AP_PORT, SCTP_UDP_PORT } from "../../runtime/live/sctp/association.ts";
import { kernelSctpProblem } from "../../runtime/live/sctp/kernel-socket.ts";
import { type Pending, type Procedure, spawn, toPromise } from "../../runtime/procedure.ts";
import type { Blueprint } from "../../scenario/blueprint/types.ts";
import { supervisedDirectory } from "../hosts/directory.ts";
import { LiveCluster } from "../hosts/live-cluster.ts";
import { LocalSupervisor, type RoleOptions } from "../hosts/local-supervisor.ts";
import type { T8Config } from "../hosts/node-process.ts";
import { ClusterError, type Supervisor } from "../run/cluster.ts";
import { coreLayout } from "../run/layout.ts";
import { Monitor, type Progress } from "../run/monitor.ts";
import { Testbed } from "../run/testbed.ts";
import { DataFolder } from "./data-folder.ts";
import { NodeKeeper } from "./node-keeper.ts";
import type { Site } from "./site.ts";
import { SubscriberList } from "./subscriber-list.ts";

const ONE_OF_EACH = { mme: 1, sgw: 1, pgw: 1, scef: 1 };

export interface CoreOptions {
  /** For S1-MME and S1-U. All else stays on loopback. */
  host: string;
  s1: "kernel" | "sctp";
  data: string;
  t8: T8Config;
  socketBuffer?: number | undefined;
  onJournal(line: string, refusal?: Refusal): void;
  /** With its time in Unix seconds. */
  onFrame?: ((frame: CapturedFrame) => void) | undefined;
  onSnapshot(progress: Progress): void;
}

function optionsByRole(
  { tun }: Site,
  { host, s1, t8 }: CoreOptions,
): Partial<Record<NodeInfo["role"], RoleOptions>> {
  const mme =
    s1 === "kernel"
      ? { hosts: { kernel: host, s1ap: host }, ports: { s1ap: S1AP_PORT } }
      : { hosts: { sctp: host }, ports: { sctp: SCTP_UDP_PORT } };
  return { mme, sgw: { hosts: { s1u: host }, ports: { s1u: GTPU_PORT } }, pgw: { tun }, scef: { t8 } };
}

function explain(error: Error, { host }: CoreOptions): Error {
  const [, code, port] = /(EADDRINUSE|EADDRNOTAVAIL).*:(\d+)$/.exec(error.message) ?? [];
  if (error.name === "InputError") return error;
  if (!code) return new ClusterError(error.message);
  return new ClusterError(
    code === "EADDRINUSE"
      ? `another program has ${host}:${port}; stop it, or name another of this machine's addresses with --host`
      : `--host ${host} is not one of this machine's addresses`,
  );
}

/** The caller holds the data folder. Throws ClusterError. */
export async function startServedCore(site: Site, options: CoreOptions) {
  const { blueprint, serving } = site;
  const { s1, socketBuffer, onJournal, onFrame } = options;
  const noSctp = s1 === "kernel" && kernelSctpProblem();
  if (noSctp) throw new ClusterError(noSctp);
  const folder = await DataFolder.open(options.data);
  const restarts = folder.starts;
  folder.note({ starts: restarts + 1 });
  // Nobody else learns it, so nobody else can control a node or ask it for anything but its metrics.
  const token = randomUUID();
  const byRole = optionsByRole(site, options);
  const processes = { token, socketBuffer, modules: blueprint.modules };
  const supervisor = new LocalSupervisor({ ...processes, host: LOOPBACK, dataFolder: options.data, byRole });
  const cluster = new LiveCluster(supervisedDirectory(supervisor), {
    ...processes,
    instances: ONE_OF_EACH,
    cells: 0,
    devices: 0,
    workers: 0,
  });

  let fail: (error: unknown) => void = () => {};
  const failure = new Promise<never>((_, reject) => {
    fail = reject;
  });
  failure.catch(() => {});
  cluster.onLoss = fail;
  const clock = new Clock(cluster.timeline(1), fail);
  const close = async () => {
    clock.stop();
    await cluster.close();
  };

  try {
    // One after another, since a small machine would take them all at once for hung.
    for (const [name, role] of coreLayout(ONE_OF_EACH)) await supervisor.launch(name, role);
    await cluster.open();
    for (const { info } of cluster.nodes) info.hosts = byRole[info.role]?.hosts;
    const testbed = new Testbed(cluster, blueprint, clock, {
      seed: randomInt(2 ** 32),
      s1,
      serving,
      onJournal,
      ...(onFrame && {
        onFrame: (frame) => onFrame({ ...frame, time: clock.timeline.unixStart() + frame.time }),
      }),
    });
    for (const member of testbed.members) member.restarts = restarts;
    await Promise.race([toPromise(testbed.setUp()), failure]);
    folder.note({ hasStore: true });
    toPromise(testbed.finished).then(() => fail(new ClusterError(testbed.pluginFault)));
    return new ServedCore(testbed, folder, options, {
      failure,
      close,
      httpPorts: () => supervisor.httpPorts,
      t8Port: supervisor.t8Port,
    });
  } catch (error) {
    await close();
    throw explain(error as Error, options);
  }
}

/** A core that is in service. Its methods throw ClusterError while a node that they need is down. */
export class ServedCore {
  /** Rejected if it cannot go on, as when a plug-in has thrown. */
  readonly failure: Promise<never>;
  readonly close: () => Promise<void>;
  readonly t8Port: number | undefined;
  private readonly keeper: NodeKeeper;
  private readonly subscribers: SubscriberList;

  constructor(
    private readonly testbed: Testbed,
    folder: DataFolder,
    { onJournal, onSnapshot }: CoreOptions,
    private readonly processes: Pick<ServedCore, "failure" | "close" | "t8Port"> & {
      httpPorts(): Map<string, number>;
    },
  ) {
    const monitor = new Monitor(testbed);
    const subscribers = new SubscriberList(testbed);
    this.failure = processes.failure;
    this.close = processes.close;
    this.t8Port = processes.t8Port;
    this.subscribers = subscribers;
    this.keeper = new NodeKeeper(testbed, testbed.cluster.supervisor as Supervisor, {
      log: onJournal,
      retire: (member) => monitor.retire(member),
      launched({ restarts }) {
        try {
          if (restarts >= folder.starts) folder.note({ starts: restarts + 1 });
        } catch (error) {
          onJournal((error as Error).message);
        }
      },
      *restore({ node }): Procedure {
        if (node.info.role === "hss") yield* subscribers.restore();
      },
    });
    testbed.cluster.onLoss = ({ message }, name = "") => this.keeper.lost(name, message);
    spawn(monitor.watch(onSnapshot), testbed.clock.onError);
  }

  /** Why each node that is not in service is not. */
  get down(): ReadonlyMap<string, string> {
    return this.keeper.down;
  }

  /** 0 for a node without a process. */
  get httpPorts(): Map<string, number> {
    const running = this.processes.httpPorts();
    return new Map(
      this.testbed.members.map(({ node: { info } }) => [info.name, running.get(info.name) ?? 0]),
    );
  }

  devices(most = Number.MAX_SAFE_INTEGER) {
    return fromMme(this.testbed.call(this.testbed.member("mme"), "listDevices", most));
  }

  enbs() {
    return fromMme(this.testbed.call(this.testbed.member("mme"), "listEnbs"));
  }

  detach(imsi: string, reattach: boolean) {
    return fromMme(
      this.testbed.call(this.testbed.member("mme"), "detachDevices", { imsis: [imsi], reattach }),
    );
  }

  reload(blueprint: Blueprint) {
    return toPromise(this.subscribers.reload(blueprint));
  }
}

async function fromMme<Value>(call: Pending<Value | undefined>): Promise<Value> {
  const answer = await toPromise(call);
  if (answer === undefined) throw new ClusterError("the MME is down, and is being started again");
  return answer;
}
