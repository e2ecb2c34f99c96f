// The device's side of the resume of a suspended connection: TS 24.301 §5.3.1.3.
import type { Procedure } from "../../../runtime/procedure.ts";
import { AccessFailure } from "../../access-failure.ts";
import type { Establishment } from "../rrc.ts";
import type { Emm } from "./emm.ts";

/** False if the network has ended the connection instead. Throws AccessFailure if it does not answer. */
export function* resume(emm: Emm, packet?: Uint8Array): Procedure<boolean> {
  try {
    const answer = yield* emm.signalling.resume(packet, emm.fleet.profile.timers.T3417);
    emm.carriesData = Boolean(answer.serviceAccept) && emm.rrc.state === "connected";
    return Boolean(answer.serviceAccept);
  } catch (error) {
    if (error instanceof AccessFailure && error.reason === "released" && emm.isOn) return false;
    throw error;
  }
}

/** An update or a detach resumes too, and is then sent as on any open connection. */
export function* connectForSignalling(emm: Emm, establishment: Establishment): Procedure {
  yield* emm.connect(establishment);
  if (emm.rrc.hasBearer && !(yield* resume(emm))) yield* emm.connect(establishment);
}
