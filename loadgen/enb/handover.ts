// Handover, as the two eNBs and the device go through it: TS 36.300 §10.1.2.1, and TS 23.401 §5.5.1.2 over S1.
import { s1ap } from "#messages";
import {
  chainingCountIn,
  referenceIn,
  writeStatus,
  writeToSource,
  writeToTarget,
} from "../../proto/3gpp/s1ap/handover-containers.ts";
import { causeName } from "../../proto/codec.ts";
import { sameBytes } from "../../proto/security/bytes.ts";
import { keyForCell } from "../../proto/security/key-chain.ts";
import { Pending, type Procedure } from "../../runtime/procedure.ts";
import { AccessFailure } from "../access-failure.ts";
import type { Air } from "./air/air.ts";
import { EXCHANGES } from "./air/rrc-sizes.ts";
import { Bearer } from "./bearer.ts";
import { ForwardedPackets } from "./forwarded-packets.ts";
import { failsToSetUp } from "./quirks.ts";
import type { Terminal } from "./terminal.ts";
import { type CellSide, type S1Side, signalling, type UeContext } from "./ue-context.ts";

const { Cause } = s1ap;

/** TS1RELOCprep; the wait for Path Switch Request Acknowledge, or TS1RELOCoverall; and a target's wait for its device. */
const PREPARATION_TIME = 3;
const COMPLETION_TIME = 15;
const ARRIVAL_TIME = 60;

const RELEASED = new AccessFailure("released", "silence");
const NO_ANSWER = new AccessFailure("timeout", "silence");

/** What a handover needs of a cell. */
export interface HandoverCell extends CellSide {
  readonly air: Air;
  /** Undefined while its eNB has no S1 with that MME. */
  associationWith(mmeCode: number): S1Side | undefined;
  newContext(mme: S1Side, device: Terminal): UeContext;
  readonly handovers: Handovers;
}

/** Called when the device is on the target. */
type Arrived = (target: UeContext) => void;

/** X2 runs within the load generator, and takes the delay of S1. */
function x2Delay({ around: { host } }: CellSide): number {
  const { delays, delay } = host.settings.links;
  return delays?.["S1-MME"] ?? delay;
}

/** Throws AccessFailure. The device is then on the source, or idle if it had left that. */
export function* x2Handover(source: UeContext, cell: HandoverCell, arrived: Arrived): Procedure {
  const { clock } = source.around.host;
  const { device, tunnel } = source;
  yield* measurementReport(source);
  // Handover Request, and its Acknowledge.
  yield* clock.sleep(2 * x2Delay(cell));
  const mme = cell.associationWith(source.mme.mmeCode);
  const bearer = source.bearer?.movedTo(cell);
  assertServing(source);
  if (!mme || !bearer || failsToSetUp(device, source.around)) throw new AccessFailure("no-target", "cell");
  const target = prepare(cell.newContext(mme, device), bearer, tunnel);
  yield* execute(source, target, cell, bearer.chainingCount, arrived);

  target.mmeUeS1apId = source.mmeUeS1apId;
  target.opened = true;
  target.tell({
    pathSwitchRequest: {
      enb: target.endpoint,
      bearerId: bearer.id,
      networkCapability: device.fleet.profile.ownCapability,
    },
  });
  const answer = yield* target.expect(
    COMPLETION_TIME,
    "pathSwitchRequestAcknowledge",
    "pathSwitchRequestFailure",
  );
  if (answer?.pathSwitchRequestAcknowledge) {
    bearer.keep(answer.pathSwitchRequestAcknowledge.nextHop);
    // UE Context Release, over X2.
    clock.after(x2Delay(cell), () => source.close(Cause.SUCCESSFUL_HANDOVER));
    return;
  }
  const failure = refusal(answer?.pathSwitchRequestFailure, target);
  // Either of the two may be the one that the MME knows.
  if (source.place !== "closed") source.abort();
  if (answer) target.close(Cause.UNSPECIFIED);
  else if (target.place !== "closed") target.abort();
  throw failure;
}

/** Throws AccessFailure, as `x2Handover` does. */
export function* s1Handover(source: UeContext, cell: HandoverCell, arrived: Arrived): Procedure {
  const { host } = source.around;
  const { handovers } = cell;
  const siteOf = ({ number, tac }: CellSide) => ({ plmn: host.wire.plmn, enbId: number + 1, tac });
  const { enbId: targetEnbId, ...targetArea } = siteOf(cell);
  yield* measurementReport(source);
  const handover: Preparation = { device: source.device, cell, target: undefined };
  const container = writeToTarget(siteOf(source.cell), siteOf(cell), source.id);
  handovers.set(source.id, handover);
  source.say({
    handoverRequired: {
      cause: Cause.HANDOVER_DESIRABLE,
      targetEnbId,
      targetArea,
      directForwarding: true,
      container,
    },
  });
  const answer = yield* source.expect(PREPARATION_TIME, "handoverCommand", "handoverPreparationFailure");
  handovers.delete(source.id);
  const { target } = handover;
  if (!answer?.handoverCommand || !target) {
    const failure = refusal(answer?.handoverPreparationFailure, source);
    if (!answer?.handoverPreparationFailure && source.place === "serving")
      source.say({ handoverCancel: { cause: Cause.RELOCATION_PREPARATION_EXPIRY } });
    throw failure;
  }
  source.say({ enbStatusTransfer: { container: writeStatus(target.bearer?.id ?? 0) } });
  yield* execute(source, target, cell, chainingCountIn(answer.handoverCommand.container), arrived);
  target.tell({ handoverNotify: {} });
  host.clock.timeout(
    COMPLETION_TIME,
    () => source.place === "left" && source.requestRelease(Cause.RELOCATION_OVERALL_EXPIRY),
  );
}

/** A handover over S1 that waits for the MME. The target finds it by what the source put into the container. */
export interface Preparation {
  readonly device: Terminal;
  readonly cell: HandoverCell;
  target: UeContext | undefined;
}

/** Of all the eNBs of a load generator, by the id at the source. */
export type Handovers = Map<number, Preparation>;

/** Handover Resource Allocation, TS 36.413 §8.4.2. */
export function admit(mme: S1Side, handovers: Handovers, pdu: s1ap.Pdu, request: s1ap.HandoverRequest): void {
  const { mmeUeS1apId } = pdu;
  const { context, nextHop, container } = request;
  const handover = handovers.get(referenceIn(container) ?? 0);
  if (
    !handover ||
    handover.target ||
    !context?.sgw ||
    !nextHop ||
    failsToSetUp(handover.device, handover.cell.around)
  ) {
    mme.send({ mmeUeS1apId, handoverFailure: { cause: Cause.NO_RADIO_RESOURCES_IN_TARGET } });
    return;
  }
  const { device, cell } = handover;
  const bearer = new Bearer(context.bearerId, context.maySuspend, keyForCell(nextHop, cell));
  const target = prepare(cell.newContext(mme, device), bearer, context.sgw);
  handover.target = target;
  target.mmeUeS1apId = mmeUeS1apId;
  target.opened = true;
  target.offer(pdu);
  target.say({
    handoverRequestAcknowledge: {
      enb: target.endpoint,
      bearerId: bearer.id,
      container: writeToSource(bearer.chainingCount),
    },
  });
}

function prepare(target: UeContext, bearer: Bearer, sgw: UeContext["tunnel"]): UeContext {
  const { clock } = target.around.host;
  target.place = "awaited";
  target.bearer = bearer;
  target.inbound = new ForwardedPackets(clock, (packet) => target.deliver(packet));
  target.openTunnel(sgw);
  clock.timeout(ARRIVAL_TIME, () => target.place === "awaited" && target.abort());
  return target;
}

/** From the command to the device's arrival. If it does not get there, both ends are given up. */
function* execute(
  source: UeContext,
  target: UeContext,
  cell: HandoverCell,
  chainingCount: number,
  arrived: Arrived,
): Procedure {
  const { clock } = source.around.host;
  const { rrc } = source.device;
  const { inbound, bearer } = target;
  const overX2 = (arrive: () => void) => void clock.after(x2Delay(cell), arrive);
  try {
    assertServing(source);
    source.forwardsTo = {
      fromSource: (packet) => overX2(() => inbound?.fromSource(packet)),
      end: () => overX2(() => inbound?.end()),
    };
    yield* overTheAir(source, "down");
    source.scheduler?.close();
    rrc.commandedToMove();
    const key = rrc.keyFor(cell, chainingCount);
    const access = yield* cell.air.randomAccess(rrc, "data");
    target.useScheduler(access.scheduler);
    rrc.accessed(access.preambles, access.succeeded, access.level);
    if (source.place !== "serving" || target.place !== "awaited") throw RELEASED;
    if (!access.succeeded) throw new AccessFailure("rach", "cell");
    if (!key || !bearer || !sameBytes(key, bearer.key)) throw new AccessFailure("wrong-key", "cell");
  } catch (error) {
    if (target.opened && source.place === "serving")
      source.say({ handoverCancel: { cause: Cause.HANDOVER_CANCELLED } });
    if (!target.opened) target.close(Cause.HANDOVER_CANCELLED);
    if (source.forwardsTo && source.place === "serving") source.abort();
    throw error;
  }
  source.vacate("left");
  target.place = "serving";
  target.quietUntil = source.quietUntil;
  arrived(target);
  inbound?.deviceArrived();
}

/** It waits until the packets of the handover before are in order. */
function* measurementReport(source: UeContext): Procedure {
  if (source.inbound) yield* source.inbound.over;
  yield* overTheAir(source, "up");
  assertServing(source);
}

function* overTheAir(context: UeContext, way: "up" | "down"): Procedure {
  const { scheduler, link } = context;
  const crossed = new Pending<void>();
  const [report, command] = EXCHANGES.handover;
  const arrive = () => crossed.resolve();
  context.onClose = arrive;
  if (way === "down") link.signalDown(scheduler ? () => scheduler.down(signalling(command), arrive) : arrive);
  else if (scheduler) scheduler.up(signalling(report), () => link.signalUp(arrive, false));
  else link.signalUp(arrive, false);
  if (context.place === "serving") yield* crossed;
  if (context.place !== "serving") throw RELEASED;
}

function assertServing({ place, releasing }: UeContext): void {
  if (place !== "serving" || releasing) throw RELEASED;
}

function refusal(failure: s1ap.WithCause | null | undefined, { place, releasing }: UeContext): AccessFailure {
  if (failure) return new AccessFailure(causeName(Cause, failure.cause), "core");
  return place === "serving" && !releasing ? NO_ANSWER : RELEASED;
}
