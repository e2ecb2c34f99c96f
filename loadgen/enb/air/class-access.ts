import type { Host } from "../../../runtime/host.ts";
import type { Procedure } from "../../../runtime/procedure.ts";
import { type ClassConfig, preamblesOf } from "../../../scenario/carrier-schema.ts";
import type { CoverageClass } from "../../../scenario/energy-schema.ts";
import type { RadioConfig } from "../../../scenario/radio-schema.ts";
import type { RachSlot, Transceiver } from "./air.ts";
import type { Carrier } from "./carrier.ts";
import { type Contender, type Outcome, PreambleSlots } from "./preamble-slots.ts";
import { bitsOf, EXCHANGES } from "./rrc-sizes.ts";

/** The response window opens so long after the preamble: TS 36.321 §5.1.4. */
const BEFORE_WINDOW = 0.004;
/** The part of the contention timer that the wait for the downlink may reach. The rest is for what goes first. */
const BACKLOG_LIMIT = 0.5;

/** One device's random access, through all its preambles and classes. */
export interface ClassContender extends Contender {
  readonly device: Transceiver;
  /** When T300 runs out. */
  readonly deadline: number;
  /** What rides in its third message. */
  readonly earlyBytes: number | undefined;
  /** Its preambles in the present class. */
  attempts: number;
  /** What the cell made of the last. */
  outcome: Outcome;
  ended(succeeded: boolean, level: CoverageClass): void;
}

/** What each device that sent one preamble has used so far, in seconds. */
interface Spent {
  transmit: number;
  receive: number;
}

/**
 * The random access of one coverage class on one carrier, with the three messages that follow the preamble
 * (TS 36.321 §5.1). A device that keeps failing moves on to the `next` class.
 */
export class ClassAccess extends PreambleSlots<ClassContender> {
  private readonly link: ClassConfig;
  /** Of the slot in hand: those who sent each preamble. */
  private senders = new Map<number | undefined, ClassContender[]>();

  constructor(
    protected override readonly host: Pick<Host, "clock" | "metrics" | "random" | "spawn">,
    { collision, detection }: RadioConfig,
    private readonly carrier: Carrier,
    private readonly level: CoverageClass,
    private readonly next: ClassAccess | undefined,
    onSlot: ((slot: RachSlot) => void) | undefined,
    /** These are the class's preambles for early data. */
    private readonly early = false,
  ) {
    const link = carrier.config.coverage[level];
    const rachSlot = link.rachPeriod;
    const preambles = early ? link.earlyPreambles : link.preambles;
    super(
      host,
      { rachSlot, preambles, responses: preambles, collision, detection },
      onSlot && ((slot) => onSlot({ ...slot, coverage: level, ...(early && { early }) })),
    );
    this.link = link;
  }

  /** Its preamble goes in the first slot after `time`. */
  begin(contender: ClassContender, time: number): void {
    this.enter(this.slotAfter(time), contender);
  }

  protected conclude(_slot: number, contender: ClassContender, outcome: Outcome): void {
    contender.outcome = outcome;
    if (!this.senders.get(contender.preamble)?.push(contender))
      this.senders.set(contender.preamble, [contender]);
  }

  protected override contend(slot: number): void {
    super.contend(slot);
    const { senders, config } = this;
    this.senders = new Map();
    // A slot stands for the time until the next.
    this.carrier.log.use(
      this.level,
      senders.size / preamblesOf(this.carrier.config, this.link),
      config.rachSlot,
    );
    this.host.spawn(this.respond([...senders.values()]));
  }

  /** One response answers all the preambles of a slot, and goes before the connections' blocks. */
  private *respond(groups: ClassContender[][]): Procedure {
    const { host, carrier, link } = this;
    const { clock } = host;
    const opens = clock.now + link.preamble + BEFORE_WINDOW;
    const deadline = opens + carrier.config.responseWindow;
    const spent = () => ({ transmit: link.preamble, receive: clock.now - opens });
    yield* clock.until(opens);
    const detected = groups.filter((rivals) => rivals.some(({ outcome }) => outcome === "answered"));
    const answered = detected.slice(0, this.roomForAnswers());
    const seconds = carrier.downlinkSeconds(link, answered.length * EXCHANGES.response[1]);
    const isSent = answered.length > 0 && (yield* carrier.downlink.hold({ seconds, urgent: true, deadline }));
    if (isSent)
      for (const rivals of answered)
        host.spawn(this.early ? this.takeEarlyData(rivals, spent()) : this.resolve(rivals, spent()));
    const waiting = isSent ? groups.filter((rivals) => !answered.includes(rivals)) : groups;
    if (waiting.length > 0) yield* clock.until(deadline);
    const { backoff, overloadBackoff } = carrier.config;
    for (const rivals of waiting)
      this.retry(rivals, spent(), answered.length < detected.length ? overloadBackoff : backoff);
  }

  /** A response whose connection request could not be answered in time would only take room from the others. */
  private roomForAnswers(): number {
    const { carrier, link } = this;
    const { downlink, config } = carrier;
    const room = config.contentionTimer * BACKLOG_LIMIT - downlink.backlog;
    return Math.max(
      0,
      Math.ceil((room * downlink.usable) / carrier.downlinkSeconds(link, EXCHANGES.connection[1])),
    );
  }

  /** Contention resolution, §5.1.5: all who sent the preamble send a connection request, and one is answered. */
  private *resolve(rivals: ClassContender[], spent: Spent): Procedure {
    const { carrier, link } = this;
    const { clock } = this.host;
    const { gaps, contentionTimer } = carrier.config;
    const [request, setUp] = EXCHANGES.connection;
    const begins = (seconds: number) => {
      spent.transmit += seconds;
    };
    yield* clock.sleep(gaps.down + gaps.up);
    const block = { ...carrier.uplinkBlock(link, request), deadline: clock.now + contentionTimer, begins };
    if (!(yield* carrier.uplink.hold(block))) return this.retry(rivals, spent);
    yield* clock.sleep(gaps.turn);
    const since = clock.now;
    const answer = { seconds: carrier.downlinkSeconds(link, setUp), deadline: since + contentionTimer };
    const isAnswered = yield* carrier.downlink.hold(answer);
    spent.receive += clock.now - since;
    const winner = isAnswered ? rivals.find(({ outcome }) => outcome === "answered") : undefined;
    this.retry(
      rivals.filter((rival) => rival !== winner),
      spent,
    );
    if (!winner) return;
    yield* clock.sleep(gaps.down + gaps.acknowledgement);
    yield* carrier.uplink.hold({ seconds: link.acknowledgement, begins });
    yield* clock.sleep(gaps.turn);
    winner.device.spend("randomAccess", spent.transmit, spent.receive);
    this.countPreamble(winner, "answered");
    this.end(winner, true);
  }

  /** The third message carries the data. Those who lose hear of it when the winner could first be answered. */
  private *takeEarlyData(rivals: ClassContender[], spent: Spent): Procedure {
    const { carrier, link } = this;
    const { clock } = this.host;
    const { gaps, contentionTimer } = carrier.config;
    const sizeOf = ({ earlyBytes = 0 }: ClassContender) => EXCHANGES.connection[0] + earlyBytes;
    const longest = Math.max(...rivals.map(sizeOf));
    for (const { device } of rivals) device.spend("randomAccess", spent.transmit, spent.receive);
    yield* clock.sleep(gaps.down + gaps.up);
    let onAir = 0;
    const begins = (seconds: number) => {
      onAir = seconds;
    };
    const block = { ...carrier.uplinkBlock(link, longest), deadline: clock.now + contentionTimer, begins };
    const winner = (yield* carrier.uplink.hold(block))
      ? rivals.find(({ outcome }) => outcome === "answered")
      : undefined;
    for (const rival of rivals)
      rival.device.spend("data", (onAir * bitsOf(sizeOf(rival))) / bitsOf(longest), 0);
    if (winner) {
      this.countPreamble(winner, "answered");
      this.end(winner, true);
    }
    const losers = rivals.filter((rival) => rival !== winner);
    if (losers.length === 0) return;
    const receive = carrier.downlinkSeconds(link, EXCHANGES.connection[1]);
    yield* clock.sleep(gaps.turn + receive);
    this.retry(losers, { transmit: 0, receive });
  }

  private retry(
    contenders: ClassContender[],
    { transmit, receive }: Spent,
    backoff = this.carrier.config.backoff,
  ): void {
    const { clock, random } = this.host;
    const { attempts } = this.carrier.config;
    for (const contender of contenders) {
      const { device, outcome, deadline } = contender;
      device.spend("randomAccess", transmit, receive);
      this.countPreamble(contender, outcome === "answered" ? "unanswered" : outcome);
      contender.attempts = (contender.attempts + 1) % attempts;
      const channel = contender.attempts === 0 ? this.next : this;
      const time = clock.now + random.between(0, backoff);
      if (channel && time < deadline && !device.asleep) channel.begin(contender, time);
      else this.end(contender, false);
    }
  }

  private end(contender: ClassContender, succeeded: boolean): void {
    this.countAccess(contender, succeeded);
    contender.ended(succeeded, this.level);
  }
}
