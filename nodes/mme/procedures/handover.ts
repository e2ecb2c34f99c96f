// Handover between two eNBs of this MME, without a change of SGW: TS 23.401 §5.5.1.
import { type gtpu, s1ap } from "#messages";
import { globalEnbId } from "../../../proto/identities.ts";
import { PROCEDURE_DURATION, PROCEDURES } from "../../../runtime/metrics/core-metrics.ts";
import { Failure, type Procedure } from "../../../runtime/procedure.ts";
import type { Mme } from "../mme.ts";
import { NO_ENB_ID, type S1Connection } from "../s1-connection.ts";
import type { ServedEnb } from "../served-enb.ts";
import type { UeContext } from "../ue-context.ts";
import { dropConnection, newConnection, releaseS1 } from "./s1-release.ts";

const { Cause } = s1ap;

/** How long the target may take to answer, and the device to arrive there. The source's own timers are shorter. */
const ALLOCATION_TIME = 5;
const ARRIVAL_TIME = 60;

/** `cause` is what the eNB is told. */
class HandoverFailure extends Failure {
  constructor(
    reason: string,
    readonly cause: s1ap.Cause,
  ) {
    super(reason);
  }
}

const NO_CONTEXT = new HandoverFailure("no-context", Cause.UNKNOWN_MME_UE_S1AP_ID);
const NOT_ALLOWED = new HandoverFailure("not-allowed", Cause.HANDOVER_TARGET_NOT_ALLOWED);
const UNKNOWN_TARGET = new HandoverFailure("unknown-target", Cause.UNKNOWN_TARGET_ID);
const NO_ANSWER = new HandoverFailure("timeout", Cause.HANDOVER_FAILURE_IN_TARGET);
const CANCELLED = new HandoverFailure("cancelled", Cause.HANDOVER_CANCELLED);
const BUSY = new HandoverFailure("busy", Cause.INTERACTION_WITH_OTHER_PROCEDURE);
const NOT_SWITCHED = new HandoverFailure("gateway", Cause.HANDOVER_FAILURE_IN_TARGET);

/** X2 handover, §5.5.1.1.2. The device is at the target already. */
export function* pathSwitch(
  mme: Mme,
  enb: ServedEnb,
  { enbUeS1apId, mmeUeS1apId }: { enbUeS1apId: number; mmeUeS1apId: number },
  { enb: tunnel, area, cellId }: s1ap.PathSwitchRequest,
): Procedure {
  const connection = mme.enbs.connections.get(mmeUeS1apId);
  const failure = yield* holdingContext(mme, "x2-handover", connection, function* (connection, ue) {
    const tac = enb.tacOf(area);
    if (!tunnel || enb.nbIotAreas.includes(tac)) throw NOT_ALLOWED;
    if (mme.enbs.withId(enb.globalId) !== enb) throw UNKNOWN_TARGET;
    const former = enb.connections.get(enbUeS1apId);
    if (former !== connection) dropConnection(mme, former);
    connection.moveTo({ enb, tac, enbUeS1apId, mmeUeS1apId });
    connection.cellId = cellId;
    yield* switchPath(mme, connection, ue, tunnel);
    connection.sendUncounted({
      pathSwitchRequestAcknowledge: { nextHop: connection.freshNextHop(ue), maySuspend: ue.suspend },
    });
  });
  if (failure)
    enb.link.send({ enbUeS1apId, mmeUeS1apId, pathSwitchRequestFailure: { cause: failure.cause } });
}

/** S1 handover, §5.5.1.2.2, with its rejection (§5.5.1.2.3) and its cancel (§5.5.1.2.4). */
export function* s1Handover(mme: Mme, connection: S1Connection, required: s1ap.HandoverRequired): Procedure {
  // TS 36.413 §8.4.1.1: one preparation at a time.
  if (connection.handover)
    return connection.sendUncounted({ handoverPreparationFailure: { cause: BUSY.cause } });
  const handover: S1Connection["handover"] = { target: undefined, isCancelled: false };
  connection.handover = handover;
  let isCommanded = false;
  const failure = yield* holdingContext(mme, "s1-handover", connection, function* (source, ue) {
    if (handover.isCancelled) throw CANCELLED;
    const target = requestResources(mme, source, ue, required);
    handover.target = target;
    const answer = yield* awaitEnb(source, ALLOCATION_TIME, "handoverRequestAcknowledge");
    const { enb: tunnel, container, bearerId, forwarding } = answer.handoverRequestAcknowledge ?? {};
    if (!tunnel) throw NOT_ALLOWED;
    // The SGW has no tunnels for indirect forwarding.
    source.sendUncounted({
      handoverCommand: { container, bearerId, forwarding: required.directForwarding ? forwarding : null },
    });
    isCommanded = true;
    const arrival = yield* awaitEnb(source, ARRIVAL_TIME, "handoverNotify");
    source.cellId = arrival.handoverNotify?.cellId ?? null;
    const left = newConnection(
      mme,
      source.enb,
      source.tac,
      source.rat,
      source.enbUeS1apId,
      source.mmeUeS1apId,
    );
    source.handover = handover.target = undefined;
    source.moveTo(target);
    left.enb.connections.add(left);
    try {
      yield* switchPath(mme, source, ue, tunnel);
    } finally {
      left.release(Cause.SUCCESSFUL_HANDOVER);
    }
  });
  if (connection.handover === handover) connection.handover = undefined;
  if (!failure) return;
  if (handover.target) giveUpTarget(mme, handover.target);
  if (!isCommanded && !handover.isCancelled)
    connection.sendUncounted({ handoverPreparationFailure: { cause: failure.cause } });
}

/** Step 5. */
function requestResources(mme: Mme, source: S1Connection, ue: UeContext, required: s1ap.HandoverRequired) {
  const { targetGlobalId, targetEnbId, targetArea, cause, container, leavesLte } = required;
  if (leavesLte) throw NOT_ALLOWED;
  const enb = mme.enbs.withId(targetGlobalId || globalEnbId(mme.host.wire.plmn, targetEnbId));
  if (!enb) throw UNKNOWN_TARGET;
  const tac = enb.tacOf(targetArea);
  if (enb.nbIotAreas.includes(tac)) throw NOT_ALLOWED;
  const target = newConnection(mme, enb, tac, source.rat, NO_ENB_ID);
  target.source = source;
  mme.enbs.connections.set(target.mmeUeS1apId, target);
  const context = {
    sgw: mme.sgw.uplinkTunnel(ue),
    qci: ue.qci,
    networkCapability: ue.security.capabilities,
    maySuspend: ue.suspend,
  };
  target.sendUncounted({ handoverRequest: { cause, context, container, nextHop: source.freshNextHop(ue) } });
  return target;
}

/** The target's answer to a Handover Request, which names the connection by the MME's id. False if none is awaited. */
export function targetAnswered(mme: Mme, enb: ServedEnb, pdu: s1ap.Pdu): boolean {
  const target = mme.enbs.connections.get(pdu.mmeUeS1apId ?? 0);
  const source = target?.source;
  if (!source || target.enb !== enb || target.enbUeS1apId !== NO_ENB_ID) return false;
  if (pdu.handoverFailure) target.forget();
  else if (pdu.enbUeS1apId === null) return false;
  else {
    dropConnection(mme, enb.connections.get(pdu.enbUeS1apId));
    target.enbUeS1apId = pdu.enbUeS1apId;
    enb.connections.add(target);
  }
  source.offer(pdu);
  return true;
}

/** TS 36.413 §8.4.5. It is acknowledged also where nothing is left to cancel. */
export function cancelHandover(source: S1Connection, pdu: s1ap.Pdu): void {
  if (source.handover) source.handover.isCancelled = true;
  source.offer(pdu);
  source.sendUncounted({ handoverCancelAcknowledge: {} });
}

function* awaitEnb(source: S1Connection, seconds: number, type: s1ap.Pdu["message"]): Procedure<s1ap.Pdu> {
  const answer = yield* source.waitForEnb(seconds, type, "handoverFailure", "handoverCancel");
  if (answer?.handoverFailure) throw new HandoverFailure("target", answer.handoverFailure.cause);
  if (answer?.message !== type || !answer) throw answer ? CANCELLED : NO_ANSWER;
  return answer;
}

function giveUpTarget(mme: Mme, target: S1Connection): void {
  target.source = undefined;
  target.release(Cause.HANDOVER_CANCELLED);
  if (target.enbUeS1apId === NO_ENB_ID) mme.enbs.connections.delete(target.mmeUeS1apId);
}

/** If the SGW does not follow, the device is released, and its next service request puts that right. */
function* switchPath(mme: Mme, connection: S1Connection, ue: UeContext, tunnel: gtpu.Endpoint): Procedure {
  connection.enbTunnel = tunnel;
  ue.learnCell(connection);
  mme.monitoring?.located(ue);
  if (yield* mme.sgw.switchPath(ue, tunnel)) return mme.journal?.handedOver(ue, connection.enb);
  mme.host.spawn(releaseS1(mme, connection, Cause.TRANSPORT_RESOURCE_UNAVAILABLE));
  throw NOT_SWITCHED;
}

/** Runs the steps once the context is theirs, counts them, and gives their failure. */
function* holdingContext(
  mme: Mme,
  name: string,
  connection: S1Connection | undefined,
  steps: (connection: S1Connection, ue: UeContext) => Procedure,
): Procedure<HandoverFailure | undefined> {
  const { clock, metrics } = mme.host;
  const start = clock.now;
  const ue = connection?.ue;
  if (ue) {
    yield* mme.workload.process({ openedFor: "handover" });
    yield* ue.lock();
  }
  try {
    if (!ue?.registered || ue.connection !== connection || !connection || connection.closing)
      throw NO_CONTEXT;
    if (!connection.enbTunnel || !ue.holdsTunnel || connection.rat === "nb-iot") throw NOT_ALLOWED;
    yield* steps(connection, ue);
    metrics.counter(PROCEDURES, name, "accepted", "none").inc();
    metrics.histogram(PROCEDURE_DURATION, name).observe(clock.now - start);
    return undefined;
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    const isRefused = error instanceof HandoverFailure && error !== CANCELLED && error !== NO_ANSWER;
    const outcome = isRefused ? "rejected" : "aborted";
    metrics.counter(PROCEDURES, name, outcome, error.reason).inc();
    if (connection) mme.journal?.failed(connection, name, outcome, error);
    return error instanceof HandoverFailure ? error : BUSY;
  } finally {
    ue?.unlock();
  }
}
