// What real modems and phones put into their requests, and the answers that TS 24.301 asks for.
import { describe, expect, it } from "vitest";
import { nas } from "../../../dist/generated/messages.js";
import { decodePdu, encodePdu } from "../../../dist/proto/3gpp/s1ap/pdu.js";
import { generateVector } from "../../../dist/proto/security/eps-aka.js";
import { SecurityHeader } from "../../../dist/proto/security/nas-pdu.js";
import { ForeignDevice, ForeignEnb, servedDevice } from "../../support/foreign-enb.js";

const { EmmCause, EsmCause } = nas;
const bytes = (hex) => Uint8Array.from(Buffer.from(hex.replaceAll(" ", ""), "hex"));
const hex = (some) => Buffer.from(some).toString("hex");

describe("the protocol configuration options", () => {
  const answersTo = async (...options) => {
    const { device } = await servedDevice();
    device.attach({ esm: { options: options.map(([id, contents]) => ({ id, contents: bytes(contents) })) } });
    return device.accept.esm.options.map(({ id, contents }) => [id, hex(contents)]);
  };

  it("PAP gets Authenticate-Ack, also without a name", async () => {
    expect(await answersTo([0xc023, "01 07 000a 02 6162 02 6364"])).toEqual([[0xc023, "0207000500"]]);
    expect(await answersTo([0xc023, "01 00 0006 00 00"])).toEqual([[0xc023, "0200000500"]]);
  });

  it("CHAP's response gets Success, and its challenge nothing", async () => {
    const value = `10${"ab".repeat(16)}`;
    expect(await answersTo([0xc223, `01 09 0015 ${value}`], [0xc223, `02 09 0016 ${value} 75`])).toEqual([
      [0xc223, "03090004"],
    ]);
  });

  it("LCP gets Configure-Ack, and DNS its answer beside it", async () => {
    const answers = await answersTo([0xc021, "01 01 0008 01 04 05dc"], [0x000d, ""]);
    expect(answers.slice(0, 2)).toEqual([
      [0xc021, "02010008010405dc"],
      [0x000d, "0a2d0001"],
    ]);
  });
});

describe("a test SIM", () => {
  async function answerWith(algorithm, resOf) {
    const { lab, device } = await servedDevice();
    const record = {
      imsi: "001019999999999",
      algorithm,
      k: new Uint8Array(16).fill(7),
      opc: new Uint8Array(16),
      amf: 0,
      sqn: 0,
      qci: 9,
      profileId: 0,
    };
    lab.node("hss").subscribers.hold(record, 0);
    const { rand } = device.open({ attachRequest: { imsi: record.imsi } }).authenticationRequest;
    const res = resOf(
      algorithm === "xor"
        ? rand.map((octet) => octet ^ 7)
        : generateVector(record, rand, bytes("00f110")).xres,
    );
    return device.say({ authenticationResponse: { res } }, SecurityHeader.plain).message;
  }

  it.each([4, 8, 16])("may give %i octets of XDOUT as its RES", async (length) => {
    expect(await answerWith("xor", (all) => all.subarray(0, length))).toBe("securityModeCommand");
  });

  it("but no wrong ones, and a Milenage SIM no part", async () => {
    expect(
      await answerWith("xor", (all) => Uint8Array.from(all, (octet, i) => (i === 15 ? ~octet : octet))),
    ).toBe("authenticationReject");
    expect(await answerWith("milenage", (all) => all.subarray(0, 4))).toBe("authenticationReject");
  });
});

it("a combined attach and update are accepted as such only with the setting", async () => {
  for (const acceptCombined of [false, true]) {
    const { device } = await servedDevice({ core: { mme: { acceptCombined } } });
    const { accept, guti } = device.attach({ combined: true }).goIdle();
    const update = device.open(
      { trackingAreaUpdateRequest: { guti, combined: true, smsOnly: true } },
      SecurityHeader.integrity,
    ).trackingAreaUpdateAccept;
    const cause = acceptCombined ? 0 : EmmCause.CS_DOMAIN_NOT_AVAILABLE;
    expect([accept.combined, accept.cause, accept.smsOnly]).toEqual([acceptCombined, cause, false]);
    expect([update.combined, update.cause, update.smsOnly]).toEqual([acceptCombined, cause, acceptCombined]);
  }
});

it("Attach Complete brings the network's name and time", async () => {
  const { lab, device } = await servedDevice({}, { name: "Lab 7" });
  device.requestAttach();
  device.setUpContext();
  const { networkName, universalTime } = device.say({ attachComplete: {} }).emmInformation;
  // The virtual clock starts in 1970, and the message has only the year's last two digits.
  expect([networkName, new Date(1000 * universalTime).toISOString()]).toEqual([
    "Lab 7",
    `2070-01-01T00:00:0${Math.floor(lab.timeline.now - 0.1)}.000Z`,
  ]);
});

it("a home eNB does not displace the macro eNB of its number", async () => {
  const { lab, enb } = await servedDevice();
  const home = new ForeignEnb(lab);

  const request = decodePdu(enb.wire.encodeS1ap({ s1SetupRequest: enb.site }, enb.site));
  request.fields[0].value.enbId = { home: enb.site.enbId };
  expect(home.sendBytes(encodePdu(request))[0].message).toBe("s1SetupResponse");
  const listed = lab
    .node("mme")
    .calls.listEnbs()
    .filter(({ id }) => id === 0x19b);
  expect([enb.isOpen, listed.map(({ globalId }) => globalId)]).toEqual([
    true,
    ["00101-macro-411", "00101-home-411"],
  ]);
});

describe("what else rides in a Control Plane Service Request", () => {
  const answerTo = async (tail) => {
    const { device } = await servedDevice({ core: { mme: { ciphering: "EEA0" } } });
    device.attach({ controlPlane: true }).goIdle();
    const answer = device
      .endNextWith(tail)
      .open({ controlPlaneServiceRequest: { ksi: 0 } }, SecurityHeader.partlyCiphered, {
        sTmsi: device.guti,
      });
    return [device.answers.length, answer.message, answer.body.cause];
  };

  it("is refused: an SMS, and a request for a second PDN connection", async () => {
    expect(await answerTo("67020904")).toEqual([1, "emmStatus", EmmCause.MESSAGE_TYPE_NOT_IMPLEMENTED]);
    expect(await answerTo("7800040202d011")).toEqual([
      1,
      "pdnConnectivityReject",
      EsmCause.SERVICE_OPTION_NOT_SUPPORTED,
    ]);
  });
});

it.each([
  [{ requestType: 2 }, EsmCause.PDN_CONNECTION_DOES_NOT_EXIST],
  [{ requestType: 4 }, EsmCause.SERVICE_OPTION_NOT_SUPPORTED],
  [{ pti: 255 }, EsmCause.INVALID_PTI_VALUE],
  [{ bearerId: 5 }, EsmCause.INVALID_BEARER_IDENTITY],
  [{ pdnType: 4 }, EsmCause.ONLY_IPV4_ALLOWED],
  [{ pdnType: 7 }, EsmCause.UNKNOWN_PDN_TYPE],
])("a PDN Connectivity Request with %j gets ESM cause %i", async (esm, cause) => {
  const { device } = await servedDevice();
  expect(device.requestAttach({ esm }).attachReject).toMatchObject({
    cause: EmmCause.ESM_FAILURE,
    esmCause: cause,
  });
});

it("a device's own DRX cycle goes into its pages, and on NB-IoT it is told to use the cell's", async () => {
  const { lab, enb, device } = await servedDevice();
  device.endNextWith("5c0060").attach().goIdle();

  lab.node("mme").host.spawn(lab.node("mme").calls.detachDevices({ imsis: [device.imsi], reattach: false }));
  expect(enb.wait()[0].paging.drxCycle).toBe(0.32);

  const nbIot = new ForeignEnb(lab, { enbId: 2, tac: 9 });
  nbIot.setUpNbIot();
  const modem = new ForeignDevice(nbIot, 1).endNextWith("360103").attach({ controlPlane: true });
  expect([modem.accept.nbIotDrx, device.accept.nbIotDrx]).toEqual([true, false]);
});

describe("a lab's view", () => {
  it("follows a device from connected to asleep, with its timers", async () => {
    const { lab, device } = await servedDevice();
    const listed = () => lab.node("mme").calls.listDevices(10).devices[0];
    device.attach({ powerSaving: { activeTime: 10, periodicUpdate: 3600 } });
    expect(listed()).toMatchObject({
      imsi: device.imsi,
      state: "connected",
      enb: 0x19b,
      rat: "lte",
      activeTime: 10,
      periodicUpdate: 3600,
    });
    const leftAt = lab.timeline.now;
    device.goIdle();
    expect(listed().state).toBe("idle");
    lab.wait(11);
    expect(listed()).toMatchObject({ state: "asleep", enb: 0x19b, lastSeen: expect.closeTo(leftAt, 1) });
  });

  it("a detach tells a connected device, and does not wait for one that sleeps", async () => {
    const { lab, enb, device } = await servedDevice();
    const mme = lab.node("mme");
    const sleeper = new ForeignDevice(enb, 1).attach({ powerSaving: { activeTime: 0 } }).goIdle();
    device.attach();
    mme.host.spawn(mme.calls.detachDevices({ imsis: [sleeper.imsi], reattach: false }));
    expect([enb.wait(), sleeper.context]).toEqual([[], undefined]);
    mme.host.spawn(mme.calls.detachDevices({ imsis: [device.imsi], reattach: false }));
    expect(device.read(enb.wait()).networkDetachRequest.reattach).toBe(false);
    device.say({ detachAccept: {} });
    expect(mme.ues.size).toBe(0);
  });
});
