import { application } from "#messages";
import { decode } from "../../proto/codec.ts";
import type { Host } from "../host.ts";
import { DiameterClient } from "./diameter-client.ts";
import { type DiameterHandlers, SUCCESS } from "./diameter-peer.ts";

/** How one of epclab's own servers exchanges packets with devices that have no IP. */
export class ScefLink extends DiameterClient {
  static ifPresent(
    host: Host,
    receive: (message: application.Message, imsi: string) => void,
    handlers?: DiameterHandlers,
  ): ScefLink | undefined {
    if (!host.topology.scef) return undefined;
    return new ScefLink(host, "scef", "T8", {
      ...handlers,
      moData: ({ imsi, data }) => {
        receive(decode(application.Message, data), imsi);
        return SUCCESS;
      },
    });
  }

  send(imsi: string, data: Uint8Array): void {
    this.request("mtData", { imsi, data }, imsi);
  }
}
