import { randomUUID } from "node:crypto";
import type { WebSocket } from "ws";
import { z } from "zod";
import { ROLES } from "../../proto/topology.ts";
import { CONTROL_PATH, ControlChannel } from "../../runtime/live/control-channel.ts";
import { type Mount, serveHttp } from "../../runtime/live/http-server.ts";
import { INSTALLED, modulesOf } from "../../runtime/mechanisms.ts";
import { ClusterError } from "../run/cluster.ts";
import { type Instances, isSpare } from "../run/layout.ts";
import { VERSION } from "../version.ts";
import type { Description } from "./control-endpoint.ts";
import { launchCore, makeTemporaryFolder } from "./directory.ts";
import { LocalSupervisor } from "./local-supervisor.ts";
import type { T8Config } from "./node-process.ts";
import { Tenancy } from "./tenancy.ts";

const MAX_MESSAGE_BYTES = 64 * 1024;
const launchRequest = z.object({ name: z.string().regex(/^[a-z-]+(-\d\d?)?$/), role: z.enum(ROLES) });

export interface StandingOptions {
  host: string;
  port: number;
  token: string | undefined;
  dataFolder: string | undefined;
  instances: Required<Instances>;
  socketBuffer: number | undefined;
  t8: T8Config;
  /** What else the cluster's URL serves. */
  mount?: Mount;
  /** Gets the nodes' HTTP ports whenever they change. */
  onChange(httpPorts: Map<string, number>): void;
}

/** The cluster of `epclab up`: the nodes, and an endpoint through which one run at a time finds, kills and starts them. */
export async function startStandingCluster(options: StandingOptions) {
  const { host, token, instances, onChange } = options;
  const temporaryFolder = options.dataFolder === undefined ? makeTemporaryFolder() : undefined;
  const supervisor = new LocalSupervisor({
    host,
    token,
    socketBuffer: options.socketBuffer,
    modules: modulesOf(INSTALLED),
    dataFolder: options.dataFolder ?? temporaryFolder,
    temporaryFolder,
    byRole: { scef: { t8: options.t8 } },
  });
  const description: Description = {
    version: VERSION,
    instance: randomUUID(),
    role: "supervisor",
    ports: {},
    members: [],
  };
  let ready: Promise<unknown> = Promise.resolve();
  let closing = false;

  /** Each run finds the cluster as it was started, whatever the run before did to it. */
  const restore = async () => {
    const surplus = [...supervisor.httpPorts.keys()].filter((name) => isSpare(name, instances));
    await Promise.all(surplus.map((name) => supervisor.kill(name)));
    if (closing) return;
    await launchCore(supervisor, instances);
    onChange(supervisor.httpPorts);
  };

  const answer = async (channel: ControlChannel, call: string, argument: unknown) => {
    if (call === "describe") return description;
    if (!tenancy.take(channel)) await tenancy.takeOver(channel);
    await ready;
    if (call === "kill") return supervisor.kill(String(argument));
    if (call !== "launch") return [...supervisor.httpPorts];
    const { name, role } = launchRequest.parse(argument);
    const port = await supervisor.launch(name, role);
    onChange(supervisor.httpPorts);
    return port;
  };

  let fail: (error: unknown) => void = () => {};
  const failure = new Promise<never>((_, reject) => {
    fail = reject;
  });
  failure.catch(() => {});
  const tenancy = new Tenancy(() => {
    ready = ready.then(restore).catch(fail);
  });
  const accept = (socket: WebSocket) => {
    const channel = new ControlChannel(socket);
    channel.onCall = (call, argument) => answer(channel, call, argument);
    tenancy.admit(channel);
  };

  // The port comes first: if another cluster has it, the store and the target file are that cluster's too.
  const pages = { "/healthz": async () => ({ type: "text/plain", body: "ok\n" }) };
  const sockets = { [CONTROL_PATH]: { maxMessageBytes: MAX_MESSAGE_BYTES, accept } };
  const own = { host, port: options.port, token, pages, sockets };
  const http = await serveHttp(options.mount?.(own) ?? own).catch(async (error) => {
    await supervisor.close();
    throw new ClusterError(`cannot listen on port ${options.port}: ${error.message}`);
  });
  const close = async () => {
    closing = true;
    http.close();
    await ready.catch(() => {});
    await supervisor.close();
  };
  ready = restore();
  await ready.catch(async (error) => {
    await close();
    throw error;
  });
  supervisor.onExit = (name, how) => fail(new ClusterError(`${name} ${how}`));
  return {
    port: http.port,
    t8Port: supervisor.t8Port,
    httpPorts: () => supervisor.httpPorts,
    failure,
    close,
  };
}
