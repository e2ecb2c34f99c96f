import type { nas } from "#messages";
import type { Challenge, UsimAnswer } from "../../../proto/security/eps-aka.ts";
import { answerChallenge } from "../../../proto/security/eps-aka.ts";
import type { NasSecurity } from "../../../proto/security/nas-security.ts";
import { credentialsOf, imsiOf } from "../../../scenario/blueprint/devices.ts";
import type { FleetBlueprint } from "../../../scenario/blueprint/types.ts";
import type { ProcedureName } from "../../records/records.ts";

/** The main states of TS 24.301 §5.1.3.2. In the last four the device is registered. */
export type EmmState =
  | "EMM-DEREGISTERED"
  | "EMM-REGISTERED-INITIATED"
  | "EMM-REGISTERED"
  | "EMM-TRACKING-AREA-UPDATING-INITIATED"
  | "EMM-SERVICE-REQUEST-INITIATED"
  | "EMM-DEREGISTERED-INITIATED";

const INITIATED: Record<ProcedureName, EmmState> = {
  attach: "EMM-REGISTERED-INITIATED",
  update: "EMM-TRACKING-AREA-UPDATING-INITIATED",
  service: "EMM-SERVICE-REQUEST-INITIATED",
  resume: "EMM-SERVICE-REQUEST-INITIATED",
  handover: "EMM-REGISTERED",
  detach: "EMM-DEREGISTERED-INITIATED",
};

/** A device's USIM, and what the network has given it under that IMSI. */
export class Identity {
  readonly imsi: string;
  /** Kept until the device detaches, also while it takes itself for deregistered. */
  guti: nas.Guti | undefined = undefined;
  security: NasSecurity | undefined = undefined;
  state: EmmState = "EMM-DEREGISTERED";
  address = 0;
  bearerId = 0;
  /** The network has agreed to Control Plane CIoT. */
  controlPlane = false;
  private tac = 0;
  private otherAreas: readonly nas.TrackingArea[] | undefined = undefined;
  private highestSqn: number;

  /** `subscriber` counts from the fleet's first. */
  constructor(
    private readonly fleet: FleetBlueprint,
    readonly subscriber: number,
  ) {
    this.imsi = imsiOf(fleet, subscriber);
    // A subscriber's own SQN must still be fresh: srsEPC and Open5GS put it into their next challenge as it is.
    this.highestSqn = fleet.config.usim.sqn ?? (fleet.subscriberRows?.[subscriber]?.sqn ?? 0) - 1;
  }

  get registered(): boolean {
    return this.state !== "EMM-DEREGISTERED" && this.state !== "EMM-REGISTERED-INITIATED";
  }

  // The transitions of figure 5.1.3.2.2.7.1.

  initiate(procedure: ProcedureName): void {
    if (this.registered !== (procedure === "attach")) this.state = INITIATED[procedure];
  }

  /** The procedure is over, and has left the device as it was unless one of the next two has been called. */
  conclude(): void {
    this.state = this.registered ? "EMM-REGISTERED" : "EMM-DEREGISTERED";
  }

  register(): void {
    this.state = "EMM-REGISTERED";
  }

  deregister(): void {
    this.state = "EMM-DEREGISTERED";
  }

  /** An accept without a TAI list leaves the old one. */
  registerIn({ tac, otherAreas }: nas.AttachAccept | nas.TrackingAreaUpdateAccept): void {
    if (tac === 0) return;
    this.tac = tac;
    this.otherAreas = otherAreas.length > 0 ? otherAreas : undefined;
  }

  isRegisteredIn(tac: number): boolean {
    return tac === this.tac || this.otherAreas?.some((area) => area.tac === tac) === true;
  }

  answer(challenge: Challenge, servingNetwork: Uint8Array): UsimAnswer {
    const credentials = credentialsOf(this.fleet, this.subscriber);
    if (this.fleet.config.usim.wrongKey) credentials.k = credentials.k.map((byte) => ~byte);
    const answer = answerChallenge(credentials, this.highestSqn, challenge, servingNetwork);
    if (answer.outcome === "accepted") this.highestSqn = answer.sqn;
    return answer;
  }
}
