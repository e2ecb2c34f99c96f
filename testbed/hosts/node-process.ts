import { randomUUID } from "node:crypto";
import type { AddressInfo } from "node:net";
import { pino } from "pino";
import type { Registry } from "prom-client";
import type { WebSocket } from "ws";
import type { Scef } from "../../nodes/scef/scef.ts";
import type { SubscriberRange } from "../../proto/provisioning.ts";
import { type Hosts, type NodeInfo, type Ports, ROLE_PROTOCOLS } from "../../proto/topology.ts";
import { CONTROL_PATH, MAX_CONTROL_MESSAGE_BYTES } from "../../runtime/live/control-channel.ts";
import { type HttpOptions, type Mount, serveHttp } from "../../runtime/live/http-server.ts";
import { livePlatform, ProcessUsage } from "../../runtime/live/live-platform.ts";
import { CONTENT_TYPE, processRegistry, SamplePage } from "../../runtime/live/prometheus.ts";
import { Sockets } from "../../runtime/live/sockets.ts";
import type { TunSettings } from "../../runtime/live/tun.ts";
import { PARTS_OF_ROLE } from "../../runtime/mechanisms.ts";
import { STORED_SUBSCRIBERS } from "../../runtime/metrics/core-metrics.ts";
import { NodeRunner } from "../../runtime/node-runner.ts";
import { ClusterError } from "../run/cluster.ts";
import { VERSION } from "../version.ts";
import { ControlEndpoint, type Description } from "./control-endpoint.ts";
import { loadBuilder } from "./network-functions.ts";

/** Every internal error is counted, but only so many are logged. */
const MAX_LOGGED_ERRORS = 100;

export interface NodeConfig {
  role: NodeInfo["role"];
  host: string;
  /** 0, or no entry in `ports`, takes a free port. */
  httpPort: number;
  ports: Ports;
  hosts?: Hosts | undefined;
  tun?: TunSettings | undefined;
  token?: string | undefined;
  socketBuffer?: number | undefined;
  dataFolder?: string | undefined;
  /** The URLs of the mechanisms that it is to load. */
  modules?: readonly string[] | undefined;
  /** The HTTP addresses of the cluster's nodes, which make this node a way in for `--cluster`. */
  members?: string[] | undefined;
  /** Where an SCEF serves applications. */
  t8?: T8Config | undefined;
}

export interface T8Config {
  host: string;
  /** 0 takes a free one. */
  port: number;
  token: string | undefined;
  notifyTo: readonly string[];
}

export interface NodeProcess {
  httpPort: number;
  t8Port?: number | undefined;
  ports: Ports;
  close(): Promise<void>;
}

/** Hosts one network function, or one load generator, on real sockets. */
export async function startNodeProcess(config: NodeConfig, mount?: Mount): Promise<NodeProcess> {
  const { role, host, token, members = [], modules = [] } = config;
  if (modules.length > 0 && role in PARTS_OF_ROLE)
    await (await import("../plugins/load.ts")).install(modules);
  const stderr = pino.destination({ dest: 2, sync: true }).on("error", () => {});
  const log = pino({ name: role }, stderr);
  let errors = 0;
  const logError = (error: unknown) => ++errors <= MAX_LOGGED_ERRORS && log.error(error);
  const store = config.dataFolder === undefined ? undefined : await openStore(config.dataFolder);
  const tun = config.tun && (await openTun(config.tun, () => runner.catchUp()));
  // The sockets come last: after a restart, peers are sending to them already.
  const build = await loadBuilder(role);
  const sockets = await Sockets.open(host, ROLE_PROTOCOLS[role], config);
  const giveUp = (error: unknown): never => {
    // They would keep the process alive.
    sockets.close();
    throw error;
  };
  const application =
    role === "mtc-server"
      ? (await import("./application-socket.ts")).applicationSocket(() => runner)
      : undefined;
  const t8 = role === "scef" && config.t8 ? await openT8(config.t8, () => runner).catch(giveUp) : undefined;
  const runner: NodeRunner = new NodeRunner(
    (run) => build(run, application?.api ?? t8?.notifier),
    { ...livePlatform(sockets, logError, store), tun },
    new ProcessUsage(),
  );

  const description: Description = {
    version: VERSION,
    instance: randomUUID(),
    role,
    ports: sockets.ports,
    members,
  };
  const control = new ControlEndpoint(runner, description);
  let registry: Promise<Registry> | undefined;
  const hssStore = role === "hss" ? store : undefined;
  const tables = hssStore && {
    rows: hssStore.table("subscribers"),
    ranges: hssStore.table<SubscriberRange>("ranges"),
  };
  const stored = () => {
    if (!tables) return [];
    const value = [...tables.ranges.values()].reduce((sum, { count }) => sum + count, tables.rows.count());
    return [{ name: STORED_SUBSCRIBERS.name, labels: {}, value }];
  };
  const [ownPage, loadPage] = [new SamplePage(), new SamplePage()];
  const pages: HttpOptions["pages"] = {
    "/healthz": async () => ({ type: "text/plain", body: "ok\n" }),
    "/metrics": async (request) => {
      // Sampling the event loop is most of an idle node's work, so it waits until somebody looks.
      registry ??= processRegistry();
      const ofProcess = await (await registry).metrics();
      runner.catchUp();
      const own = await ownPage.render([...runner.lifetimeSamples(), ...stored()], request);
      return { type: CONTENT_TYPE, body: `${ofProcess}\n${own}` };
    },
  };
  if (role === "mtc-server") {
    pages["/metrics/loadgen"] = async (request) => ({
      type: CONTENT_TYPE,
      body: await loadPage.render(control.loadSamples(), request),
    });
  }
  const controlSocket = {
    maxMessageBytes: MAX_CONTROL_MESSAGE_BYTES,
    accept: (socket: WebSocket) => control.accept(socket),
  };
  const webSockets = { [CONTROL_PATH]: controlSocket, ...(application && { "/api": application }) };
  const own = { host, port: config.httpPort, token, pages, sockets: webSockets };
  const http = await serveHttp(mount?.(own) ?? own).catch(async (error) => {
    await t8?.close();
    return giveUp(error);
  });
  return {
    httpPort: http.port,
    t8Port: t8?.port,
    ports: sockets.ports,
    close: async () => {
      runner.end();
      http.close();
      await t8?.close();
      sockets.close();
      tun?.close();
      await store?.close();
    },
  };
}

async function openT8({ host, port, token, notifyTo }: T8Config, runner: () => NodeRunner) {
  const notifier = new (await import("./t8-notifier.ts")).HttpNotifier(notifyTo);
  const server = (await import("./t8-server.ts")).t8Server({
    token,
    mayNotify: (destination) => notifier.allows(destination),
    scef() {
      runner().catchUp();
      return runner().logic as Scef | undefined;
    },
  });
  await server.listen({ host, port }).catch(({ code }) => {
    throw new ClusterError(`T8 cannot listen on ${host}:${port} (${code}); choose another --t8-port`);
  });
  const close = () => {
    notifier.close();
    return server.close();
  };
  return { notifier, port: (server.server.address() as AddressInfo).port, close };
}

async function openTun(settings: TunSettings, beforeInput: () => void) {
  const { Tun } = await import("../../runtime/live/tun.ts");
  return Tun.open(settings, beforeInput, () => {
    console.error(`epclab: the TUN ${settings.name} has been deleted`);
    process.exit(1);
  });
}

async function openStore(folder: string) {
  const { LmdbStore } = await import("../../runtime/live/lmdb-store.ts");
  try {
    return new LmdbStore(folder);
  } catch (error) {
    throw new ClusterError(`cannot open the store in ${folder}: ${(error as Error).message}`);
  }
}
