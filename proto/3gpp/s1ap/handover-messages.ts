// The messages of handover: TS 36.413 §9.1.5.
import { type gtpu, nas, s1ap } from "#messages";
import { DEFAULT_BEARER } from "../defaults.ts";
import { readCause, writeCause } from "./cause.ts";
import { withNextHop, writeAlgorithms, writeContext } from "./connection-messages.ts";
import { ITEM_IDS } from "./elements.ts";
import { cgiOf, readEnbId, taiOf } from "./location.ts";
import type { Elements } from "./pdu.ts";
import { empty, type Translations, withCause } from "./translation.ts";
import { readTunnelEnd, writeTunnelEnd } from "./tunnel-end.ts";

const NO_BYTES = new Uint8Array(0);

const areaIn = (tai: Elements["tai"]) =>
  tai ? new nas.TrackingArea({ plmn: tai.plmn, tac: tai.tac }) : null;

function writeForwarding(endpoint: gtpu.Endpoint.$Properties | null | undefined) {
  if (!endpoint) return {};
  const { transportAddress, teid } = writeTunnelEnd(endpoint);
  return { downAddress: transportAddress, downTeid: teid };
}

function readForwarding(
  bearer: { downAddress?: Uint8Array | undefined; downTeid?: number | undefined } | undefined,
) {
  const { downAddress: transportAddress, downTeid: teid } = bearer ?? {};
  return transportAddress && teid !== undefined ? readTunnelEnd({ transportAddress, teid }) : null;
}

const statusTransfer = {
  write: ({ container }: s1ap.StatusTransfer.$Properties): Elements => ({
    statusContainer: container ?? NO_BYTES,
  }),
  read: ({ statusContainer = NO_BYTES }: Elements) => new s1ap.StatusTransfer({ container: statusContainer }),
};

/** A device has one bearer, so only the first of each list is read. */
export const HANDOVER_MESSAGES: Translations<
  | `pathSwitchRequest${"" | "Acknowledge" | "Failure"}`
  | `handover${"Required" | "Command" | "PreparationFailure" | "Failure" | "Notify"}`
  | `handover${"Request" | "Cancel"}${"" | "Acknowledge"}`
  | `${"enb" | "mme"}StatusTransfer`
> = {
  pathSwitchRequest: {
    write({ enb, bearerId, area, networkCapability }, site) {
      const value = { bearerId: bearerId || DEFAULT_BEARER, ...writeTunnelEnd(enb) };
      return {
        bearersToSwitch: [{ id: ITEM_IDS.bearerToSwitch, criticality: "reject", value }],
        cgi: cgiOf(site, area),
        tai: taiOf(site, area),
        securityCapabilities: writeAlgorithms(networkCapability),
      };
    },
    read: ({ bearersToSwitch: [first], tai, cgi }) =>
      new s1ap.PathSwitchRequest({
        cellId: cgi?.cellId ?? null,
        enb: first ? readTunnelEnd(first.value) : null,
        bearerId: first?.value.bearerId ?? 0,
        area: areaIn(tai),
      }),
  },
  pathSwitchRequestAcknowledge: withNextHop,
  pathSwitchRequestFailure: withCause,
  handoverRequired: {
    write: ({ cause, targetEnbId, targetArea, directForwarding, container }, site) => ({
      handoverType: "intralte",
      cause: writeCause(cause),
      targetId: {
        enb: {
          globalEnbId: { plmn: site.plmn, enbId: { macro: targetEnbId ?? 0 } },
          tai: taiOf(site, targetArea),
        },
      },
      directForwarding: directForwarding ? "directPathAvailable" : undefined,
      sourceContainer: container ?? NO_BYTES,
    }),
    read({ handoverType, cause, targetId: { enb }, directForwarding, sourceContainer }) {
      const { enbId, globalId } = readEnbId(enb?.globalEnbId);
      return new s1ap.HandoverRequired({
        cause: readCause(cause).cause,
        targetEnbId: enbId,
        targetGlobalId: globalId,
        targetArea: areaIn(enb?.tai),
        directForwarding: directForwarding === "directPathAvailable",
        container: sourceContainer,
        leavesLte: handoverType !== "intralte" || !enb,
      });
    },
  },
  handoverCommand: {
    write({ container, bearerId, forwarding }) {
      const value = { bearerId: bearerId || DEFAULT_BEARER, ...writeForwarding(forwarding) };
      return {
        handoverType: "intralte",
        bearersToForward: forwarding
          ? [{ id: ITEM_IDS.bearerToForward, criticality: "ignore", value }]
          : undefined,
        targetContainer: container ?? NO_BYTES,
      };
    },
    read: ({ targetContainer, bearersToForward: [first] = [] }) =>
      new s1ap.HandoverCommand({
        container: targetContainer,
        bearerId: first?.value.bearerId ?? 0,
        forwarding: readForwarding(first?.value),
      }),
  },
  handoverPreparationFailure: withCause,
  handoverRequest: {
    write({ cause, context, nextHop, container }) {
      const { bearer: value, elements } = writeContext(context ?? {});
      return {
        ...withNextHop.write({ nextHop }),
        ...elements,
        handoverType: "intralte",
        cause: writeCause(cause),
        bearersToHandOver: [{ id: ITEM_IDS.bearerToHandOver, criticality: "reject", value }],
        sourceContainer: container ?? NO_BYTES,
      };
    },
    read(elements) {
      const bearer = elements.bearersToHandOver[0]?.value;
      const { nextHop, maySuspend } = withNextHop.read(elements);
      return new s1ap.HandoverRequest({
        cause: readCause(elements.cause).cause,
        context: new s1ap.InitialContextSetupRequest({
          sgw: bearer ? readTunnelEnd(bearer) : null,
          qci: bearer?.qos.qci ?? 0,
          bearerId: bearer?.bearerId ?? 0,
          maySuspend,
        }),
        nextHop,
        container: elements.sourceContainer,
      });
    },
  },
  handoverRequestAcknowledge: {
    write({ container, enb, bearerId, forwarding }) {
      const value = {
        bearerId: bearerId || DEFAULT_BEARER,
        ...writeForwarding(forwarding),
        ...writeTunnelEnd(enb),
      };
      return {
        bearersAdmitted: [{ id: ITEM_IDS.bearerAdmitted, criticality: "ignore", value }],
        targetContainer: container ?? NO_BYTES,
      };
    },
    read: ({ targetContainer, bearersAdmitted: [first] = [] }) =>
      new s1ap.HandoverCommand({
        container: targetContainer,
        enb: first ? readTunnelEnd(first.value) : null,
        bearerId: first?.value.bearerId ?? 0,
        forwarding: readForwarding(first?.value),
      }),
  },
  handoverFailure: withCause,
  handoverNotify: {
    write: ({ area }, site) => ({ cgi: cgiOf(site, area), tai: taiOf(site, area) }),
    read: ({ tai, cgi }) => new s1ap.HandoverNotify({ area: areaIn(tai), cellId: cgi?.cellId ?? null }),
  },
  handoverCancel: withCause,
  handoverCancelAcknowledge: empty,
  enbStatusTransfer: statusTransfer,
  mmeStatusTransfer: statusTransfer,
};
