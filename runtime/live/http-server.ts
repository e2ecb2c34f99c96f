import { createHash, timingSafeEqual } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage, STATUS_CODES } from "node:http";
import type { AddressInfo } from "node:net";
import { type WebSocket, WebSocketServer } from "ws";
import { isLoopback } from "./addresses.ts";

const MAX_CONNECTIONS = 1024;

export interface HttpOptions {
  host: string;
  port: number;
  /** WebSocket clients must present it. */
  token: string | undefined;
  pages: Record<
    string,
    (request: IncomingMessage) => Promise<{ type: string; body: string; status?: number }>
  >;
  sockets: Record<string, { maxMessageBytes: number; accept(socket: WebSocket): void }>;
}

/** Adds pages and sockets to a server that is about to start. */
export type Mount = (options: HttpOptions) => HttpOptions;

/** A process's one HTTP port: open pages such as /metrics, and guarded WebSockets. */
export async function serveHttp(options: HttpOptions): Promise<{ port: number; close(): void }> {
  const pages = new Map(Object.entries(options.pages));
  const sockets = new Map(
    Object.entries(options.sockets).map(([path, { maxMessageBytes, accept }]) => {
      const upgrader = new WebSocketServer({ noServer: true, maxPayload: maxMessageBytes });
      return [path, { upgrader, accept }];
    }),
  );
  const server = createServer(
    { noDelay: true, keepAlive: true, keepAliveInitialDelay: 5000 },
    (request, response) => {
      const page = pages.get(pathOf(request));
      if (!page) return void response.writeHead(404).end();
      page(request).then(
        ({ type, body, status = 200 }) => response.writeHead(status, { "content-type": type }).end(body),
        () => response.writeHead(500).end(),
      );
    },
  );
  server.on("upgrade", (request, stream, head) => {
    stream.on("error", () => {});
    const route = sockets.get(pathOf(request));
    const status = route ? refusal(request, options.token) : 404;
    if (status) stream.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\n\r\n`);
    else
      route?.upgrader.handleUpgrade(request, stream, head, (socket) =>
        route.accept(socket.on("error", () => {})),
      );
  });
  server.maxConnections = MAX_CONNECTIONS;
  await once(server.listen(options.port, options.host), "listening");
  const close = () => {
    for (const { upgrader } of sockets.values()) for (const client of upgrader.clients) client.terminate();
    server.close().closeAllConnections();
  };
  return { port: (server.address() as AddressInfo).port, close };
}

function pathOf(request: IncomingMessage): string {
  return request.url?.split("?")[0] ?? "";
}

/** The HTTP status with which to turn a client of an API away, if any. */
export function refusal(request: IncomingMessage, token: string | undefined): number | undefined {
  // Any web page may open a WebSocket to localhost, but it cannot hide where it came from.
  const { origin, host } = request.headers;
  const from = origin !== undefined && URL.canParse(origin) ? new URL(origin) : undefined;
  // A page from our own address may be another site's, whose name was pointed here. Only a token tells.
  const trusted = from && (isLoopback(from.hostname) || (token !== undefined && from.host === host));
  if (origin !== undefined && !trusted) return 403;
  return hasToken(request, token) ? undefined : 401;
}

export function hasToken(request: IncomingMessage, token: string | undefined): boolean {
  if (token === undefined) return true;
  const inQuery = new URLSearchParams(request.url?.split("?")[1]).get("token");
  const offered = request.headers.authorization?.replace(/^Bearer /, "") ?? inQuery ?? "";
  const digest = (text: string) => createHash("sha256").update(text).digest();
  return timingSafeEqual(digest(offered), digest(token));
}
