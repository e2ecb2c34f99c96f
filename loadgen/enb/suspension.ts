// The eNB's side of User Plane CIoT: TS 36.300 §7.3a.3, with TS 36.413 §8.3.7 and §8.3.8.
import { s1ap } from "#messages";
import { sameBytes } from "../../proto/security/bytes.ts";
import type { Procedure } from "../../runtime/procedure.ts";
import type { Bearer } from "./bearer.ts";
import { causeOf, type UeContext } from "./ue-context.ts";

/** Longer than the MME repeats a request to the SGW. */
const PATIENCE = 15;

export function* suspend(context: UeContext): Procedure {
  context.tell({ ueContextSuspendRequest: { coverage: context.pagingCoverage } });
  const answer = yield* context.expect(PATIENCE, "ueContextSuspendResponse");
  if (context.place !== "serving") return;
  if (answer) {
    context.bearer?.keep(answer.ueContextSuspendResponse?.nextHop);
    context.suspend();
  } else if (!context.isReleased)
    context.tell({ ueContextReleaseRequest: { cause: s1ap.Cause.UNSPECIFIED } });
}

/** The bearer with its new key, if the device has worked out the same: TS 33.401 §7.2.11.4. */
export function verified({ bearer, cell, device }: UeContext, chainingCount: number): Bearer | undefined {
  const resumed = bearer?.movedTo(cell);
  const own = device.rrc.keyFor(cell, chainingCount);
  return resumed && own && sameBytes(resumed.key, own) ? resumed : undefined;
}

/** `packet` has come with the device's answer, or as early data. It waits for the MME's consent. */
export function* resume(context: UeContext, packet: Uint8Array | undefined): Procedure {
  const { establishment, device, link } = context;
  const carriesData = establishment === "data" || establishment === "page";
  const resumeCause = causeOf(establishment, carriesData && device.fleet.blueprint.delayTolerant);
  context.opened = true;
  context.tell({ ueContextResumeRequest: { resumeCause } });
  // The device's own timer ends the wait, if the MME does not.
  const answer = yield* context.expect(undefined, "ueContextResumeResponse", "ueContextResumeFailure");
  if (answer?.ueContextResumeFailure) context.release(answer.ueContextResumeFailure.cause);
  if (!answer?.ueContextResumeResponse) return;
  context.bearer?.keep(answer.ueContextResumeResponse.nextHop);
  link.signalDown(() => {
    if (context.place !== "serving") return;
    if (packet) context.sendPacket(packet);
    device.rrc.bearerEstablished();
  });
}
