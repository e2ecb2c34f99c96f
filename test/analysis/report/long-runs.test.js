import { expect, test } from "vitest";
import { workspace } from "./command-line.js";

const { epclab, read, write } = workspace();

test("a long run's plot of the carriers has a bounded number of steps, and keeps its peak", async () => {
  const traffic = { kind: "periodic", start: "1m", period: "2m", cycles: 3000 };
  const quiet = { devices: 1, rat: "nb-iot", bearer: "control-plane", traffic };
  write("long.json", { version: 1, fleets: { quiet } });
  await epclab("run", "long.json", "--mode", "sim", "--out", "long");
  const rows = read("long/plots/nb-iot-carriers-in-use.csv").trim().split(/\r?\n/);
  const uplink = rows.map((row) => row.split(",")).filter(([series]) => series === "uplink");
  const { peak } = JSON.parse(read("long/result.json")).runs[0].radio.utilisation["nb-iot"];
  // 100 hours are 35,000 intervals of 10.24 s, and a step is four of them.
  const starts = uplink.map(([, time]) => Number(time) / 40.96);
  expect(starts.filter((start) => Math.abs(start - Math.round(start)) > 1e-6)).toEqual([]);
  expect(Math.max(...uplink.map(([, , percent]) => Number(percent)))).toBeCloseTo(100 * peak.uplink, 3);
});
