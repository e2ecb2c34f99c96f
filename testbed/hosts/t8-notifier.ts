// Posts T8's notifications to applications.
import { Agent as HttpAgent, request as httpRequest } from "node:http";
import { Agent as HttpsAgent, request as httpsRequest } from "node:https";
import type { Notifier } from "../../nodes/scef/resources.ts";
import { Fifo } from "../../runtime/fifo.ts";
import { isLoopback } from "../../runtime/live/addresses.ts";

export const NOTIFYING = { patienceSeconds: 5, waitingPerOrigin: 20_000, waitingInAll: 200_000 };
/** So many requests may be open to one URL, and to all the URLs of one server. */
const LANES = 16;
const SOCKETS_PER_ORIGIN = 256;

interface Notification {
  url: URL;
  text: string;
  onEnd(outcome: string): void;
}

/** Each URL has queues of its own, so a receiver that is slow or down delays no other. */
export class HttpNotifier implements Notifier {
  private readonly lanes = new Map<string, Fifo<Notification>>();
  private readonly waitingFor = new Map<string, number>();
  private waiting = 0;
  private readonly agents = {
    "http:": new HttpAgent({ keepAlive: true, maxSockets: SOCKETS_PER_ORIGIN, timeout: 4000 }),
    "https:": new HttpsAgent({ keepAlive: true, maxSockets: SOCKETS_PER_ORIGIN, timeout: 4000 }),
  };

  /** `hosts` are allowed besides loopback. */
  constructor(
    private readonly hosts: readonly string[],
    private readonly limits = NOTIFYING,
  ) {}

  allows(destination: string): boolean {
    const { hostname } = new URL(destination);
    return isLoopback(hostname) || this.hosts.includes(hostname);
  }

  send(destination: string, order: string, body: object, onEnd: Notification["onEnd"]): void {
    const url = new URL(destination);
    const ofOrigin = this.waitingFor.get(url.origin) ?? 0;
    if (ofOrigin >= this.limits.waitingPerOrigin || this.waiting >= this.limits.waitingInAll)
      return void onEnd("queue-full");
    this.count(url, 1);
    const key = `${Number(order.slice(-6)) % LANES} ${destination}`;
    const lane = this.lanes.get(key) ?? new Fifo();
    lane.push({ url, text: JSON.stringify(body), onEnd });
    if (this.lanes.has(key)) return;
    this.lanes.set(key, lane);
    // The answer that has made the resource leaves first.
    setImmediate(() => void this.work(key, lane));
  }

  close(): void {
    for (const lane of this.lanes.values()) while (lane.shift());
    for (const agent of Object.values(this.agents)) agent.destroy();
  }

  private async work(key: string, lane: Fifo<Notification>): Promise<void> {
    for (let next = lane.shift(); next; next = lane.shift()) {
      next.onEnd(await this.post(next).catch(() => "unreachable"));
      this.count(next.url, -1);
    }
    this.lanes.delete(key);
  }

  private count({ origin }: URL, change: number): void {
    const count = (this.waitingFor.get(origin) ?? 0) + change;
    this.waiting += change;
    if (count === 0) this.waitingFor.delete(origin);
    else this.waitingFor.set(origin, count);
  }

  /** It follows no redirect, and tries again only where a kept connection turns out to be closed. */
  private post(notification: Notification): Promise<string> {
    const { url, text } = notification;
    const isSecure = url.protocol === "https:";
    const agent = this.agents[isSecure ? "https:" : "http:"];
    const headers = { "content-type": "application/json" };
    return new Promise((resolve) => {
      let overdue: NodeJS.Timeout | undefined;
      let outcome: string | undefined;
      const request = (isSecure ? httpsRequest : httpRequest)(
        url,
        { method: "POST", agent, headers },
        (answer) => {
          const { statusCode = 0 } = answer.on("error", () => {}).resume();
          outcome = statusCode >= 200 && statusCode < 300 ? "delivered" : "refused";
        },
      );
      request.once("socket", () => {
        overdue = setTimeout(() => {
          outcome ??= "timeout";
          request.destroy();
        }, 1000 * this.limits.patienceSeconds);
      });
      request.on("error", ({ code }: NodeJS.ErrnoException) => {
        if (!outcome && request.reusedSocket && code === "ECONNRESET") resolve(this.post(notification));
      });
      request.on("close", () => {
        clearTimeout(overdue);
        resolve(outcome ?? "unreachable");
      });
      request.end(text);
    });
  }
}
