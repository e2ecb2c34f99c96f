// `epclab serve` as a core that is left running: ctl, its page, dead nodes and its store.
import { spawnSync } from "node:child_process";
import {
  appendFileSync,
  cpSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { wireNamed } from "../../dist/proto/wire.js";
import { connectSctp } from "../../dist/runtime/live/sctp/over-udp.js";
import { Random } from "../../dist/runtime/random.js";
import { readRows } from "../support/events.js";
import { eventually, inProject, resultOf, scrape } from "../support/processes.js";
import { serveBench } from "../support/serve.js";
import { FAULTY, tshark } from "../support/tshark.js";
import { browser } from "./browser.js";

const [CORE, ENB] = ["127.0.33.1", "127.0.33.2"];
const { folder, epclab, subscribersOf, start, serve, startLoad, load } = serveBench(CORE, ENB);
const open = browser();
const SCTP = ["--s1", "sctp"];
const FILE = join(folder, "user_db.csv");

const ctl = (data, ...words) => epclab(["ctl", ...words, "--data", data, "--json"]).ended;
const asked = async (...given) => JSON.parse((await ctl(...given)).stdout);
const rowsOf = (list) => list.split("\n").filter((line) => line && !line.startsWith("#"));
const imsiIn = (row) => row.split(",")[2];
const staying = (devices, more) => ({
  duration: "10m",
  fleets: { f: { devices, background: true, inactivity: "10m", ...more } },
});

function keepLoading(scenario, ...flags) {
  const running = startLoad(scenario, ...SCTP, ...flags);
  onTestFinished(() => running.child.kill("SIGKILL") && running.ended);
  return running;
}

test("a reload adds, changes and removes subscribers, and leaves the others alone", async () => {
  const scenario = staying(4);
  const [kept, changed, removed, added] = rowsOf(await subscribersOf(scenario));
  writeFileSync(FILE, [kept, changed, removed].join("\n"));
  const { core } = await serve(
    ...SCTP,
    "--data",
    "reload",
    "--pcap",
    "s1.pcapng",
    "--set",
    "core.mme.ciphering=EEA0",
  );
  const first = keepLoading(scenario);
  const listed = async () => (await asked("reload", "devices")).map(({ imsi, address }) => [imsi, address]);
  await eventually(async () => expect(await listed()).toHaveLength(3));
  const [before] = await asked("reload", "devices");
  expect(before).toMatchObject({
    imsi: imsiIn(kept),
    state: "connected",
    enb: 1,
    rat: "lte",
    lastSeen: expect.stringMatching(/Z$/),
  });
  expect(await asked("reload", "enbs")).toMatchObject([{ id: 1, name: "epclab-1", connections: 3 }]);

  appendFileSync(FILE, "\nue9,mil,00101,1234");
  const bad = await ctl("reload", "reload");
  expect([bad.status, bad.stderr, (await listed()).length]).toEqual([
    2,
    expect.stringContaining("line 4"),
    3,
  ]);

  writeFileSync(FILE, [added, changed.replace(/dynamic$/, "10.45.7.7"), kept].join("\n"));
  expect(await asked("reload", "reload")).toMatchObject({
    added: [imsiIn(added)],
    changed: [imsiIn(changed)],
    removed: [imsiIn(removed)],
  });
  await eventually(async () =>
    expect(await listed()).toEqual([
      [imsiIn(kept), before.address],
      [imsiIn(changed), "10.45.7.7"],
    ]),
  );
  expect(core.stdout.split("\n").filter((line) => line.includes(imsiIn(kept)))).toHaveLength(1);

  expect((await ctl("reload", "detach", imsiIn(changed))).status).toBe(0);
  expect([(await listed()).length, (await ctl("reload", "detach", imsiIn(changed))).status]).toEqual([1, 2]);

  // SIGHUP brings the removed one back, with an SQN beyond those that it has had.
  writeFileSync(FILE, [kept, changed, removed, added].join("\n"));
  core.child.kill("SIGHUP");
  await eventually(() => expect(core.stdout).toContain("1 added, 1 changed, 0 removed, 4 in all"));
  first.child.kill("SIGKILL");
  await first.ended;
  expect((await load({ ...staying(4), duration: "1s" }, ...SCTP)).fleets.f.attached).toBe(4);

  const capture = join(folder, "s1.pcapng");
  expect([tshark(capture, FAULTY), statSync(capture).mode & 0o777]).toEqual([[], 0o600]);
  const [name, time] = tshark(capture, "nas_eps.nas_msg_emm_type == 0x61", [
    "gsm_a.dtap.text_string",
    "frame.time_epoch",
  ])[0];
  expect([name, Date.now() / 1000 - time < 300]).toEqual(["epclab,epclab", true]);
  expect(tshark(capture, "s1ap.S1SetupRequest_element")).toHaveLength(2);
});

test("the page has eNBs, devices and refusals with their causes, no key, and runs no eNB's name", async () => {
  const fleets = {
    meter: {
      devices: 1,
      background: true,
      inactivity: "100ms",
      psm: { activeTime: "0s", periodicUpdate: "2h" },
    },
    wrong: { devices: 1, background: true, usim: { wrongKey: true } },
    barred: { devices: 1, background: true },
    unknown: { devices: 1, background: true },
  };
  const rows = rowsOf(await subscribersOf({ duration: "10m", fleets })).map((row) => row.split(","));
  const lines = rows.slice(0, 3).map(([, , imsi, key, , opc], i) => [imsi, key, opc, Number(i === 2)].join());
  writeFileSync(FILE, ["imsi,key,opc,subscriber_status", ...lines].join("\n"));
  const { address } = await serve(...SCTP, "--data", "page", "--http-host", "127.0.0.1");
  keepLoading({ duration: "10m", fleets });
  for (const [enbId, plmn] of [
    [77, "00101"],
    [78, "99970"],
  ]) {
    const association = connectSctp(CORE, 9899, undefined, true).on("error", () => {});
    onTestFinished(() => association.destroy());
    const request = { enbId, tac: 1, name: "<script>document.title='run'</script>" };
    association.sendMessage(
      wireNamed("3gpp", plmn).encodeS1ap({ s1SetupRequest: request }, { plmn, enbId, tac: 1 }),
      0,
    );
  }
  const { page, logged } = await open(`http://${address}/`);
  const tableRows = () =>
    page.$$eval("tr", (all) => all.map((row) => [...row.cells].map((cell) => cell.textContent).join(" | ")));
  const expected = [
    /^0x4d \| macro \| <script>document.title='run'<\/script> \| 1 /,
    /000 \| 10\.45\.0\.2 \| asleep \| 0x1 \| lte \| user-plane \| 0s \| 2h /,
    /001 \| attach .* Wrong key/,
    /002 \| attach .* bars it/,
    /003 \| attach .* Unknown IMSI/,
    /^eNB 0x4e "<script>.* Wrong PLMN: its PLMN is 99970/,
  ];
  await eventually(async () =>
    expect(await tableRows()).toEqual(
      expect.arrayContaining(expected.map((row) => expect.stringMatching(row))),
    ),
  );
  expect([logged, await page.title(), await page.locator("main script").count()]).toEqual([
    [],
    "serve · epclab",
    0,
  ]);
  const shown = await page.content();
  for (const [, , , key, , opc] of rows) expect(shown).not.toMatch(new RegExp(`${key}|${opc}`, "i"));
});

test("each node in turn is killed under a fleet, and every device is served again", async () => {
  const traffic = { kind: "periodic", start: "1s", period: "2s", spread: "2s" };
  const scenario = staying(20, { inactivity: "300ms", traffic });
  await subscribersOf(scenario);
  const { core, address, health, pidOf } = await serve(...SCTP, "--data", "kills");
  const running = keepLoading(scenario, "--out", "kills-run", "--events");
  const allAreSeenAfter = (time) =>
    eventually(async () =>
      expect(
        (await asked("kills", "devices")).filter(({ lastSeen }) => Date.parse(lastSeen) > time),
      ).toHaveLength(20),
    );
  await allAreSeenAfter(0);
  for (const node of ["hss", "pcrf", "mtc-iwf", "mtc-server", "scef", "pgw", "sgw", "mme"]) {
    const attaches = core.stdout.match(/ attached at /g).length;
    process.kill(pidOf(node), "SIGKILL");
    await eventually(async () => expect(await health()).toBe(`down: ${node}`));
    await eventually(async () => expect(await health()).toBe("ok"));
    if (/gw|mme/.test(node))
      await eventually(() =>
        expect(core.stdout.match(/ attached at /g).length).toBeGreaterThanOrEqual(attaches + 20),
      );
    await allAreSeenAfter(Date.now());
  }
  expect([await scrape(address, "up"), await scrape(address, "epclab_internal_errors_total")]).toEqual([
    8, 0,
  ]);
  running.child.kill("SIGINT");
  await running.ended;
  const attempts = readRows(readFileSync(join(folder, "kills-run", "procedures.csv")));
  expect(attempts.filter(({ outcome }) => outcome === "services-not-allowed")).toEqual([]);
}, 300_000);

// HSS_KILLS=100 runs the long set.
const KILLS = Number(process.env.HSS_KILLS ?? 5);

test(
  `${KILLS} kills of the HSS at random moments cause no synchronisation failure`,
  async () => {
    const scenario = staying(40, {
      powerOn: { within: "1s" },
      powerCycle: { on: "200ms", off: "50ms", times: 1_000_000 },
    });
    await subscribersOf({ ...scenario, duration: "1h" });
    const { core, health, pidOf } = await serve(...SCTP, "--data", "hss-kills");
    const running = keepLoading({ ...scenario, duration: "1h" });
    const random = new Random(1, "kills");
    const attaches = () => core.stdout.match(/ attached at /g)?.length ?? 0;
    for (let kill = 0; kill <= KILLS; kill++) {
      const before = attaches();
      await eventually(async () => expect([await health(), attaches() > before + 40]).toEqual(["ok", true]));
      await sleep(random.between(0, 300));
      if (kill < KILLS) process.kill(pidOf("hss"), "SIGKILL");
    }
    running.child.kill("SIGINT");
    const { otherCore, fleets } = await resultOf(running);
    expect(otherCore.notices.filter((notice) => /SQN/.test(notice))).toEqual([]);
    expect(fleets.f.procedures.attach.failed).not.toHaveProperty("services-not-allowed");
  },
  60_000 + KILLS * 10_000,
);

test("one serve holds a folder, also after a crash, and only its owner can use ctl", async () => {
  await subscribersOf(staying(1));
  const data = join("a".repeat(100), "held");
  const first = await serve(...SCTP, "--data", data);
  const second = await start(...SCTP, "--data", data, "--host", ENB).ended;
  expect([second.status, second.stderr]).toEqual([1, expect.stringContaining("another epclab serve holds")]);
  expect(statSync(join(folder, data, "ctl")).mode & 0o777).toBe(0o700);
  if (process.getuid() === 0) {
    const stranger = spawnSync(
      process.execPath,
      [inProject("dist/cli/main.js"), "ctl", "enbs", "--data", join(folder, data)],
      { uid: 65_534, encoding: "utf8" },
    );
    expect([stranger.status, stranger.stdout]).toEqual([1, ""]);
  }

  first.core.child.kill("SIGKILL");
  await first.core.ended;
  expect((await ctl(data, "enbs")).stderr).toContain("no epclab serve runs on");
  const rivals = [CORE, ENB, "127.0.33.3"].map((host) => start(...SCTP, "--data", data, "--host", host));
  onTestFinished(() => Promise.all(rivals.map(({ child, ended }) => child.kill("SIGINT") && ended)));
  await eventually(() =>
    expect(
      rivals
        .map(({ stdout, stderr }) => Number(/S1 is at/.test(stdout)) - Number(/holds/.test(stderr)))
        .sort(),
    ).toEqual([-1, -1, 1]),
  );
  expect([await asked(data, "enbs"), readdirSync(join(folder, data, "ctl")).length]).toEqual([[], 1]);
});

test("a damaged store is a clear error, and is left as it is", async () => {
  await subscribersOf(staying(300));
  await (await serve(...SCTP, "--data", "sound")).stop();
  const store = join(folder, "damaged", "hss", "data.mdb");
  const damages = [
    () => truncateSync(store, 0),
    () => truncateSync(store, statSync(store).size / 2),
    () => writeFileSync(store, Buffer.alloc(statSync(store).size, 0x55)),
    () => writeFileSync(store, readFileSync(store).fill(0xff, 8192)),
    () => writeFileSync(join(folder, "damaged", "serve.json"), "{"),
  ];
  const refused = async () => {
    const { status, stderr } = await start(...SCTP, "--data", "damaged").ended;
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/^epclab: damaged\/.* cannot be used, and is left as it is/),
    ]);
  };
  for (const damage of damages) {
    cpSync(join(folder, "sound"), join(folder, "damaged"), { recursive: true });
    damage();
    const before = readFileSync(store);
    await refused();
    expect(readFileSync(store).equals(before)).toBe(true);
  }
  cpSync(join(folder, "sound"), join(folder, "damaged"), { recursive: true });
  rmSync(join(folder, "damaged", "hss"), { recursive: true });
  await refused();
});

test("on a full disk no SQN goes back, and the HSS returns when there is room", async ({ skip }) => {
  const disk = join(folder, "disk");
  mkdirSync(disk);
  skip(spawnSync("mount", ["-t", "tmpfs", "-o", "size=4m", "tmpfs", disk]).status !== 0, "it cannot mount");
  onTestFinished(() => spawnSync("umount", ["--lazy", disk]));
  const scenario = staying(10, { powerCycle: { on: "200ms", off: "50ms", times: 10_000 } });
  await subscribersOf(scenario);
  const { core, health, pidOf } = await serve(...SCTP, "--data", "disk/data");
  const running = keepLoading(scenario);
  const attaches = () => core.stdout.match(/ attached at /g)?.length ?? 0;
  const goesOn = (before = attaches()) => eventually(() => expect(attaches()).toBeGreaterThan(before + 20));
  await goesOn();
  expect(() => writeFileSync(join(disk, "ballast"), Buffer.alloc(2 ** 22))).toThrow(/ENOSPC/);
  await goesOn();
  for (let kill = 0; kill < 3 && (await health()) === "ok"; kill++) {
    process.kill(pidOf("hss"), "SIGKILL");
    await sleep(3000);
  }
  rmSync(join(disk, "ballast"));
  await eventually(async () => expect(await health()).toBe("ok"));
  await goesOn();
  running.child.kill("SIGINT");
  const { otherCore } = await resultOf(running);
  expect(otherCore.notices.filter((notice) => /SQN/.test(notice))).toEqual([]);
});

test("a folder as 0.1.0 wrote it opens, and its SQNs go on", async () => {
  const { open: openStore } = await import("lmdb");
  const [, , imsi] = rowsOf(await subscribersOf(staying(1)))[0].split(",");
  mkdirSync(join(folder, "old"));
  writeFileSync(join(folder, "old", "serve.json"), '{"version":1,"starts":3}\n');
  const store = openStore({ path: join(folder, "old", "hss"), noSubdir: false });
  const record = {
    imsi,
    algorithm: "milenage",
    k: Buffer.alloc(16),
    opc: Buffer.alloc(16),
    amf: 0x8000,
    qci: 9,
    staticAddress: 0,
    externalGroup: 0,
    profileId: 0,
  };
  await store.openDB({ name: "format" }).put("version", 1);
  await store.openDB({ name: "counters" }).put("starts", 3);
  await store.openDB({ name: "subscribers" }).put(imsi, { ...record, sqn: 2 ** 40, start: 3 });
  await store.close();
  const { address } = await serve(...SCTP, "--data", "old");
  const { fleets } = await load({ ...staying(1, { usim: { sqn: 2 ** 40 + 320 } }), duration: "1s" }, ...SCTP);
  expect([fleets.f.attached, await scrape(address, "epclab_hss_resynchronisations_total")]).toEqual([1, 0]);
});
