// The device's side of attach, tracking area update and detach (TS 24.301 §5.5), and of handover.

import type { nas } from "#messages";
import { edrxReceivedOn } from "../../../proto/3gpp/edrx.ts";
import { asRequested } from "../../../proto/3gpp/nas/power-saving.ts";
import { NAS_RETRANSMISSIONS } from "../../../proto/nas-timers.ts";
import type { Procedure } from "../../../runtime/procedure.ts";
import { AccessFailure } from "../../access-failure.ts";
import type { Cell } from "../rrc.ts";
import type { Emm } from "./emm.ts";
import { NOT_ACCEPTED, RELEASED_NORMALLY } from "./emm.ts";
import { connectForSignalling } from "./resume.ts";

/** Before an attach counts as failed, RRC tries this often to get through, about a second apart. */
const RRC_ATTEMPTS = 4;

export function* attach(emm: Emm): Procedure {
  const { identity, fleet } = emm;
  const { profile } = fleet;
  yield* connectPatiently(emm);
  const attachRequest = {
    imsi: identity.imsi,
    apn: profile.apn,
    powerSaving: powerSavingFor(emm, "attach"),
    controlPlane: fleet.profile.controlPlane,
    suspend: fleet.profile.suspend || undefined,
    ...gutiOf(emm),
    ...profile.attachFields,
    ...emm.access.attachFields(),
  };
  const { attachAccept } = yield* emm.signalling.request({ attachRequest }, profile.timers.T3410);
  if (!attachAccept?.guti) throw NOT_ACCEPTED;

  identity.address = attachAccept.pdnAddress;
  identity.bearerId = attachAccept.esm?.bearerId ?? 0;
  identity.controlPlane = fleet.profile.controlPlane && attachAccept.controlPlane;
  identity.registerIn(attachAccept);
  identity.register();
  emm.useGuti(attachAccept.guti, attachAccept);
  takeGrant(emm, attachAccept.powerSaving);
  emm.attempt?.noteTerms(attachRequest, attachAccept);
  emm.signalling.send({ attachComplete: { bearerId: identity.bearerId } });
  emm.carriesData = emm.rrc.hasBearer;
  emm.updateDue = emm.carriesData && profile.updatesWhileConnected;
  emm.application.attached();
  fleet.onAttached(emm.index);
  if (!fleet.blueprint.registers) fleet.progress.settle(emm.index);
}

/** The records must have the timers that the message has, which on the standard wire are rounded. */
function powerSavingFor({ access, fleet, host }: Emm, job: "attach" | "update"): nas.PowerSaving.$Properties {
  const own = access.powerSaving(fleet.profile.powerSaving, job);
  const wish =
    own.edrx && fleet.profile.rat === "nb-iot" ? { ...own, edrx: { ...own.edrx, nbIot: true } } : own;
  return host.wire.name === "3gpp" ? asRequested(wish) : wish;
}

function takeGrant(emm: Emm, grant: nas.PowerSaving | null): void {
  if (grant?.edrx) {
    grant.edrx = edrxReceivedOn(emm.fleet.profile.rat, grant.edrx);
    grant.edrx.epoch = emm.host.hyperframeEpoch();
  }
  emm.granted = emm.fleet.sharedGrant(grant);
}

function gutiOf({ fleet: { profile }, identity, number }: Emm): nas.AttachRequest.$Properties | undefined {
  return (
    profile.foreignGuti && {
      imsi: "",
      guti: identity.guti ?? { ...profile.foreignGuti, mTmsi: number + 1 },
      ksi: identity.security?.ksi,
    }
  );
}

function* connectPatiently(emm: Emm): Procedure {
  const { clock, random } = emm.host;
  for (let attempt = 1; ; attempt++) {
    try {
      return yield* emm.connect("attach");
    } catch (error) {
      const passing = error instanceof AccessFailure && error.by === "cell" && error.t302 === undefined;
      // On the other radios an access goes on until T300 runs out, which NAS counts as a failure.
      const mayRepeat = emm.fleet.profile.rat === "lte" && !emm.access.inAHurry;
      if (!passing || attempt === RRC_ATTEMPTS || !mayRepeat) throw error;
    }
    yield* clock.sleep(random.between(0.5, 1.5));
  }
}

export function* trackingAreaUpdate(
  emm: Emm,
  active = emm.fleet.profile.activeFlag && !emm.identity.controlPlane,
): Procedure {
  const { identity, fleet } = emm;
  const connected = emm.rrc.state === "connected";
  if (!connected) yield* connectForSignalling(emm, "update");
  const periodic = !connected && identity.isRegisteredIn(emm.rrc.tac);
  const request = {
    guti: identity.guti,
    ksi: identity.security?.ksi,
    periodic,
    networkCapability: periodic ? undefined : fleet.profile.networkCapability,
    combined: fleet.profile.combined,
    active,
    powerSaving: powerSavingFor(emm, "update"),
    controlPlane: fleet.profile.controlPlane,
    suspend: fleet.profile.suspend || undefined,
  };
  const answer = yield* emm.signalling.request(
    { trackingAreaUpdateRequest: request },
    fleet.profile.timers.T3430,
  );
  const accept = answer.trackingAreaUpdateAccept;
  if (!accept) throw NOT_ACCEPTED;

  identity.registerIn(accept);
  // §5.5.3.2.4: without a T3412 the old one stays. PSM must be granted each time.
  if (accept.powerSaving) accept.powerSaving.periodicUpdate ??= emm.granted?.periodicUpdate ?? null;
  takeGrant(emm, accept.powerSaving);
  emm.updateDue = false;
  emm.attempt?.noteTerms(request, accept);
  if (accept.guti) {
    emm.useGuti(accept.guti);
    emm.signalling.send({ trackingAreaUpdateComplete: {} });
  }
  // The MME does not end a connection that was resumed for the update.
  const isDone = !connected && emm.carriesData && emm.outbox.length === 0;
  if (isDone && fleet.profile.releaseAssistance && emm.attempt?.purpose === "update") emm.rrc.release();
}

/** Throws AccessFailure. A device that stays connected in its old cell has not moved. */
export function* handOver(emm: Emm, cell: Cell): Procedure {
  const { rrc, fleet } = emm;
  const { connection } = rrc;
  emm.movingTo = undefined;
  if (connection)
    connection.quietUntil =
      emm.outbox.length === 0 ? (connection.quietUntil ?? connection.inactiveAt) : undefined;
  connection?.setActive(true);
  yield* rrc.handOver(fleet.profile.handover ?? "x2", cell, () => {
    const next = emm.movingTo;
    emm.enter(cell);
    if (next !== cell) emm.movingTo = next;
  });
}

/** With `plainly`, it leaves its habits aside. */
export function* detach(emm: Emm, establishment: "detach" | "final", plainly = false): Procedure {
  const { identity } = emm;
  const wasConnected = emm.rrc.state === "connected";
  if (!wasConnected) yield* connectForSignalling(emm, establishment);
  if (!plainly && !wasConnected && identity.registered && emm.fleet.profile.detachesWhileConnected)
    yield* trackingAreaUpdate(emm, true);
  const switchOff = !plainly && emm.fleet.profile.switchesOff;
  const detachRequest = { guti: identity.guti, ksi: identity.security?.ksi, switchOff };
  const repeats = establishment === "final" || switchOff ? 0 : NAS_RETRANSMISSIONS;
  const answer = yield* emm.signalling.request({ detachRequest }, emm.fleet.profile.timers.T3421, repeats);
  if (switchOff ? answer !== RELEASED_NORMALLY : !answer.detachAccept) throw NOT_ACCEPTED;
  emm.useGuti(undefined);
  identity.deregister();
}
