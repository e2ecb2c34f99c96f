// What real eNBs ask of the MME and the SGW: TS 36.413 and TS 29.281.
import { describe, expect, it } from "vitest";
import { s1ap } from "../../../dist/generated/messages.js";
import { decodeGtpu, encodeGtpu, errorIndication } from "../../../dist/proto/3gpp/gtpu.js";
import { encodePdu } from "../../../dist/proto/3gpp/s1ap/pdu.js";
import { SecurityHeader } from "../../../dist/proto/security/nas-pdu.js";
import { ForeignDevice, ForeignEnb, servedDevice, servedLab } from "../../support/foreign-enb.js";

const { Cause } = s1ap;
const names = (pdus) => pdus.map(({ message }) => message);
const tunnels = (lab) => lab.count("sgw", "epclab_sgw_tunnels");

function sendDownlink(lab, { imsi }) {
  const pgw = lab.node("pgw");
  pgw.downlink(pgw.sessions.withImsi(imsi), Uint8Array.of(0x45));
}

describe("S1 Setup", () => {
  it.each([
    [{ plmn: "20801" }, "its PLMN is 20801, not 00101"],
    [{ tac: 8 }, "its TAC 8 is not among --tac"],
  ])("fails for %o, and nothing is served after it", async (site, why) => {
    const lab = await servedLab({}, { areas: [[1, 7]] });
    const enb = new ForeignEnb(lab, site);
    expect(enb.setUp().s1SetupFailure.description).toBe("misc/unknown-PLMN");
    expect(lab.journal.at(-1)).toBe(`eNB 0x19b "lab" refused: ${why}`);
    const device = new ForeignDevice(enb);
    device.open({ attachRequest: { imsi: device.imsi } });
    expect(device.answers[0].errorIndication.cause).toBe(Cause.MESSAGE_NOT_COMPATIBLE_WITH_STATE);
  });

  it("keeps an eNB's name from forging a line of the log", async () => {
    const lab = await servedLab();
    new ForeignEnb(lab).setUp({ name: "a\n\x1b[2Jb" });
    expect(lab.journal.at(-1)).toBe('eNB 0x19b "a??[2Jb" is up, with TAC 7');
  });

  it("is followed by updates, and a device is paged in its own of an eNB's areas", async () => {
    const { lab, enb, device } = await servedDevice();
    const update = (...areas) => names(enb.send({ enbConfigurationUpdate: { areas } }));
    expect(update({ plmn: "20801", tac: 7 })).toEqual(["enbConfigurationUpdateFailure"]);
    expect(update({ tac: 7 }, { tac: 9 })).toEqual(["enbConfigurationUpdateAcknowledge"]);
    enb.site.tac = 9;
    expect(device.attach().goIdle().accept.tac).toBe(9);
    sendDownlink(lab, device);
    expect(enb.wait()[0].paging.tac).toBe(9);
  });
});

describe("a connection", () => {
  it("takes an Attach Complete that overtakes the context's response", async () => {
    const { lab, enb, device } = await servedDevice();
    device.requestAttach();
    device.say({ attachComplete: {} });
    device.setUpContext();
    expect([device.context.registered, tunnels(lab), enb.wait(60)]).toEqual([true, 1, []]);
  });

  it("is released at once after Initial Context Setup Failure", async () => {
    const { lab, device } = await servedDevice();
    device.requestAttach();
    device.s1({ initialContextSetupFailure: { cause: Cause.FAILURE_IN_RADIO_INTERFACE_PROCEDURE } });
    expect([device.names, lab.node("pgw").held()]).toEqual([["ueContextReleaseCommand"], 0]);
  });

  it("is given the radio capability from an earlier one, until that has changed", async () => {
    const { device } = await servedDevice();
    const { guti } = device.attach();
    device.s1({ ueCapabilityInfoIndication: { radioCapability: Uint8Array.of(1, 2, 3) } });
    const given = (more) => {
      device
        .goIdle()
        .open({ trackingAreaUpdateRequest: { guti, active: true, ...more } }, SecurityHeader.integrity);
      const { radioCapability } = device.answers[1].initialContextSetupRequest;
      device.setUpContext();
      return [...radioCapability];
    };
    expect([given(), given({ radioCapabilityChanged: true })]).toEqual([[1, 2, 3], []]);
  });

  it.each([
    ["a Reset of all", () => ({ reset: {} }), ["resetAcknowledge"], 0],
    [
      "a Reset by the MME's id",
      ({ mmeUeS1apId }) => ({ reset: { connections: [{ mmeUeS1apId }] } }),
      ["resetAcknowledge"],
      1,
    ],
    [
      "an Error Indication",
      (ids) => ({ ...ids, errorIndication: { cause: Cause.UNKNOWN_PAIR_UE_S1AP_ID } }),
      [],
      1,
    ],
    [
      "its id used again",
      ({ enbUeS1apId }) => ({ enbUeS1apId, initialUeMessage: {} }),
      ["errorIndication"],
      1,
    ],
  ])("ends with %s, and its device stays registered", async (_, pdu, answers, left) => {
    const { lab, enb, device } = await servedDevice();
    device.attach();
    new ForeignDevice(enb, 1).attach();
    expect(names(enb.send(pdu(device.ids)))).toEqual(answers);
    expect([device.context.registered, device.context.connection, tunnels(lab)]).toEqual([
      true,
      undefined,
      left,
    ]);
  });

  it("is let go of in time when its eNB never completes the release", async () => {
    const { lab, enb, device } = await servedDevice();
    for (let i = 0; i < 3000; i++) device.open(Uint8Array.of(7));
    expect(enb.inbox).toEqual([]);
    expect(lab.node("mme").enbs.connectionCount()).toBeLessThan(1300);
  });
});

it("bytes that are no PDU, and a procedure that we lack, get an Error Indication", async () => {
  const { enb } = await servedDevice();
  // Write-Replace Warning
  const warning = (criticality) => encodePdu({ kind: "initiating", code: 36, criticality, fields: [] });
  const causes = (frame) => enb.sendBytes(frame).map(({ errorIndication }) => errorIndication.description);
  expect(causes(Uint8Array.of(0, 12, 0, 9))).toEqual(["protocol/transfer-syntax-error"]);
  expect(causes(warning("reject"))).toEqual(["protocol/abstract-syntax-error-reject"]);
  expect([causes(warning("ignore")), enb.send({ errorIndication: {} })]).toEqual([[], []]);
});

it("GTP-U answers an Echo, and an eNB's Error Indication has the device paged", async () => {
  const { lab, enb, device } = await servedDevice();
  const sgw = lab.board.datagrams.get(lab.node("sgw").host.address("s1u"));
  const received = [];
  lab.board.datagrams.set("192.0.2.200:2152", (frame) => received.push(decodeGtpu(frame)));
  const send = (message, from = "192.0.2.200:2152") => {
    sgw(encodeGtpu(message), from);
    return names(enb.wait());
  };
  send({ type: 1, teid: 0, sequence: 77, payload: new Uint8Array(0) });
  expect(received.splice(0)).toMatchObject([{ type: 2, sequence: 77 }]);

  device.attach();
  const downlink = () => {
    sendDownlink(lab, device);
    return names(enb.wait());
  };
  downlink();
  const refusal = errorIndication(received[0].teid, 0);
  expect(send(refusal, "192.0.2.201:2152")).toEqual([]);
  expect(send(refusal)).toEqual(["ueContextReleaseCommand"]);
  expect(downlink()).toEqual(["paging"]);
});
