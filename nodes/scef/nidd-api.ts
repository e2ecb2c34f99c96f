// The NIDD API: TS 29.122 §4.4.5 and §5.6.
import { NON_IP_MTU } from "../../proto/3gpp/defaults.ts";
import { Pending, type Procedure } from "../../runtime/procedure.ts";
import type { DownlinkTransfer, NiddConfiguration, NiddConfigurationPatch } from "./bodies.ts";
import { MAX_HELD, type NonIp, type Outcome, type Packet, type Wait } from "./non-ip.ts";
import {
  type Answer,
  type Caller,
  checkSameDevice,
  NO_CONTENT,
  Problem,
  type Resource,
  Resources,
  type Surroundings,
  unsupported,
} from "./resources.ts";

/** Notification_test_event and MT_NIDD_modification_cancellation. */
const FEATURES = 0b1100;
/** Seconds for which a packet is held without a `maximumLatency`, and for which one of 0 may wait for its page. */
const HOLD = { usually: 86_400, forPaging: 60 };

const WAITS: Record<Wait, string> = {
  paging: "SENDING",
  asleep: "BUFFERING_TEMPORARILY_NOT_REACHABLE",
  "no-connection": "BUFFERING",
};

/** The status in a notification, and the cause of a request that fails at once. */
const ENDS: Record<Outcome, [status: string, cause?: string, detail?: string]> = {
  sent: ["SUCCESS_NEXT_HOP_UNACKNOWLEDGED"],
  unreachable: ["FAILURE_TEMPORARILY_NOT_REACHABLE", "TEMPORARILY_NOT_REACHABLE", "the device is asleep"],
  "no-connection": ["FAILURE", "NO_PDN_CONNECTION", "the device has no non-IP connection"],
  timeout: ["FAILURE_TIMEOUT", "TIMEOUT", "the MME has not answered in time"],
  "next-hop": ["FAILURE_NEXT_HOP", "NEXT_HOP", "the MME has not answered, and may have sent the packet"],
  withdrawn: ["FAILURE", "STOPPED", "the configuration has ended"],
  "no-room": ["FAILURE"],
};

interface Transfer {
  body: DownlinkTransfer;
  packet: Packet;
  self: string;
  deliveryStatus?: string;
  requestedRetransmissionTime?: string | undefined;
}

type Configuration = Resource<NiddConfiguration> & { transfers: Map<string, Transfer>; sent: number };

const viewOf = ({ body, packet: _, ...state }: Transfer) => ({ ...body, ...state });

export class NiddApi {
  readonly configurations: Resources<NiddConfiguration, Pick<Configuration, "transfers" | "sent">>;

  constructor(
    private readonly around: Surroundings,
    private readonly nonIp: NonIp,
    /** Frames an application's bytes for the device. */
    private readonly frame: (data: Uint8Array) => Uint8Array,
  ) {
    this.configurations = new Resources(around.host, around.notifier, "nidd", FEATURES);
  }

  list(caller: Caller): Answer {
    return { status: 200, body: this.configurations.of(caller).map((one) => this.view(one)) };
  }

  /** §4.4.5.2.1 */
  *create(
    caller: Caller,
    { niddDownlinkDataTransfers: [first] = [], ...body }: NiddConfiguration,
  ): Procedure<Answer> {
    checkOptions(body);
    if (first) checkTransfer(first);
    const device = yield* this.around.identify(body, "own IMSI");
    if (device.hasIp)
      throw new Problem(403, "the device has IP; give its fleet pdn: non-ip", "OPERATION_PROHIBITED");
    if (first && first.externalId !== body.externalId)
      throw new Problem(400, "the packet is for another device");
    const endsAt = this.endOf(body.duration);
    const configuration = this.configurations.add(caller, device, body, { transfers: new Map(), sent: 0 });
    this.expireAt(configuration, endsAt);
    const transfer = first && (yield* this.send(configuration, first)).transfer;
    return this.configurations.created(configuration, {
      ...CONFIGURED,
      niddDownlinkDataTransfers: transfer && [viewOf(transfer)],
    });
  }

  read(caller: Caller, id: string): Answer {
    return { status: 200, body: this.view(this.configurations.find(caller, id)) };
  }

  patch(caller: Caller, id: string, patch: NiddConfigurationPatch): Answer {
    const configuration = this.configurations.find(caller, id);
    const { body } = configuration;
    const { duration, pdnEstablishmentOption } = patch;
    checkOptions(patch);
    if (duration !== undefined) {
      this.expireAt(configuration, this.endOf(duration));
      body.duration = duration ?? undefined;
    }
    if (pdnEstablishmentOption !== undefined)
      body.pdnEstablishmentOption = pdnEstablishmentOption ?? undefined;
    return { status: 200, body: this.view(configuration) };
  }

  delete(caller: Caller, id: string): Answer {
    this.remove(this.configurations.find(caller, id));
    return NO_CONTENT;
  }

  /** §4.4.5.3.1. The standard answers 500 for a packet that can neither be sent nor held. */
  *deliver(caller: Caller, id: string, body: DownlinkTransfer): Procedure<Answer> {
    const configuration = this.configurations.find(caller, id);
    checkSameDevice(configuration, body);
    checkTransfer(body);
    const { transfer, outcome } = yield* this.send(configuration, body);
    if (!outcome) return { status: 201, location: transfer.self, body: viewOf(transfer) };
    if (outcome === "sent") return { status: 200, body: { ...viewOf(transfer), self: undefined } };
    if (outcome === "no-room") {
      const detail = `the SCEF holds ${MAX_HELD.perDevice} packets for a device, and ${MAX_HELD.inAll} in all`;
      throw new Problem(403, detail, "QUOTA_EXCEEDED");
    }
    const [, cause, detail] = ENDS[outcome];
    const { requestedRetransmissionTime } = transfer;
    return {
      status: 500,
      body: { problemDetail: { status: 500, cause, detail }, requestedRetransmissionTime },
    };
  }

  listDeliveries(caller: Caller, id: string): Answer {
    return { status: 200, body: [...this.configurations.find(caller, id).transfers.values()].map(viewOf) };
  }

  readDelivery(caller: Caller, id: string, delivery: string): Answer {
    return { status: 200, body: viewOf(transferIn(this.configurations.find(caller, id), delivery)) };
  }

  /** It keeps its place in the queue. */
  replaceDelivery(caller: Caller, id: string, delivery: string, body: DownlinkTransfer): Answer {
    const configuration = this.configurations.find(caller, id);
    const transfer = this.changeable(configuration, delivery);
    checkSameDevice(configuration, body);
    checkTransfer(body);
    transfer.body = body;
    Object.assign(transfer.packet, this.packetOf(configuration, body));
    const answer = { status: 200, body: viewOf(transfer) };
    this.nonIp.renew(configuration.device.imsi, transfer.packet, holdOf(body));
    return answer;
  }

  cancelDelivery(caller: Caller, id: string, delivery: string): Answer {
    const configuration = this.configurations.find(caller, id);
    const { packet } = this.changeable(configuration, delivery);
    configuration.transfers.delete(delivery);
    this.nonIp.withdraw(configuration.device.imsi, packet);
    return NO_CONTENT;
  }

  /** §4.4.5.4. False if nobody has a configuration for the device. */
  uplink(imsi: string, data: () => Uint8Array | undefined): boolean {
    const configurations = this.configurations.about(imsi);
    const bytes = configurations.length > 0 ? data() : undefined;
    if (!bytes) return false;
    for (const configuration of configurations)
      this.tell(configuration, { data: Buffer.from(bytes).toString("base64") });
    return true;
  }

  /** §4.4.5.5. What it holds fails, and is reported first. */
  terminate(configuration: Configuration, status = "TERMINATED"): void {
    for (const { packet } of configuration.transfers.values())
      this.nonIp.withdraw(configuration.device.imsi, packet);
    this.configurations.remove(configuration);
    this.tell(configuration, { status });
  }

  private tell(configuration: Configuration, news: object): void {
    const { self, device } = configuration;
    this.configurations.notify(configuration, {
      niddConfiguration: self,
      externalId: device.externalId,
      ...news,
    });
  }

  /** Returns once the packet has ended, which gives its `outcome`, or is known to wait. */
  private *send(configuration: Configuration, body: DownlinkTransfer) {
    const id = String(++configuration.sent);
    const firstNews = new Pending<Outcome | undefined>();
    let isHeld = false;
    const note = (status: string, wakesAt: number | undefined) => {
      transfer.deliveryStatus = status;
      transfer.requestedRetransmissionTime =
        wakesAt === undefined ? undefined : this.around.dates.of(wakesAt);
    };
    const packet: Packet = {
      ...this.packetOf(configuration, body),
      onWait: (wait, wakesAt) => {
        note(WAITS[wait], wakesAt);
        isHeld = true;
        firstNews.resolve(undefined);
      },
      onEnd: (outcome, wakesAt) => {
        note(ENDS[outcome][0], wakesAt);
        const { self: niddDownlinkDataTransfer, deliveryStatus, requestedRetransmissionTime } = transfer;
        const news = { niddDownlinkDataTransfer, deliveryStatus, requestedRetransmissionTime };
        if (configuration.transfers.delete(id) && isHeld) this.configurations.notify(configuration, news);
        firstNews.resolve(outcome);
      },
    };
    const transfer: Transfer = { body, packet, self: `${configuration.self}/downlink-data-deliveries/${id}` };
    configuration.transfers.set(id, transfer);
    this.nonIp.send(configuration.device.imsi, packet, holdOf(body));
    return { outcome: yield* firstNews, transfer };
  }

  private packetOf(configuration: Configuration, body: DownlinkTransfer): Packet {
    const option = body.pdnEstablishmentOption ?? configuration.body.pdnEstablishmentOption;
    const waitsForWaking = body.maximumLatency !== 0;
    return {
      data: this.frame(Buffer.from(body.data, "base64")),
      waitsForWaking,
      waitsForConnection: waitsForWaking && option !== "INDICATE_ERROR",
    };
  }

  private changeable(configuration: Configuration, delivery: string): Transfer {
    const transfer = transferIn(configuration, delivery);
    if (this.nonIp.isLeaving(configuration.device.imsi, transfer.packet))
      throw new Problem(409, "the packet is being sent", "SENDING");
    return transfer;
  }

  private remove(configuration: Configuration): void {
    const transfers = [...configuration.transfers.values()];
    configuration.transfers.clear();
    for (const { packet } of transfers) this.nonIp.withdraw(configuration.device.imsi, packet);
    this.configurations.remove(configuration);
  }

  private endOf(duration: string | null | undefined): number | undefined {
    return duration ? this.around.dates.toCome(duration, "duration") : undefined;
  }

  private expireAt(configuration: Configuration, time: number | undefined): void {
    this.configurations.expireAt(configuration, time, () => this.terminate(configuration));
  }

  private view(configuration: Configuration): object {
    return this.configurations.view(configuration, CONFIGURED);
  }
}

/** The size is in bits. */
const CONFIGURED = { maximumPacketSize: 8 * NON_IP_MTU, status: "ACTIVE" };

const holdOf = ({ maximumLatency = HOLD.usually }: DownlinkTransfer) => maximumLatency || HOLD.forPaging;

function transferIn({ transfers, sent }: Configuration, id: string): Transfer {
  const transfer = transfers.get(id);
  if (transfer) return transfer;
  throw /^[1-9]\d*$/.test(id) && Number(id) <= sent
    ? new Problem(404, "the packet is no longer held", "ALREADY_DELIVERED")
    : new Problem(404, "there is no such resource");
}

function checkOptions({
  reliableDataService,
  rdsPorts,
  pdnEstablishmentOption,
}: NiddConfigurationPatch): void {
  if (reliableDataService || rdsPorts !== undefined) throw unsupported("the reliable data service");
  if (pdnEstablishmentOption === "SEND_TRIGGER")
    throw unsupported("SEND_TRIGGER, since a device without a connection is not attached,");
}

function checkTransfer(transfer: DownlinkTransfer): void {
  checkOptions(transfer);
  if (transfer.msisdn !== undefined || transfer.externalGroupId !== undefined)
    throw unsupported("any identity but externalId");
  if (Buffer.byteLength(transfer.data, "base64") > NON_IP_MTU)
    throw new Problem(403, `a packet holds ${NON_IP_MTU} bytes at most`, "DATA_TOO_LARGE");
}
