// `epclab serve` at work: the core, its page and log, and the answers to `epclab ctl`.
import { GrowingCapture } from "../analysis/output/growing-capture.ts";
import { labSections, MOST_DEVICES_SHOWN, Refusals } from "../analysis/watch/lab-tables.ts";
import { WatchPage } from "../analysis/watch/watch-page.ts";
import { formatIpv4 } from "../proto/identities.ts";
import { isLoopback, LOOPBACK } from "../runtime/live/addresses.ts";
import { serveHttp } from "../runtime/live/http-server.ts";
import { InputError } from "../scenario/input/input-error.ts";
import { ClusterError } from "../testbed/run/cluster.ts";
import type { Progress } from "../testbed/run/monitor.ts";
import { type CtlRequest, CtlSocket } from "../testbed/serving/ctl-socket.ts";
import { scrapeNodes } from "../testbed/serving/joined-metrics.ts";
import { type ServedCore, startServedCore } from "../testbed/serving/served-core.ts";
import { planSite, type Site } from "../testbed/serving/site.ts";
import type { Reload } from "../testbed/serving/subscriber-list.ts";
import { checkedToken } from "./flags.ts";
import { reloadInWords, type ServeFlags, USUAL_PORT } from "./serve-flags.ts";

const log = (line: string) => console.log(`${new Date().toISOString()} ${line}`);

export class Lab {
  private core: ServedCore | undefined;
  private readonly page = new WatchPage();
  private readonly refusals = new Refusals();
  private lastReload: Promise<unknown> = Promise.resolve();

  constructor(private readonly flags: ServeFlags) {}

  /** `onReady` is called once `reload` may be. */
  async serveUntil(stopped: Promise<unknown>, onReady: () => void): Promise<void> {
    const { flags, page } = this;
    const site = await planSite(flags);
    for (const warning of site.blueprint.warnings) console.error(`warning: ${warning}`);
    const ctl = await CtlSocket.hold(flags.data);
    const undo: (() => unknown)[] = [() => ctl.close()];
    try {
      const http = await this.servePages();
      undo.push(() => page.close().finally(http.close));
      const capture = flags.pcap === undefined ? undefined : new GrowingCapture(flags.pcap, log);
      undo.push(() => capture?.close());
      const core = await startServedCore(site, {
        ...flags,
        t8: {
          host: http.host,
          port: flags.t8Port ?? (flags.port === USUAL_PORT ? USUAL_PORT + 1 : 0),
          token: checkedToken({ ...flags, host: http.host }),
          notifyTo: flags.notifyTo ?? [],
        },
        onJournal: (line, refusal) => {
          log(line);
          if (refusal) this.refusals.add(refusal, Date.now() / 1000);
        },
        onFrame: capture?.add,
        onSnapshot: (progress) => void this.show(progress),
      });
      this.core = core;
      ctl.answer = (request) => this.answer(core, request);
      announce(flags, site, http.url, `http://${http.host}:${core.t8Port}`);
      onReady();
      await Promise.race([stopped, core.failure]).finally(core.close);
      page.tell({ stopped: [] });
    } catch (error) {
      page.tell({ stopped: [`The core has failed: ${(error as Error).message}.`] });
      throw error;
    } finally {
      for (const step of undo.reverse()) await step();
    }
  }

  /** Throws InputError for a bad file, which changes nothing. Either way the log tells. */
  reload(): Promise<Reload> {
    const reload = this.lastReload.then(async () => {
      const { blueprint } = await planSite(this.flags).catch((error) => {
        log(`the subscribers stay as they were: ${error.message}`);
        throw error;
      });
      const done = await (this.core as ServedCore).reload(blueprint);
      for (const line of [reloadInWords(done), ...done.warnings.map((warning) => `warning: ${warning}`)])
        log(line);
      return done;
    });
    this.lastReload = reload.catch(() => {});
    return reload;
  }

  private async answer(
    core: ServedCore,
    { command, imsi = "", reattach = false }: CtlRequest,
  ): Promise<unknown> {
    if (command === "devices") return (await core.devices()).devices;
    if (command === "enbs") return core.enbs();
    if (command === "reload") return this.reload();
    if (command !== "detach") throw new InputError(`this serve has no command ${command}`);
    const { attached, told } = await core.detach(String(imsi), reattach === true);
    if (attached > 0) return { imsi, detached: true, told: told > 0 };
    throw new InputError(`${imsi} is not attached`);
  }

  /** The MME is asked for its tables only while somebody looks. */
  private async show(progress: Progress): Promise<void> {
    const { core, flags, page, refusals } = this;
    const asked = core && page.hasViewers && Promise.all([core.enbs(), core.devices(MOST_DEVICES_SHOWN)]);
    const tables = asked && (await asked.catch((): Awaited<typeof asked> => [[], { devices: [], total: 0 }]));
    const subject = {
      name: "serve",
      details: `PLMN ${flags.plmn} at ${flags.host}`,
      fleets: [],
      sections: tables ? labSections(...tables, refusals) : undefined,
      alerts: [...(core?.down.values() ?? [])].map((why) => `A node is being started again: ${why}.`),
    };
    page.tell({ subject, reading: { ...progress, wallSeconds: progress.time } });
  }

  private async servePages() {
    const { flags } = this;
    const { port, httpHost: host = isLoopback(flags.host) ? flags.host : LOOPBACK } = flags;
    const saying = (body: string, status: number) => ({ type: "text/plain", body: `${body}\n`, status });
    const options = this.page.mount({
      host,
      port,
      token: checkedToken({ ...flags, host }),
      sockets: {},
      pages: {
        "/healthz": async () => {
          const down = [...(this.core?.down.keys() ?? [])];
          if (!this.core) return saying("starting", 503);
          return down.length > 0 ? saying(`down: ${down.join(", ")}`, 503) : saying("ok", 200);
        },
        "/metrics": async (request) => {
          const type = "text/plain; version=0.0.4; charset=utf-8";
          return this.core
            ? { type, body: await scrapeNodes(this.core.httpPorts, request) }
            : saying("starting", 503);
        },
      },
    });
    const http = await serveHttp(options).catch(({ code }) => {
      throw new ClusterError(
        `cannot listen on ${host}:${port} (${code}); choose another --port or --http-host`,
      );
    });
    return { host, url: `http://${host}:${http.port}`, close: http.close };
  }
}

function announce(
  { host, s1, plmn, data }: ServeFlags,
  { blueprint, serving, tun }: Site,
  url: string,
  t8: string,
): void {
  const dns = serving.dns.map(formatIpv4).join(" and ");
  const packets = tun
    ? `${tun.name} at ${formatIpv4(tun.address)}, DNS ${dns}`
    : "dropped, as there is no --tun";
  console.error(`Subscribers:  ${blueprint.fleets[0]?.subscribers}, with their SQNs kept in ${data}`);
  console.error(`IP packets:   ${packets}\nWatch:        ${url}/\nMetrics:      ${url}/metrics\nT8: ${t8}`);
  const carriage = s1 === "sctp" ? "SCTP over UDP port 9899" : "SCTP";
  console.log(`S1 is at ${host}:36412 (${carriage}), for PLMN ${plmn}`);
}
