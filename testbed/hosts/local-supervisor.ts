import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { rm } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { NodeInfo } from "../../proto/topology.ts";
import { HANG_SECONDS, SilenceWatch } from "../../runtime/live/silence-watch.ts";
import { ClusterError } from "../run/cluster.ts";
import { nodeFlags } from "./engine.ts";
import type { NodeConfig, NodeProcess } from "./node-process.ts";

const CHILD_ENTRY = fileURLToPath(new URL("./child.js", import.meta.url));
const STOP_TIMEOUT_MILLISECONDS = 2000;

/** What every process of ours is started with. */
export type ProcessOptions = Pick<NodeConfig, "socketBuffer" | "modules">;

export type RoleOptions = Partial<Pick<NodeConfig, "hosts" | "ports" | "tun" | "t8">>;

export interface SupervisorOptions extends ProcessOptions {
  host: string;
  token?: string | undefined;
  /** The HSS and the MTC server keep their stores below it. */
  dataFolder?: string | undefined;
  /** It is removed when the cluster ends, however it ends. */
  temporaryFolder?: string | undefined;
  byRole?: Partial<Record<NodeInfo["role"], RoleOptions>>;
}

export type ChildConfig = NodeConfig & { temporaryFolder?: string | undefined };
export type Listening = Omit<NodeProcess, "close">;

/** Starts nodes as child processes. Each ends by itself when this process does, even on `kill -9`. */
export class LocalSupervisor {
  /** A node has ended that nobody asked to. */
  onExit: (name: string, how: string) => void = () => {};
  private readonly children = new Map<string, ChildProcess>();
  private readonly listening = new Map<string, Listening>();

  constructor(private readonly options: SupervisorOptions) {}

  /** The running nodes' HTTP ports, by name. */
  get httpPorts(): Map<string, number> {
    return new Map([...this.children.keys()].map((name) => [name, this.listening.get(name)?.httpPort ?? 0]));
  }

  get t8Port(): number | undefined {
    return this.listening.get("scef")?.t8Port;
  }

  /** Returns the node's HTTP port. */
  async launch(name: string, role: NodeInfo["role"]): Promise<number> {
    const { host, token, socketBuffer, modules, dataFolder, temporaryFolder } = this.options;
    const { httpPort = 0, ports = {} } = this.listening.get(name) ?? {};
    const t8 = this.options.byRole?.[role]?.t8;
    const keepsStore = dataFolder !== undefined && (role === "hss" || role === "mtc-server");
    const config = {
      role,
      host,
      token,
      socketBuffer,
      modules,
      httpPort,
      temporaryFolder,
      dataFolder: keepsStore ? join(dataFolder, role) : undefined,
      ...this.options.byRole?.[role],
      ports: { ...ports, ...this.options.byRole?.[role]?.ports },
      t8: t8 && { ...t8, port: this.t8Port ?? t8.port },
    };
    // In a process group of its own, so that Ctrl-C reaches us alone and is not taken for its failure.
    const child = spawn(process.execPath, [...nodeFlags(role), CHILD_ENTRY, name], {
      stdio: ["ignore", "ignore", "inherit", "ipc"],
      detached: true,
      // Windows would give each a console of its own.
      windowsHide: true,
    });
    this.children.set(name, child);
    const started = new Promise<Listening>((resolve, reject) => {
      const watch = new SilenceWatch(() => {
        reject(new ClusterError(`${name} hangs: it has been silent for ${HANG_SECONDS} s as it starts`));
        child.kill("SIGKILL");
      });
      child.on("message", (message: "starting" | Listening | { error: string }) => {
        if (message === "starting") return watch.heard();
        watch.stop();
        if ("error" in message) reject(new ClusterError(`${name} could not start: ${message.error}`));
        else resolve(message);
      });
      child.on("error", (error) => reject(new ClusterError(`${name} could not start: ${error.message}`)));
      child.once("exit", (code, signal) => {
        watch.stop();
        const how = signal ? `was killed by ${signal}` : `exited with status ${code}`;
        reject(new ClusterError(`${name} ${how} as it started`));
        if (this.children.get(name) === child && this.children.delete(name)) this.onExit(name, how);
      });
    });
    child.send(config satisfies ChildConfig);
    this.listening.set(name, await started);
    return (await started).httpPort;
  }

  /** A gentle end is asked for over IPC, since Windows has no signal that a process could act on. */
  async kill(name: string, gently = false): Promise<void> {
    const child = this.children.get(name);
    this.children.delete(name);
    if (child?.pid === undefined) return;
    if (gently) child.send("stop", () => {});
    else child.kill("SIGKILL");
    const overdue = setTimeout(() => child.kill("SIGKILL"), STOP_TIMEOUT_MILLISECONDS);
    await once(child, "exit");
    clearTimeout(overdue);
  }

  async close(): Promise<void> {
    await Promise.all([...this.children.keys()].map((name) => this.kill(name, true)));
    const { temporaryFolder } = this.options;
    if (temporaryFolder) await rm(temporaryFolder, { recursive: true, force: true, maxRetries: 3 });
  }
}
