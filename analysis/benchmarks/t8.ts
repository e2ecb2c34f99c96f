// An application that sends a packet to each sleeping device when it hears that the device can be reached.
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { LOOPBACK } from "../../runtime/live/addresses.ts";
import type { Result } from "../../testbed/results/types.ts";
import { ClusterError } from "../../testbed/run/cluster.ts";
import { Checkout } from "./checkout.ts";
import type { Measures } from "./figures.ts";
import { type Setting, trusted } from "./live.ts";
import { type ScrapedCluster, withScrapedCluster } from "./scraped-cluster.ts";

const AT_ONCE = 16;
const CPU = "process_cpu_seconds_total";

/** The devices attach within 10 s, are subscribed to while they sleep, and wake 30 s after their attach. */
const scenarioFor = (devices: number) => ({
  version: 1,
  duration: "50s",
  cells: 4,
  fleets: {
    meters: {
      devices,
      background: true,
      powerOn: { within: "10s" },
      bearer: "control-plane",
      pdn: "non-ip",
      inactivity: "1s",
      psm: { activeTime: "2s", periodicUpdate: "30s" },
    },
  },
});

async function post(url: string, body: object): Promise<string> {
  const headers = { "content-type": "application/json" };
  const answer = await fetch(url, { method: "POST", headers, body: JSON.stringify(body) });
  const text = await answer.text();
  if (!answer.ok) throw new ClusterError(`T8 answered ${answer.status}: ${text}`);
  return answer.headers.get("location") ?? "";
}

export async function t8({ scale, signal }: Setting): Promise<Measures> {
  const devices = Math.ceil(5000 * scale);
  const checkout = new Checkout();
  const folder = mkdtempSync(join(tmpdir(), "epclab-bench-"));
  const file = join(folder, "t8.json");
  writeFileSync(file, JSON.stringify(scenarioFor(devices)));
  try {
    return await withScrapedCluster(checkout, signal, async (cluster) => {
      const running = checkout.json<Result>(["run", file, "--cluster", cluster.url], signal);
      const [{ printed }, measures] = await Promise.all([running, application(cluster, devices, running)]);
      const arrived = trusted(printed.runs[0]).fleets.meters?.nonIp?.downlink;
      if (arrived !== devices) throw new ClusterError(`${arrived} of ${devices} packets arrived`);
      return measures;
    });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

async function application(
  cluster: ScrapedCluster,
  devices: number,
  running: Promise<unknown>,
): Promise<Measures> {
  const configurations = new Map<string, string>();
  const counts = { notifications: 0, sent: 0 };
  const server = createServer(async (request, response) => {
    const news = (await json(request)) as {
      monitoringEventReports?: { externalId: string }[];
      deliveryStatus?: string;
    };
    const { externalId } = news.monitoringEventReports?.[0] ?? {};
    response.writeHead(204).end();
    counts.notifications++;
    if (news.deliveryStatus) counts.sent++;
    if (!externalId) return;
    const url = `${configurations.get(externalId)}/downlink-data-deliveries`;
    // One that fails is missed when the packets are counted.
    if ((await post(url, { externalId, data: "b3Blbg==" }).catch(() => "")) === "") counts.sent++;
  });
  await once(server.listen(0, LOOPBACK), "listening");
  const notificationDestination = `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`;
  let isOver = false;
  const end = () => {
    isOver = true;
  };
  running.then(end, end);
  const until = async (isSo: () => Promise<boolean> | boolean) => {
    while (!isOver && !(await isSo())) await sleep(500);
  };
  try {
    await until(async () => (await cluster.read("epclab_scef_connections")) >= devices);
    const before = await cluster.read(CPU);
    let next = 0;
    const subscribe = async () => {
      for (let device = next++; device < devices; device = next++) {
        const about = { externalId: `${device}.${device}@epclab.example`, notificationDestination };
        configurations.set(
          about.externalId,
          await post(`${cluster.t8()}/3gpp-nidd/v1/bench/configurations`, about),
        );
        const event = {
          monitoringType: "UE_REACHABILITY",
          reachabilityType: "DATA",
          maximumNumberOfReports: 1,
        };
        await post(`${cluster.t8()}/3gpp-monitoring-event/v1/bench/subscriptions`, { ...about, ...event });
      }
    };
    await Promise.all(Array.from({ length: AT_ONCE }, subscribe));
    const [subscribed, early] = [await cluster.read(CPU), counts.notifications];
    await until(() => counts.sent >= devices);
    const { notifications } = counts;
    return {
      "requests per CPU-second": (2 * devices) / (subscribed - before),
      "notifications per CPU-second": (notifications - early) / ((await cluster.read(CPU)) - subscribed),
    };
  } finally {
    server.close().closeAllConnections();
  }
}
