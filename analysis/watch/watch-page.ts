import { once } from "node:events";
import { Worker } from "node:worker_threads";
import type { WebSocket } from "ws";
import type { Mount } from "../../runtime/live/http-server.ts";
import { watchAssets } from "./assets.ts";
import type { Request } from "./board-thread.ts";
import { FEED_PATH, type News } from "./news.ts";

const REFRESH_MILLISECONDS = 1000;
const FAREWELL_MILLISECONDS = 5000;
const MAX_NEWS_BYTES = 64 * 1024 * 1024;
/** The WebSocket close code after which a browser does not try again. */
const NO_MORE_RUNS = 1000;
const THIS_PROCESS = 0;

/** The page that follows runs: `serveHttp(page.mount(options))`. Runs elsewhere reach it through a `Feed`. */
export class WatchPage {
  private readonly board = new Worker(new URL("./board-thread.js", import.meta.url), { execArgv: [] });
  /** With the page that each has. */
  private readonly viewers = new Map<WebSocket, string>();
  private feeds = 0;
  private pagesAsked = 0;
  private closing = false;
  private due: NodeJS.Timeout | undefined;

  constructor(private readonly onViewer?: () => void) {
    this.board.on("message", (page: string) => this.publish(page));
    this.board.on("error", ({ message }: Error) =>
      console.error(`epclab: the watch page has stopped: ${message}`),
    );
    this.board.unref();
  }

  readonly mount: Mount = (options) => ({
    ...options,
    pages: { ...options.pages, ...watchAssets(options.token) },
    sockets: {
      ...options.sockets,
      "/watch": { maxMessageBytes: 1024, accept: (socket) => this.admit(socket) },
      [FEED_PATH]: { maxMessageBytes: MAX_NEWS_BYTES, accept: (socket) => this.listenTo(socket) },
    },
  });

  get hasViewers(): boolean {
    return this.viewers.size > 0;
  }

  tell(news: News | string, teller = THIS_PROCESS): void {
    this.board.postMessage({ teller, news } satisfies Request);
    this.refreshSoon();
  }

  /** Leaves the last page with those who look at it. */
  async close(): Promise<void> {
    this.closing = true;
    this.refresh();
    const signal = AbortSignal.timeout(FAREWELL_MILLISECONDS);
    await Promise.allSettled([...this.viewers.keys()].map((viewer) => once(viewer, "close", { signal })));
    await this.board.terminate();
  }

  private admit(viewer: WebSocket): void {
    viewer.on("close", () => this.viewers.delete(viewer));
    this.viewers.set(viewer, "");
    this.refresh();
    this.onViewer?.();
  }

  private listenTo(feed: WebSocket): void {
    const teller = ++this.feeds;
    feed.on("message", (data) => this.tell(String(data), teller));
    feed.on("close", () => this.tell({ failure: "its command has gone" }, teller));
  }

  private refreshSoon(): void {
    if (this.viewers.size > 0) this.due ??= setTimeout(() => this.refresh(), REFRESH_MILLISECONDS).unref();
  }

  private refresh(): void {
    clearTimeout(this.due);
    this.due = undefined;
    this.pagesAsked++;
    this.board.postMessage("page" satisfies Request);
  }

  private publish(page: string): void {
    const last = --this.pagesAsked === 0 && this.closing;
    for (const [viewer, seen] of this.viewers) {
      // A viewer that is behind skips pages.
      if (viewer.bufferedAmount > 0 && !last) this.refreshSoon();
      else if (page !== seen) {
        viewer.send(page);
        this.viewers.set(viewer, page);
      }
      if (last) viewer.close(NO_MORE_RUNS);
    }
  }
}
