// Whole runs on the standard wire, before Wireshark; and the command line before MMEs that do not help it.
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { wireNamed } from "../../dist/proto/wire.js";
import { kernelSctpProblem } from "../../dist/runtime/live/sctp/kernel-socket.js";
import { connectSctp, listenSctp } from "../../dist/runtime/live/sctp/over-udp.js";
import { bindUdp } from "../../dist/runtime/live/udp.js";
import { Random } from "../../dist/runtime/random.js";
import { resultOf, workbench } from "../support/processes.js";
import { FAULTY, tshark } from "../support/tshark.js";

const { folder, run } = workbench();

const sleepy = { devices: 10, inactivity: "200ms", psm: { activeTime: "2s" } };
const periodic = { kind: "periodic", start: "2s", period: "1s", cycles: 2 };
const fleets = {
  meters: { devices: 10, inactivity: "200ms", traffic: periodic },
  ciot: { ...sleepy, bearer: "control-plane", traffic: periodic },
  triggered: { ...sleepy, traffic: { kind: "triggered", period: "4s", cycles: 1 } },
};
const UNNAMED =
  "nas-eps && !nas_eps.nas_msg_emm_type && !nas_eps.nas_msg_esm_type && nas_eps.security_header_type != 12";

test.each([
  ["sim", "EEA0", "tcp"],
  ["sim", "EEA2", "tcp"],
  ["live", "EEA2", "sctp"],
])("Wireshark reads every frame of a %s run under %s, on %s", async (mode, ciphering, s1) => {
  const file = join(folder, `${mode}-${ciphering}.pcapng`);
  const flags = ["--wire", "3gpp", "--mode", mode, "--s1", s1, "--pcap", file];
  const result = await resultOf(run({ cells: 2, core: { mme: { ciphering } }, fleets }, flags));
  expect(Object.values(result.fleets).map(({ reports }) => reports.delivered)).toEqual([20, 20, 10]);
  // By default Wireshark reads ciphertext as a message whenever its first byte would fit one.
  const preferences = ciphering === "EEA0" ? [] : ["nas-eps.null_decipher:FALSE"];
  const hidden = ciphering === "EEA0" ? UNNAMED : `${UNNAMED} && !nas_eps.ciphered_msg`;
  // Within a partly ciphered message it does so whatever it is told.
  const excused = ciphering === "EEA0" ? "" : " && !(nas_eps.security_header_type == 5)";
  const faulty = `(${FAULTY} || (${hidden}))${excused}`;
  expect(tshark(file, faulty, ["_ws.col.Info"], preferences)).toEqual([]);
  const reports = tshark(file, "nas_eps.nas_msg_emm_type == 0x4d", ["frame.number"], preferences);
  expect(reports).toHaveLength(20);
});

test.each(["nb-iot", "lte-m"])("and of fleets on %s, with the CoAP that they speak", async (rat) => {
  const file = join(folder, `${rat}.pcapng`);
  const common = {
    devices: 6,
    rat,
    coverage: { normal: 0.5, extreme: 0.5 },
    inactivity: "5s",
    powerOn: { within: "1m" },
  };
  const every = { start: "3m", period: "5m", cycles: 2 };
  const app = { kind: "coap", payload: "{imsi}", ackTimeout: "1m" };
  const own = {
    polled: {
      ...common,
      bearer: "control-plane",
      edrx: { cycle: "40.96s", window: "5.12s" },
      traffic: { kind: "polled", ...every },
    },
    sleepers: {
      ...common,
      psm: { activeTime: "2s" },
      traffic: { kind: "periodic", ...every, spread: "1m" },
      app,
    },
  };
  const scenario = { core: { mme: { ciphering: "EEA0" } }, fleets: own };
  const result = await resultOf(run(scenario, ["--wire", "3gpp", "--mode", "sim", "--pcap", file]));
  expect(Object.values(result.fleets).map(({ reports }) => reports.delivered)).toEqual([12, 12]);
  expect(tshark(file, `${FAULTY} || (${UNNAMED})`, ["_ws.col.Info"])).toEqual([]);
  const hasNbIotElements = tshark(file, "s1ap.NB_IoT_Paging_eDRXInformation_element").length > 0;
  expect(hasNbIotElements).toBe(rat === "nb-iot");
  const codes = tshark(file, "coap", ["coap.code"]).flat();
  expect(["2", "68"].map((code) => codes.filter((one) => one === code).length)).toEqual([12, 12]);
});

/** An MME on SCTP over UDP that gives `answer` to S1 Setup, and nothing to anything else. */
async function mmeThatAnswers(answer) {
  const wire = wireNamed("3gpp", "00101");
  const { port, close } = listenSctp(await bindUdp("127.0.0.1", 0), (association) => {
    onTestFinished(() => association.destroy());
    association.on("error", () => {});
    association.once("data", () => {
      if (answer) association.sendMessage(wire.encodeS1ap(answer.pdu, { plmn: answer.plmn }), 0);
    });
  });
  onTestFinished(close);
  return ["--mme", `127.0.0.1:${port}`, "--s1", "sctp", "--enb-address", "127.0.18.1"];
}

const s1SetupResponse = { mmeCode: 1, relativeCapacity: 1 };
const ONE = { duration: "4s", fleets: { f: { devices: 1, traffic: { ...periodic, deadline: "100ms" } } } };

test.each([
  [undefined, /no MME at 127.0.0.1 .* has answered S1 Setup within 5 s/],
  [
    { pdu: { s1SetupFailure: { cause: 11 } } },
    /refused S1 Setup \(misc\/unknown-PLMN\) for PLMN 00101 and TAC 1/,
  ],
  [{ pdu: { s1SetupResponse }, plmn: "99970" }, /serves PLMN 99970, and not 00101; set network.plmn/],
])("an MME that answers S1 Setup with %j ends the run with the likely cause", async (answer, message) => {
  const { status, stderr } = await run(ONE, await mmeThatAnswers(answer)).ended;
  expect(stderr).toMatch(message);
  expect(status).toBe(1);
});

test("a silent MME is named, and the result has no figure that nobody could know", async () => {
  const flags = await mmeThatAnswers({ pdu: { s1SetupResponse }, plmn: "00101" });
  const result = await resultOf(run(ONE, [...flags, "--out", "silent"]));
  expect(result.otherCore.notices).toEqual([expect.stringMatching(/has sent nothing for 3 s/)]);
  expect(result.fleets.f.reports).toMatchObject({ due: 2, sent: 0 });
  expect([result.core, result.fleets.f.reports.delivered, result.fleets.f.latencySeconds]).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
});

test.runIf(kernelSctpProblem())("without the kernel's SCTP, the message names the other way", async () => {
  const { status, stderr } = await run(ONE, ["--mme", "127.0.0.1"]).ended;
  expect(stderr).toMatch(/this kernel has none .* --s1 sctp/);
  expect(status).toBe(1);
});

test("SCTP over UDP keeps each message whole and in order on a path that loses packets", async () => {
  const received = [];
  const listener = listenSctp(await bindUdp("127.0.0.1", 0), (association) => {
    onTestFinished(() => association.destroy());
    association.on("data", (message) => received.push(message.length));
  });
  const random = new Random(1, "loss");
  const path = createSocket("udp4").bind(0, "127.0.0.1");
  await once(path, "listening");
  let client;
  let packets = 0;
  path.on("message", (packet, { port }) => {
    if (port !== listener.port) client = port;
    if (++packets > 4 && random.chance(0.02)) return;
    path.send(packet, port === listener.port ? client : listener.port, "127.0.0.1");
  });
  const association = connectSctp("127.0.0.1", path.address().port, undefined, true);
  onTestFinished(() => [association.destroy(), path.close(), listener.close()]);
  const lengths = Array.from({ length: 1500 }, (_, i) => (i % 500 === 0 ? 9000 : 1 + (i % 200)));
  for (const length of lengths) association.sendMessage(Buffer.alloc(length), 1);
  await vi.waitFor(() => expect(received.length).toBe(lengths.length), { timeout: 30_000 });
  expect(received).toEqual(lengths);
});

test("SCTP over UDP says SHUTDOWN to a foreign peer before it leaves", async () => {
  const [ABORT, SHUTDOWN, FIRST_CHUNK] = [6, 7, 12];
  const socket = await bindUdp("127.0.0.1", 0);
  const chunks = [];
  socket.on("message", (packet) => chunks.push(packet[FIRST_CHUNK]));
  let closed;
  const listener = listenSctp(socket, (accepted) => {
    closed = once(accepted, "close");
    accepted.once("data", () => association.destroy());
  });
  onTestFinished(listener.close);
  const association = connectSctp("127.0.0.1", listener.port, undefined, true);
  association.sendMessage(Buffer.alloc(1), 0);
  await once(association, "close");
  await closed;
  expect(chunks.slice(-2)).toEqual([SHUTDOWN, ABORT]);
});

test.each(["sim", "live"])("and of suspend, early data and both handovers, in %s", async (mode) => {
  const file = join(folder, `ways-${mode}.pcapng`);
  const traffic = { kind: "periodic", start: "3s", period: "2s", spread: "1s", cycles: 2, bytes: 20 };
  const moving = (handover) => ({ devices: 6, mobility: { every: "500ms", handover }, traffic });
  const early = {
    devices: 2,
    rat: "lte-m",
    earlyData: true,
    inactivity: "200ms",
    traffic,
    app: { kind: "coap" },
  };
  const own = {
    x2: moving("x2"),
    s1: moving("s1"),
    resumed: { ...early, bearer: "suspend" },
    inNas: { ...early, bearer: "control-plane" },
  };
  const scenario = { cells: 4, cellsPerArea: 2, core: { mme: { ciphering: "EEA0" } }, fleets: own };
  const result = await resultOf(run(scenario, ["--wire", "3gpp", "--mode", mode, "--pcap", file]));
  expect(Object.values(result.fleets).map(({ reports }) => reports.delivered)).toEqual([12, 12, 4, 4]);
  expect(tshark(file, FAULTY, ["_ws.col.Info"])).toEqual([]);
  const procedures = tshark(file, "s1ap", ["s1ap.procedureCode"]).map(([code]) => Number(code));
  expect(procedures).toEqual(expect.arrayContaining([0, 1, 2, 3, 24, 25, 55, 56]));
  for (const filter of [
    "gtp.message == 254",
    "s1ap.EDT_Session",
    "s1ap.EndIndication == 0",
    "s1ap.UEUserPlaneCIoTSupportIndicator",
    "lte-rrc.nextHopChainingCount == 2",
    "nas_eps.nas_msg_emm_type == 0x41 && nas_eps.emm.up_ciot_cap == 1 && nas_eps.emm.s1u_data_cap == 1",
    "nas_eps.nas_msg_emm_type == 0x42 && nas_eps.emm.up_ciot == 1 && nas_eps.emm.s1_u_data == 1",
  ])
    expect(tshark(file, filter), filter).not.toEqual([]);
});
