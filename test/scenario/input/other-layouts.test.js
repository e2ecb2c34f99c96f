// Files of SIM programmers and of other cores, and what must not be passed over in them.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import { readSubscriberFile } from "../../../dist/scenario/input/subscriber-file.js";
import { simulateWithEvents } from "../../support/events.js";

const folder = mkdtempSync(join(tmpdir(), "epclab-test-"));
afterAll(() => rmSync(folder, { recursive: true }));

const [IMSI, KEY, OPC] = [
  "001010000000077",
  "0f1e2d3c4b5a69788796a5b4c3d2e1f0",
  "a1b2c3d4e5f60718293a4b5c6d7e8f90",
];

function saved(contents) {
  const path = join(folder, "file");
  writeFileSync(path, typeof contents === "string" ? contents : JSON.stringify(contents));
  return path;
}

function read(contents) {
  const warnings = [];
  const rows = readSubscriberFile(saved(contents), { warn: (text) => warnings.push(text) });
  return { rows: rows.map((row) => ({ ...row, k: Buffer.from(row.k).toString("hex") })), warnings };
}

it("sequenceNumber is the SQN, in hexadecimal", () => {
  expect(read(`imsi,key,opc,sequenceNumber\n${IMSI},${KEY},${OPC},16f3b3f70fc7`)).toMatchObject({
    rows: [{ sqn: 0x16f3b3f70fc7 }],
    warnings: [],
  });
});

it("a column that looks like an SQN or a key, and is not used, gets a warning without its value", () => {
  const { warnings } = read(
    `imsi,key,opc,last_sqn_used,secret2,kic1\n${IMSI},${KEY},${OPC},20,${OPC},${OPC}`,
  );
  expect(warnings).toEqual([
    expect.stringContaining('"last_sqn_used" looks like an SQN'),
    expect.stringContaining('"secret2" looks like a key'),
  ]);
  expect(warnings.join()).not.toContain(OPC);
});

it("a subscriber that Open5GS or Magma has barred is marked, with a warning", () => {
  const security = { k: KEY, opc: OPC };
  for (const contents of [
    { imsi: IMSI, security, subscriber_status: 1 },
    `a,IMSI${IMSI},${KEY},${OPC},INACTIVE`,
  ])
    expect(read(contents)).toMatchObject({
      rows: [{ barred: true }],
      warnings: [expect.stringContaining("serve refuses it")],
    });
  expect(read({ imsi: IMSI, security, subscriber_status: 0 }).rows[0].barred).toBeUndefined();
});

it("free5GC's documents are read, old and new, and an unknown layout is called that", () => {
  const old = {
    permanentKey: { permanentKeyValue: KEY },
    opc: { opcValue: OPC },
    sequenceNumber: "000000000020",
  };
  const recent = { encPermanentKey: KEY, encOpcKey: OPC, sequenceNumber: { sqn: "000000000020" } };
  for (const document of [{ AuthenticationSubscription: old }, recent])
    expect(read({ ueId: `imsi-${IMSI}`, ...document }).rows).toMatchObject([{ imsi: IMSI, k: KEY, sqn: 32 }]);
  expect(() => read({ id: 7, sim: { secret: KEY } })).toThrow("is in no layout that epclab knows");
});

it("pySim-prog's rows are read", () => {
  const row = (last) =>
    `Card,898821100000000007${last},1,1,00101000000007${last},e1${"ff".repeat(27)},${KEY},${OPC}`;
  expect(read(`${row(1)}\n${row(2)}\n`).rows).toMatchObject([
    { imsi: "001010000000071", k: KEY },
    { imsi: "001010000000072" },
  ]);
});

it("the log of one device needs no column for it", async () => {
  const file = saved(
    "created_at,entry_id,level\n2025-03-01T08:00:00+01:00,1,7\n2025-03-01T08:10:00+01:00,2,6\n2025-03-01T08:29:15+01:00,3,5\n",
  );
  const fleet = (devices) => ({ fleets: { tank: { devices, traffic: { kind: "trace", file } } } });
  const { reports } = (await simulateWithEvents(fleet(1))).events;
  expect(reports.map(({ due, outcome }) => [due - reports[0].due, outcome])).toEqual(
    [0, 600, 1755].map((time) => [time, "delivered"]),
  );
  await expect(simulateWithEvents(fleet(2))).rejects.toThrow("set devices: 1");
});
