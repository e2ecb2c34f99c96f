// What the SCEF asks of the MTC server, so that T8 and the WebSocket API trigger a device in the same way.
import { diameter } from "#messages";
import { type DiameterHandlers, SUCCESS } from "../../runtime/links/diameter-peer.ts";
import type { MtcServer } from "./mtc-server.ts";

const { USER_UNKNOWN, UNABLE_TO_COMPLY } = diameter.ResultCode;

export function scefHandlers(server: MtcServer): DiameterHandlers {
  const { triggering, host } = server;
  return {
    deviceLookup({ externalId }) {
      const found = server.find(externalId);
      if (!found) return { result: USER_UNKNOWN };
      const { device, fleet } = found;
      return {
        ...SUCCESS,
        body: { device, externalGroup: fleet.turns.groupOf(device, 0), nonIp: fleet.record.nonIp },
      };
    },
    triggerSubmission(request) {
      const fleet = server.fleetOf(request.device);
      const body = host.settings.serving
        ? triggering.triggerSubscriber(request)
        : fleet && triggering.triggerOnce(fleet, request.device, request.validity);
      if (!body || "refusal" in body) return { result: body ? UNABLE_TO_COMPLY : USER_UNKNOWN, body };
      triggering.ofScef.add(body.referenceNumber);
      return { ...SUCCESS, body };
    },
    *triggerRecall({ referenceNumber }) {
      return (yield* triggering.recall(referenceNumber)) ? SUCCESS : { result: UNABLE_TO_COMPLY };
    },
  };
}
