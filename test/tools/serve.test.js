// `epclab serve` as processes, under load from `epclab run --mme`.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { kernelSctpProblem } from "../../dist/runtime/live/sctp/kernel-socket.js";
import { readRows } from "../support/events.js";
import { scrape } from "../support/processes.js";
import { serveBench } from "../support/serve.js";

const [CORE, ENB] = ["127.0.19.1", "127.0.19.2"];
const { folder, epclab, run, subscribersOf, serve, load } = serveBench(CORE, ENB);

test("a final detach after a quiet time is timed from its own start, and paced", async () => {
  const scenario = { duration: "8s", fleets: { f: { devices: 100, background: true, inactivity: "1s" } } };
  await subscribersOf(scenario);
  const { stop } = await serve("--s1", "sctp", "--data", "quiet");
  const result = await load(scenario, "--s1", "sctp", "--out", "quiet-run", "--events").finally(stop);
  const detaches = readRows(readFileSync(join(folder, "quiet-run", "procedures.csv"))).filter(
    ({ purpose }) => purpose === "final",
  );
  const starts = detaches.map(({ start }) => start);
  expect([detaches.length, result.otherCore.notices]).toEqual([100, []]);
  expect(Math.min(...starts)).toBeGreaterThanOrEqual(8);
  expect(Math.max(...starts) - Math.min(...starts)).toBeGreaterThanOrEqual(99 / 200 - 1e-5);
});

test("it keeps SQNs over a restart, serves only those in its file, and logs no key", async () => {
  const scenario = { duration: "2s", fleets: { f: { devices: 3, inactivity: "100ms" } } };
  const list = await subscribersOf(scenario);
  const first = await serve("--s1", "sctp");
  expect((await load(scenario, "--s1", "sctp")).fleets.f.attached).toBe(3);
  expect(await scrape(first.address, "up")).toBe(8);
  expect(await scrape(first.address, "epclab_hss_vectors_total")).toBe(3);
  expect((await fetch(`http://${first.address}/`)).status).toBe(200);
  const clash = await epclab([
    "serve",
    "--subscribers",
    "user_db.csv",
    "--host",
    CORE,
    "--port",
    "0",
    "--s1",
    "sctp",
    "--data",
    "other",
  ]).ended;
  expect([clash.status, clash.stderr]).toEqual([1, expect.stringContaining(`another program has ${CORE}:`)]);
  const { stdout, stderr, status } = await first.stop();
  expect([status, stdout.match(/ attached at /g).length, stdout.match(/ detached: /g).length]).toEqual([
    0, 3, 3,
  ]);
  for (const key of list.match(/[\da-f]{32}/gi))
    expect((stdout + stderr).toLowerCase()).not.toContain(key.toLowerCase());

  // These USIMs have seen the first start's SQN, and would ask for a resynchronisation if it came again.
  await subscribersOf({ fleets: { f: { devices: 2 } } });
  const second = await serve("--s1", "sctp");
  scenario.fleets.f.usim = { sqn: 32 };
  expect((await load(scenario, "--s1", "sctp")).fleets.f.attached).toBe(2);
  expect(await scrape(second.address, "epclab_hss_resynchronisations_total")).toBe(0);
  const log = (await second.stop()).stdout;
  expect(log).toMatch(/2 attach rejected .* not among the subscribers/);
  expect(log).toContain(": 10.45.0.2,");
});

test.each([
  [["--subscribers", "missing.csv"], "--subscribers cannot be used"],
  [["--subscribers", "x", "--host", "0.0.0.0"], "eNBs are told it"],
  [["--subscribers", "x", "--set", "speed=5"], "serve takes the keys of core"],
  [["--subscribers", "x", "--hyperframe-offset", "gps"], "Write a number of seconds"],
])("%j is bad input", async (flags, message) => {
  const { status, stderr } = await epclab(["serve", ...flags]).ended;
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});

/** .ci/run sets it, on a kernel that has SCTP and as root. An emulated one can take minutes to start the processes. */
describe.runIf(process.env.EPCLAB_TEST_KERNEL)("on the kernel's SCTP, with a TUN", () => {
  test("PSM meters, CIoT sensors and paged phones all report, and a sleeper gets what was held for it", async () => {
    expect(kernelSctpProblem()).toBeUndefined();
    const fleet = (more, traffic) => ({
      devices: 5,
      powerOn: { within: "1s" },
      inactivity: "500ms",
      traffic: { kind: "periodic", start: "6s", period: "4s", cycles: 2, ...traffic },
      ...more,
    });
    const scenario = {
      fleets: {
        meters: fleet({ psm: { activeTime: "2s", periodicUpdate: "1h" } }),
        sensors: fleet({ bearer: "control-plane" }),
        phones: fleet(
          { habits: ["guti-attach", "combined", "esm-information", "ipv4v6", "dns", "early-complete"] },
          { kind: "polled" },
        ),
        sleepers: fleet({ psm: { activeTime: "0s", periodicUpdate: "10s" } }, { kind: "polled", cycles: 1 }),
        dozers: fleet({ edrx: { cycle: "20.48s", window: "5.12s" } }, { kind: "polled", cycles: 1 }),
      },
    };
    await subscribersOf(scenario);
    const { stop, address } = await serve(
      "--tun",
      "epclab-test",
      "--address-pool",
      "198.18.19.0/24",
      "--data",
      "kernel",
    );
    const { fleets } = await load(scenario, "--server", "198.18.19.1");
    const delivered = Object.values(fleets).map(({ reports }) => `${reports.delivered}/${reports.due}`);
    expect(delivered).toEqual(["10/10", "10/10", "10/10", "5/5", "5/5"]);
    // On a slow kernel, a phone may still be connected from its attach at the first poll.
    expect(await scrape(address, "epclab_mme_pages_total")).toBeGreaterThanOrEqual(5);
    const { stdout } = await stop();
    expect(stdout.match(/PSM with T3324 2 s and T3412 3600 s/g)).toHaveLength(5);
    expect(stdout.match(/Control Plane CIoT/g)).toHaveLength(5);
  }, 480_000);
});

test("against another core a controller commands the cells, and is told why it cannot command the MME", async () => {
  const scenario = { duration: "2.5s", cells: 2, fleets: { f: { devices: 2, background: true } } };
  await subscribersOf(scenario);
  writeFileSync(
    join(folder, "orders.js"),
    `import { defineMechanism, section, text } from "epclab/mechanism";
    export default defineMechanism({ name: "orders", settings: section({ to: text }), counters: { heard: "Heard." },
      controller: ({ broadcast, fleets }) => ({ interval: 1, review: () => broadcast(fleets[0].policy.to, {}) }),
      cell: ({ fleets }) => ({ command: () => fleets[0].count("heard") }) });`,
  );
  const ordering = (to) => ({ ...scenario, fleets: { f: { ...scenario.fleets.f, orders: { to } } } });
  const flags = ["--s1", "sctp", "--plugin", "orders.js"];
  const { stop } = await serve("--s1", "sctp", "--data", "orders");
  try {
    const { commands, fleets } = await load(ordering("cell"), ...flags);
    expect([commands, fleets.f.orders]).toEqual([{ sent: 4, delivered: 4, lost: {} }, { heard: 4 }]);
    const refused = await run(ordering("mme"), ["--mme", CORE, "--enb-address", ENB, ...flags]).ended;
    expect(refused.stdout + refused.stderr).toContain("against another core only cells take commands");
  } finally {
    await stop();
  }
});
