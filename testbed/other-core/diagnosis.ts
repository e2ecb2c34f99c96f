// What a finding most likely means, and what to do about it.
import { SILENCE } from "../../loadgen/findings.ts";
import type { Finding } from "../../proto/control.ts";
import type { Scenario } from "../../scenario/schema.ts";
import type { MmeAddress } from "./addresses.ts";

const PROVISION = "give it the output of `epclab subscribers`, with the same scenario and --set";
const UNKNOWN_SUBSCRIBER = `it probably does not know the subscribers; ${PROVISION}`;
const AREA = "network.plmn and network.tac must be among those that it serves";

/** By the cause that the device saw. */
const ATTACH_ADVICE: Record<string, string> = {
  "imsi-unknown-in-hss": UNKNOWN_SUBSCRIBER,
  "illegal-ue": UNKNOWN_SUBSCRIBER,
  "eps-services-not-allowed": UNKNOWN_SUBSCRIBER,
  "services-not-allowed": UNKNOWN_SUBSCRIBER,
  "plmn-not-allowed": `${UNKNOWN_SUBSCRIBER}, and see that their IMSIs begin with its PLMN`,
  "eps-services-not-allowed-in-plmn": UNKNOWN_SUBSCRIBER,
  "tracking-area-not-allowed": AREA,
  "roaming-not-allowed": AREA,
  "no-suitable-cells": `${AREA}, and the subscribers need an EPS subscription`,
  authentication: `its keys for the subscribers probably differ; ${PROVISION}`,
  "network-failure": "its HSS or its gateways may be down, or not know the subscribers or the APN",
  "esm-failure/unknown-apn": "set fleets.*.apn to an APN that the subscribers have",
  "esm-failure/insufficient-resources": "it may have run out of addresses or sessions",
  timeout: `it may be overloaded, or not know the subscribers; if so, ${PROVISION}`,
  released: `it let the connection go without a reason; its log may tell. If it lacks the subscribers, ${PROVISION}`,
};

const SECURITY_ADVICE: Record<string, string> = {
  "wrong-key": `devices find the core's challenge false, so its K or OPc for them differs; ${PROVISION}`,
  "old-sqn": `devices find the core's SQN too old, so their attach latency includes a resynchronisation; unless usim.sqn is set for that, ${PROVISION}`,
  "wrong-mac":
    "a Security Mode Command failed its integrity check; the core's HSS may derive keys for another PLMN, or an overloaded MME have mixed up two attempts",
  capabilities: "the MME replayed other security capabilities than the devices sent, and they refuse it",
};

export function describeMme({ ip, port, s1 }: MmeAddress): string {
  return `${ip} (${s1 === "sctp" ? "SCTP over UDP" : "SCTP"} port ${port})`;
}

function unreachable(mme: MmeAddress): string {
  const other =
    mme.s1 === "sctp"
      ? "Most MMEs use the kernel's SCTP: leave out --s1 sctp"
      : "A firewall or a NAT may stop SCTP";
  return `check that the MME runs, and listens there. ${other}`;
}

export function silentInSetUp(mme: MmeAddress, seconds: number): string {
  return `no MME at ${describeMme(mme)} has answered S1 Setup within ${Math.round(seconds)} s; ${unreachable(mme)}`;
}

export function diagnose(
  { what, detail, tac }: Finding,
  mme: MmeAddress,
  { network, cellsPerArea }: Scenario,
): string {
  const at = `the MME at ${describeMme(mme)}`;
  const reason = detail ? ` (${detail})` : "";
  switch (what) {
    case "unreachable":
      return `no association came about with ${at}${reason}; ${unreachable(mme)}`;
    case "lost":
      return `${at} has dropped an association${reason}; it may have crashed or restarted. The cells connect again`;
    case "refused": {
      // Any cell's refusal may be the first to come.
      const advice =
        tac === network.tac
          ? `its PLMN or TAC probably differs: ${AREA}`
          : `every ${cellsPerArea} cells have the next TAC, so raise cellsPerArea, or give the MME that TAC too. If it refuses the first TAC as well, ${AREA}`;
      return `${at} refused S1 Setup${reason} for PLMN ${network.plmn} and TAC ${tac}; ${advice}`;
    }
    case "other-plmn":
      return `${at} serves PLMN ${detail}, and not ${network.plmn}; set network.plmn`;
    case "silent":
      return (
        `${at} has sent nothing for ${SILENCE} s while devices wait. It may hang, or lack its HSS; ` +
        `some MMEs are also silent to subscribers that they do not know: ${PROVISION}`
      );
    case "attach-failed":
      return `an attach failed (${detail}): ${ATTACH_ADVICE[detail] ?? "the core's log may tell why"}`;
    case "security":
      return (
        SECURITY_ADVICE[detail] ??
        `the MME chose ${detail}, and devices have only EIA2, with EEA2 or EEA0; set it to prefer those`
      );
  }
}
