// The socket by which `epclab ctl` reaches the `serve` of a folder. Listening on it is also what holds the folder.
import { createHash, randomBytes } from "node:crypto";
import { once } from "node:events";
import {
  chmodSync,
  chownSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  realpathSync,
  rmSync,
  statSync,
  symlinkSync,
} from "node:fs";
import { connect, createServer, type Socket } from "node:net";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../../scenario/input/input-error.ts";
import { ClusterError } from "../run/cluster.ts";
import { cannotWrite } from "./data-folder.ts";

const SOCKETS = "ctl";
/** A socket's path has at most 103 bytes on macOS. */
const LONGEST_FOLDER = 80;
const TRIES = 4;
const MAX_REQUEST_BYTES = 4096;

export interface CtlRequest {
  command: string;
  imsi?: string | undefined;
  reattach?: boolean | undefined;
}

/** Gives a path to the folder of sockets that is short enough for one. */
async function inSockets<Value>(folder: string, use: (path: string) => Promise<Value>): Promise<Value> {
  const path = resolve(folder, SOCKETS);
  if (Buffer.byteLength(path) <= LONGEST_FOLDER) return use(path);
  const temporary = mkdtempSync(join(tmpdir(), "epclab-"));
  symlinkSync(path, join(temporary, SOCKETS));
  return use(join(temporary, SOCKETS)).finally(() => rmSync(temporary, { recursive: true }));
}

/** Windows has no socket files. Its pipes have one owner at a time, and end with their process. */
const pipeOf = (folder: string) =>
  `\\\\.\\pipe\\epclab-${createHash("sha256").update(realpathSync(folder)).digest("hex")}`;

/** Undefined if nobody listens there. */
async function reach(path: string): Promise<Socket | undefined> {
  const socket = connect({ path, allowHalfOpen: true });
  try {
    await once(socket, "connect");
    return socket.on("error", () => {});
  } catch (error) {
    if (["ECONNREFUSED", "ENOENT"].includes((error as NodeJS.ErrnoException).code ?? "")) return undefined;
    throw error;
  }
}

/** Root may serve a user's folder, whose owner is then the one to use `ctl`. */
function keepForOwner(folder: string, path: string, mode: number): void {
  const { uid, gid } = statSync(folder);
  chmodSync(path, mode);
  if (process.getuid?.() === 0) chownSync(path, uid, gid);
}

export class CtlSocket {
  answer: (request: CtlRequest) => Promise<unknown> = () =>
    Promise.reject(new ClusterError("serve is still starting"));
  private readonly server = createServer({ allowHalfOpen: true }, (socket) => this.serve(socket));
  private file: string | undefined;

  /**
   * Each contender listens on a socket of its own, and then tries the others'. So of two that start at once, at least
   * one sees the other, and what a crash has left answers nobody. Throws ClusterError if the folder is held.
   */
  static async hold(folder: string): Promise<CtlSocket> {
    const socket = new CtlSocket();
    try {
      mkdirSync(join(folder, SOCKETS), { recursive: true, mode: 0o700 });
      keepForOwner(folder, join(folder, SOCKETS), 0o700);
      if (process.platform === "win32") await once(socket.server.listen(pipeOf(folder)), "listening");
      else await inSockets(folder, (sockets) => socket.contend(folder, sockets));
      return socket;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EADDRINUSE") throw cannotWrite(folder, error);
      throw new ClusterError(
        `another epclab serve holds ${folder}; stop it, or name another folder with --data`,
      );
    }
  }

  close(): void {
    this.server.close();
    if (this.file) rmSync(this.file, { force: true });
  }

  private async contend(folder: string, sockets: string): Promise<void> {
    for (let tries = 0; tries < TRIES; tries++) {
      const own = `${randomBytes(6).toString("hex")}.sock`;
      await once(this.server.listen(join(sockets, own)), "listening");
      this.file = resolve(folder, SOCKETS, own);
      keepForOwner(folder, this.file, 0o600);
      const others = readdirSync(sockets).flatMap((name) => (name === own ? [] : join(sockets, name)));
      const alive = (await Promise.all(others.map(reach))).filter((other) => other?.destroy());
      if (alive.length === 0) {
        for (const other of others) rmSync(other, { force: true });
        return;
      }
      this.close();
      await sleep(100 * Math.random());
    }
    throw Object.assign(new Error("held"), { code: "EADDRINUSE" });
  }

  private async serve(socket: Socket): Promise<void> {
    let request = "";
    socket
      .on("error", () => {})
      .setEncoding("utf8")
      .on("data", (part) => {
        request += part;
        if (request.length > MAX_REQUEST_BYTES) socket.destroy();
      });
    try {
      await once(socket, "end");
      socket.end(JSON.stringify({ result: await this.answer(JSON.parse(request)) }));
    } catch (error) {
      socket.end(
        JSON.stringify({ error: (error as Error).message, isBadInput: error instanceof InputError }),
      );
    }
  }
}

/** Throws ClusterError if no `serve` can be asked, and what that throws. */
export async function askServe(folder: string, request: CtlRequest): Promise<unknown> {
  const find = async (sockets: string) => {
    for (const name of readdirSync(sockets)) {
      const found = await reach(join(sockets, name));
      if (found) return found;
    }
    return undefined;
  };
  const socket = await Promise.resolve()
    .then(() => (process.platform === "win32" ? reach(pipeOf(folder)) : inSockets(folder, find)))
    .catch(({ code }) => {
      if (code === "EACCES") throw new ClusterError(`only the owner of ${folder} can use ctl on it`);
    });
  if (!socket) throw new ClusterError(`no epclab serve runs on ${folder}; name its folder with --data`);
  const answer = await text(socket.end(JSON.stringify(request))).catch(() => "");
  if (!answer) throw new ClusterError("serve ended before it had answered");
  const { result, error, isBadInput } = JSON.parse(answer);
  if (error !== undefined) throw isBadInput ? new InputError(error) : new ClusterError(error);
  return result;
}
