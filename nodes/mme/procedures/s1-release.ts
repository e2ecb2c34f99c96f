import { gtpc, s1ap } from "#messages";
import { selectMme } from "../../../proto/node-selection.ts";
import type { Rat } from "../../../proto/rat.ts";
import { RELEASE_PATIENCE } from "../../../runtime/links/s1-link.ts";
import type { Procedure } from "../../../runtime/procedure.ts";
import type { Mme } from "../mme.ts";
import { type ConnectionEnb, S1Connection } from "../s1-connection.ts";
import type { ServedEnb } from "../served-enb.ts";
import type { UeContext } from "../ue-context.ts";
import { enterIdle } from "./idle-mode.ts";
import { releaseSuspended, removeContext } from "./remove-context.ts";

const TARGET_LOST = new s1ap.Pdu({
  handoverFailure: new s1ap.WithCause({ cause: s1ap.Cause.HANDOVER_FAILURE_IN_TARGET }),
});

/** What becomes of the connection after a procedure: it stays, or is released with this cause. */
export type Ending = s1ap.Cause | "stay-connected";

/** Where messages are lost, a release that is not confirmed ends with a Reset of that connection. */
export function newConnection(
  mme: Mme,
  enb: ConnectionEnb,
  tac: number,
  rat: Rat,
  enbUeS1apId: number,
  mmeUeS1apId = mme.enbs.connectionIds.next(),
): S1Connection {
  const connection = new S1Connection(mme.host, enb, tac, rat, enbUeS1apId, mmeUeS1apId);
  if (mme.losesS1) connection.onRelease = () => awaitRelease(mme, connection);
  return connection;
}

function awaitRelease(mme: Mme, connection: S1Connection): void {
  mme.host.clock.timeout(RELEASE_PATIENCE, () => {
    const { enb, enbUeS1apId, mmeUeS1apId } = connection;
    if (enb.connections.get(enbUeS1apId) !== connection) return;
    enb.link.send({ reset: { cause: s1ap.Cause.UNSPECIFIED, connections: [{ enbUeS1apId, mmeUeS1apId }] } });
    dropConnection(mme, connection);
  });
}

/** S1 release, TS 23.401 §5.3.5. */
export function* releaseS1(mme: Mme, connection: S1Connection, cause: s1ap.Cause): Procedure {
  connection.abort();
  const { ue } = connection;
  // The target of a handover has gone, so its source waits no longer.
  connection.source?.offer(TARGET_LOST);
  if (ue?.suspended === connection) return releaseSuspended(ue, cause);
  if (!ue) return connection.release(cause);
  yield* ue.lock();
  if (ue.connection === connection) {
    yield* closeTunnel(mme, ue);
    mme.journal?.saw(ue, connection.enb);
    ue.connection = undefined;
    const orderly = cause === s1ap.Cause.NORMAL_RELEASE || cause === s1ap.Cause.USER_INACTIVITY;
    const moves = orderly && connection.openedFor !== "attach" && belongsElsewhere(mme, ue);
    connection.release(moves ? s1ap.Cause.LOAD_BALANCING_TAU_REQUIRED : cause);
    if (ue.registered) enterIdle(mme, ue);
    else removeContext(mme, ue);
  } else connection.release(cause);
  ue.unlock();
}

/** Steps 2 and 3. The caller holds the lock. */
export function* closeTunnel(mme: Mme, ue: UeContext): Procedure {
  if (!ue.holdsTunnel || ue.removed) return;
  if (yield* mme.gatewayOf(ue).releaseAccessBearers(ue)) mme.tunnels.giveBack(ue);
  else removeContext(mme, ue);
}

/** The cell has gone or been reset, and all its devices are idle. */
export function dropConnections(mme: Mme, enb: ServedEnb): void {
  for (const connection of enb.connections.takeAll()) {
    connection.forget();
    mme.host.spawn(releaseS1(mme, connection, s1ap.Cause.RADIO_CONNECTION_WITH_UE_LOST));
  }
}

/** The cell no longer has this one. */
export function dropConnection(mme: Mme, connection: S1Connection | undefined): void {
  if (!connection) return;
  const wasReleased = connection.releasedAt !== undefined;
  connection.enb.connections.delete(connection.enbUeS1apId);
  connection.forget();
  if (!wasReleased) mme.host.spawn(releaseS1(mme, connection, s1ap.Cause.RADIO_CONNECTION_WITH_UE_LOST));
}

/** TS 23.007 §21: the cell has refused a packet. A procedure under way is about to set up another tunnel. */
export function tunnelLost(mme: Mme, ue: UeContext | undefined): gtpc.Cause {
  const connection = ue?.connection;
  // The notification and its answer.
  connection?.messages?.inc(2);
  if (connection && !connection.running)
    mme.host.spawn(releaseS1(mme, connection, s1ap.Cause.TRANSPORT_RESOURCE_UNAVAILABLE));
  return ue ? gtpc.Cause.REQUEST_ACCEPTED : gtpc.Cause.CONTEXT_NOT_FOUND;
}

/** Load re-balancing, §4.3.7.3: after the pool has changed, a device moves when it is next heard from. */
export function belongsElsewhere(mme: Mme, ue: UeContext): boolean {
  return selectMme(mme.host.topology.mmes, ue.imsi)?.mmeCode !== mme.identity.mmeCode;
}
