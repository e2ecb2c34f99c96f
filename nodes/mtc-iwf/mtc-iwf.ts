import { type application, diameter, sgi, tsp } from "#messages";
import { mandatory } from "../../proto/codec.ts";
import type { NodeCalls } from "../../proto/control.ts";
import type { CallHandlers, Host, NodeLogic } from "../../runtime/host.ts";
import { DiameterClient } from "../../runtime/links/diameter-client.ts";
import { type Command, type DiameterHandlers, SUCCESS } from "../../runtime/links/diameter-peer.ts";
import { DiameterServer } from "../../runtime/links/diameter-server.ts";
import { ScefLink } from "../../runtime/links/scef-link.ts";
import { SgiSocket } from "../../runtime/links/sgi-socket.ts";
import { mechanismsIn } from "../../runtime/mechanism-parts.ts";
import { TRIGGERS_BUFFERED } from "../../runtime/metrics/iot-metrics.ts";
import { AT_ONCE, all, type Procedure } from "../../runtime/procedure.ts";
import { type Trigger, TriggerBuffer } from "./trigger-buffer.ts";

const { ResultCode } = diameter;

export interface IwfFacet {
  /** The requests that the MTC-IWF is to pass on, between the HSS and the MTC server. */
  iwf?: { toServer?: Command[]; toHss?: Command[] };
}

/** The MTC Interworking Function: it turns a trigger for an external id into a packet at the right moment. */
export class MtcIwf implements NodeLogic {
  private readonly hss: DiameterClient;
  /** The MMEs on T5, and the MTC server on Tsp. */
  private readonly peers: DiameterServer;
  private readonly sgi: SgiSocket;
  private readonly scef: ScefLink | undefined;
  private readonly triggers: TriggerBuffer;

  readonly calls: CallHandlers<NodeCalls> = {
    connect: () => this.connect(),
    stopTraffic: () => this.triggers.expireAll(),
  };

  constructor(private readonly host: Host) {
    const server = host.topology["mtc-server"].name;
    this.triggers = new TriggerBuffer(host, (report, imsi) =>
      this.peers.request(server, "deviceNotification", report, imsi),
    );
    const relays = (way: "toServer" | "toHss", send: DiameterClient["request"]): DiameterHandlers => {
      const commands = mechanismsIn<IwfFacet>(host).flatMap(({ mechanism }) => mechanism.iwf?.[way] ?? []);
      return Object.fromEntries(
        commands.map((command) => [command, (request: never) => send(command, request)]),
      );
    };
    this.hss = new DiameterClient(
      host,
      "hss",
      "S6m",
      relays("toServer", (command, request) => this.peers.request(server, command, request)),
    );
    this.peers = new DiameterServer(host, {
      ...relays("toHss", (command, request) => this.hss.request(command, request)),
      deviceAction: (request) => {
        mandatory(request.referenceNumber, "referenceNumber");
        const trigger = this.triggers.add(request);
        if (trigger) host.spawn(this.locate(trigger));
        return trigger ? SUCCESS : { result: ResultCode.TOO_BUSY };
      },
      triggerRecall: ({ referenceNumber }) =>
        this.triggers.recall(referenceNumber) ? SUCCESS : { result: ResultCode.UNABLE_TO_COMPLY },
      updateNotification: ({ externalGroup, pdnAddress, imsi }) => {
        const released = [...this.triggers.forGroup(externalGroup)].filter((one) =>
          this.release(one, pdnAddress, imsi || one.imsi),
        );
        return { result: ResultCode.SUCCESS, body: { triggerReleased: released.length > 0 } };
      },
      timerNotification: (request) => this.peers.request(server, "timerNotification", request),
    });
    const receive = ({ triggerReceipt }: application.Message) => {
      if (triggerReceipt) this.triggers.finish(triggerReceipt.referenceNumber, tsp.DeliveryOutcome.SUCCESS);
    };
    this.sgi = new SgiSocket(host, sgi.Server.MTC_IWF, receive);
    this.scef = ScefLink.ifPresent(host, receive);
  }

  held(): number {
    return this.triggers.size;
  }

  private *connect(): Procedure {
    yield* all([this.hss.connect(), this.scef?.connect() ?? AT_ONCE]);
  }

  /** The trigger is in the buffer already, so that an update during these questions releases it. */
  private *locate(trigger: Trigger): Procedure {
    const { host } = this;
    const { externalGroup, referenceNumber, awakeFrom } = trigger.request;
    const askedAt = host.clock.now;
    const { result, body: subscriber } = yield* this.hss.request("subscriberInformation", { externalGroup });
    if (result === ResultCode.USER_UNKNOWN) {
      return this.triggers.finish(referenceNumber, tsp.DeliveryOutcome.UNDELIVERABLE);
    }
    if (subscriber?.imsi) {
      const { imsi, servingMme, sharedImsi } = subscriber;
      this.traceLookUp(trigger, imsi, askedAt);
      // A device that is not attached may come to any MME.
      const mmes = servingMme ? [servingMme] : this.peers.peersOn("T5").map(({ name }) => name);
      const answers = yield* all(mmes.map((mme) => this.peers.request(mme, "reachability", { imsi }, imsi)));
      const device = answers.find(({ body }) => body?.reachable)?.body;
      const awake = device && (!sharedImsi || device.updatedAt >= awakeFrom) ? device : undefined;
      if (awake && !trigger.sent) this.release(trigger, awake.pdnAddress, imsi);
      // An update that came during these questions was waited for, whether or not it overtook their answers.
      if (awake && awake.updatedAt < askedAt) return;
    }
    host.metrics.counter(TRIGGERS_BUFFERED).inc();
  }

  /** A device without an address gets it through the SCEF. A real one sends no receipt. */
  private release(trigger: Trigger, ueAddress: number, imsi: string | undefined): boolean {
    const { referenceNumber, validUntil, payload, port, sourcePort } = trigger.request;
    const { clock, settings } = this.host;
    if (clock.now > validUntil || !this.triggers.has(trigger)) return false;
    trigger.sent = true;
    if (ueAddress === 0) this.scef?.send(imsi ?? "", payload);
    else if (settings.serving) this.sgi.sendDatagram({ ueAddress, port, sourcePort, payload });
    else this.sgi.send(ueAddress, payload, imsi);
    if (settings.serving) this.triggers.finish(referenceNumber, tsp.DeliveryOutcome.UNCONFIRMED);
    return true;
  }

  /** These messages name no IMSI, so the trace hears of them only now. */
  private traceLookUp(trigger: Trigger, imsi: string, askedAt: number): void {
    const { host } = this;
    trigger.imsi = imsi;
    host.trace(imsi, "mtc-server", host.name, "Tsp", "deviceActionRequest", askedAt);
    host.trace(imsi, host.name, "mtc-server", "Tsp", "deviceActionAnswer", askedAt);
    host.trace(imsi, host.name, "hss", "S6m", "subscriberInformationRequest", askedAt);
    host.trace(imsi, "hss", host.name, "S6m", "subscriberInformationAnswer");
  }
}
