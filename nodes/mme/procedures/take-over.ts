import { nas, s1ap } from "#messages";
import type { NasSecurity } from "../../../proto/security/nas-security.ts";
import type { Procedure } from "../../../runtime/procedure.ts";
import type { Mme } from "../mme.ts";
import { Rejection } from "../rejection.ts";
import type { S1Connection } from "../s1-connection.ts";
import type { Sender } from "../sender.ts";
import type { UeContext } from "../ue-context.ts";
import { authenticateAgain } from "./authentication.ts";
import { leaveIdle } from "./idle-mode.ts";
import { releaseSuspended, removeContext } from "./remove-context.ts";
import { closeTunnel } from "./s1-release.ts";

/**
 * Makes `connection` the context's own, and holds the context's lock for the rest of the procedure.
 * An older connection's procedure is wound up first. False if that left no context.
 */
export function* takeOver(
  mme: Mme,
  connection: S1Connection,
  ue: UeContext,
  security: NasSecurity,
): Procedure<boolean> {
  ue.connection?.abort();
  yield* ue.lock();
  const older = ue.connection;
  if (older) {
    yield* closeTunnel(mme, ue);
    older.release(s1ap.Cause.RADIO_CONNECTION_WITH_UE_LOST);
    ue.connection = undefined;
  }
  if (ue.removed) {
    ue.unlock();
    return false;
  }
  if (ue.suspended) ue.suspended.messages = connection.messages;
  releaseSuspended(ue, s1ap.Cause.NORMAL_RELEASE);
  ue.connection = connection;
  ue.security = security;
  connection.ue = ue;
  connection.security = security;
  connection.holdsLock = true;
  ue.learnCell(connection);
  leaveIdle(mme, ue);
  return true;
}

/**
 * Takes over the context of a registered device. If its message failed the integrity check, it must
 * first authenticate again, where the procedure allows that (TS 24.301 §4.4.4.3).
 */
export function* resume(
  mme: Mme,
  connection: S1Connection,
  { ue, verified, ksi }: Sender,
  unverified: "reject" | "authenticate",
): Procedure<UeContext> {
  if (!ue || (!verified && unverified === "reject"))
    throw new Rejection(nas.EmmCause.IDENTITY_CANNOT_BE_DERIVED);
  const checkedWith = ue.security;
  yield* mme.workload.process(connection);
  const security = verified ? checkedWith : yield* authenticateAgain(mme, connection, ue, ksi);
  connection.assertOpen();
  if ((yield* takeOver(mme, connection, ue, security)) && ue.registered) return ue;
  removeContext(mme, ue);
  throw new Rejection(nas.EmmCause.IMPLICITLY_DETACHED);
}
