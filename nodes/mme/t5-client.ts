import { diameter, type t5 } from "#messages";
import type { Host } from "../../runtime/host.ts";
import { DiameterClient } from "../../runtime/links/diameter-client.ts";
import type { Answer } from "../../runtime/links/diameter-peer.ts";
import type { Pending } from "../../runtime/procedure.ts";
import type { UeContext } from "./ue-context.ts";

/** Tells the MTC-IWF when a device can be triggered. */
export class T5Client {
  private readonly link: DiameterClient;
  /** The IMSIs that it has asked for while they had no context. */
  private readonly awaited = new Set<string>();

  constructor(
    private readonly host: Host,
    reachability: (imsi: string) => t5.ReachabilityAnswer.$Properties | undefined,
  ) {
    this.link = new DiameterClient(host, "mtc-iwf", "T5", {
      reachability: ({ imsi }) => {
        const body = reachability(imsi);
        if (!body) this.awaited.add(imsi);
        return { result: body ? diameter.ResultCode.SUCCESS : diameter.ResultCode.USER_UNKNOWN, body };
      },
    });
  }

  connect(): Pending<void> {
    return this.link.connect();
  }

  /** Gives the answer to come, unless nobody wants to hear of the device. */
  notifyUpdate(ue: UeContext): Pending<Answer<"updateNotification">> | undefined {
    const isAwaited = this.awaited.size > 0 && this.awaited.delete(ue.imsi);
    if (!ue.watched && !isAwaited && !ue.profile?.monitored) return undefined;
    ue.watched = false;
    return this.link.request(
      "updateNotification",
      { externalGroup: ue.externalGroup, pdnAddress: ue.address, imsi: ue.nonIp && ue.imsi },
      ue.imsi,
    );
  }

  notifyIdle(ue: UeContext): void {
    if (!ue.profile?.monitored) return;
    const { externalGroup, updatedAt, activeTime, periodicUpdate } = ue;
    const releasedAt = this.host.clock.now;
    this.link.request(
      "timerNotification",
      { externalGroup, updatedAt, releasedAt, activeTime, periodicUpdate },
      ue.imsi,
    );
  }
}
