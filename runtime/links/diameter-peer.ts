import { diameter } from "#messages";
import { causeName, decode, encode, MalformedMessage, type MessageType } from "../../proto/codec.ts";
import type { Host } from "../host.ts";
import { MESSAGES_SENT } from "../metrics/link-metrics.ts";
import type { Counter } from "../metrics/metrics.ts";
import type { Connection, Receiver } from "../network.ts";
import { type Eventual, isDeferred, Pending, type Procedure, resolved } from "../procedure.ts";
import { KeepAlive } from "./keep-alive.ts";
import { Transactions } from "./transactions.ts";

const { ResultCode } = diameter;

/** Tx: how long an answer may take. */
const ANSWER_TIMEOUT = 10;
/** Tw: how often the watchdog asks (RFC 3539). */
const WATCHDOG_INTERVAL = 30;
const REPEAT_PAUSE = 0.1;

type CommandOf<Type> = Type extends `${infer Name}Request` ? Name : never;
export type Command = CommandOf<MessageName>;
type MessageName = MessageType<diameter.Pdu>;
type Outgoing = diameter.Pdu.$Properties;

export interface Answer<Name extends Command> {
  /** UNABLE_TO_DELIVER also when the link is down or no answer came. */
  result: diameter.ResultCode;
  body?: diameter.Pdu[`${Name}Answer`];
}

export interface Reply<Name extends Command> {
  result: diameter.ResultCode;
  body?: Outgoing[`${Name}Answer`];
}

export type Request<Name extends Command> = NonNullable<Outgoing[`${Name}Request`]>;

export type DiameterHandlers = {
  [Name in Command]?: (
    request: NonNullable<diameter.Pdu[`${Name}Request`]>,
    peer: DiameterPeer,
  ) => Eventual<Reply<Name>>;
};

export function joinHandlers(all: (DiameterHandlers | undefined)[]): DiameterHandlers {
  return Object.assign({}, ...all);
}

export const SUCCESS = { result: ResultCode.SUCCESS } as const;
const UNSUPPORTED = { result: ResultCode.COMMAND_UNSUPPORTED } as const;

/** The envelope's field names, built once, as joining strings for each message is slow. */
const fieldNames = new Map<string, { command: Command; request: MessageName; answer: MessageName }>();
for (const field of Object.getOwnPropertyNames(diameter.Pdu.prototype).filter((name) =>
  name.endsWith("Request"),
)) {
  const command = field.replace(/Request$/, "") as Command;
  const names = { command, request: `${command}Request`, answer: `${command}Answer` } as const;
  fieldNames.set(command, names).set(field, names);
}

export function undeliverable<Name extends Command>(): Pending<Answer<Name>> {
  return resolved({ result: ResultCode.UNABLE_TO_DELIVER });
}

/** One end of a Diameter connection. Either end may ask. */
export class DiameterPeer implements Receiver {
  name = "";
  /** S6a, Gx and so on. */
  application = "";
  private open = true;
  /** Since the watchdog last asked. */
  private hasSpoken = false;
  private sent: Counter | undefined;
  private readonly watchdog: KeepAlive;
  private readonly transactions: Transactions<diameter.Pdu>;

  constructor(
    private readonly host: Host,
    readonly connection: Connection,
    private readonly handlers: DiameterHandlers,
    private readonly onClosed: () => void,
  ) {
    this.transactions = new Transactions(host.clock, {
      timeout: ANSWER_TIMEOUT,
      retransmissions: 0,
      firstId: 1,
    });
    this.watchdog = new KeepAlive(host, WATCHDOG_INTERVAL, () => host.spawn(this.checkPeer()));
    this.watchdog.next();
  }

  /** `imsi` is for the trace alone. */
  request<Name extends Command>(command: Name, body: Request<Name>, imsi?: string): Pending<Answer<Name>> {
    const fields = fieldNames.get(command);
    if (!this.open || !fields) return undeliverable();
    const { host } = this;
    const answer = new Pending<Answer<Name>>();
    this.transactions.begin({
      transmit: (hopByHop) => {
        host.trace(imsi, host.name, this.name, this.application, fields.request);
        this.send({ hopByHop, resultCode: ResultCode.NONE, message: fields.request, body });
      },
      finish: (pdu) => {
        if (!pdu) return answer.resolve({ result: ResultCode.UNABLE_TO_DELIVER });
        const { resultCode: result, message, body } = pdu;
        if (host.traces(imsi)) {
          const refusal = result === ResultCode.SUCCESS ? "" : `: ${causeName(ResultCode, result)}`;
          host.trace(imsi, this.name, host.name, this.application, fields.answer + refusal);
        }
        answer.resolve({ result, body: (message === fields.answer ? body : null) as Answer<Name>["body"] });
      },
    });
    return answer;
  }

  /** For a request that frees something at the peer. Where messages are lost, it is repeated while it `isStillDue`. */
  insist<Name extends Command>(
    command: Name,
    body: Request<Name>,
    imsi: string,
    isStillDue = () => true,
  ): void {
    const { host } = this;
    const ask = () => this.request(command, body, imsi);
    const mayRepeat = () => this.open && isStillDue();
    function* repeat(): Procedure {
      while ((yield* ask()).result === ResultCode.UNABLE_TO_DELIVER) {
        // A full backlog fails a request at once.
        yield* host.clock.sleep(REPEAT_PAUSE);
        if (!mayRepeat()) return;
      }
    }
    if (host.network.faults?.mayLose(this.application)) host.spawn(repeat());
    else ask();
  }

  close(): void {
    this.connection.close();
    this.closed();
  }

  frame(frame: Uint8Array): void {
    const pdu = decode(diameter.Pdu, frame);
    this.hasSpoken = true;
    if (pdu.resultCode !== ResultCode.NONE) this.transactions.finish(pdu.hopByHop, pdu);
    else if (this.open) this.host.spawn(this.serve(pdu));
  }

  closed(): void {
    if (!this.open) return;
    this.open = false;
    this.watchdog.stop();
    this.onClosed();
    this.transactions.abandonAll();
  }

  private *serve(pdu: diameter.Pdu): Procedure {
    const { hopByHop } = pdu;
    const fields = fieldNames.get(pdu.message ?? "");
    if (!fields) return this.send({ hopByHop, resultCode: UNSUPPORTED.result });
    let reply: Reply<Command>;
    try {
      const { command } = fields;
      const eventual =
        command === "deviceWatchdog" ? SUCCESS : this.handlers[command]?.(pdu.body as never, this);
      reply = (isDeferred<Reply<Command> | undefined>(eventual) ? yield* eventual : eventual) ?? UNSUPPORTED;
    } catch (error) {
      const malformed = error instanceof MalformedMessage;
      if (!malformed) this.host.fault(error);
      reply = { result: malformed ? ResultCode.MISSING_AVP : ResultCode.UNABLE_TO_COMPLY };
    }
    this.send({ hopByHop, resultCode: reply.result, message: fields.answer, body: reply.body ?? {} });
  }

  private send(pdu: Outgoing): void {
    if (!this.open) return;
    if (this.application) this.sent ??= this.host.metrics.counter(MESSAGES_SENT, this.application);
    this.sent?.inc();
    this.connection.send(encode(diameter.Pdu, pdu));
  }

  /** RFC 3539 §3.4.1: any message shows that the peer is alive, however far behind it is with its answers. */
  private *checkPeer(): Procedure {
    this.hasSpoken = false;
    yield* this.request("deviceWatchdog", {});
    if (this.hasSpoken && this.open) this.watchdog.next({ wire: this.application, mayLose: false });
    else this.close();
  }
}
