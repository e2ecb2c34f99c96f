import type { nas } from "#messages";
import { s1ap } from "#messages";
import type { Habit } from "../../scenario/habits.ts";
import type { EnbHost, Terminal } from "./terminal.ts";
import { UeContext } from "./ue-context.ts";

const FAILING_SETUPS = 0.2;
/** A UERadioAccessCapabilityInformation of TS 36.331 that lists no radio. */
const RADIO_CAPABILITY = Uint8Array.of(0x00, 0x10, 0x00, 0x00);

/** In Initial Context Setup, or as the target of a handover. */
export function failsToSetUp({ fleet }: Terminal, { host }: EnbHost): boolean {
  return fleet.blueprint.config.habits.includes("failing-setup") && host.random.chance(FAILING_SETUPS);
}

/** The faults and habits of real eNBs, wrapped round the steps of a sound one, for a fleet that has `habits`. */
export class QuirkyUeContext extends UeContext {
  protected override configureBearer(request: s1ap.InitialContextSetupRequest): void {
    if (failsToSetUp(this.device, this.around))
      this.tell({ initialContextSetupFailure: { cause: s1ap.Cause.FAILURE_IN_RADIO_INTERFACE_PROCEDURE } });
    else super.configureBearer(request);
  }

  protected override confirmBearer(
    request: s1ap.InitialContextSetupRequest,
    message: nas.Message | undefined,
  ): void {
    if (this.has("radio-capability") && request.radioCapability.length === 0)
      this.tell({ ueCapabilityInfoIndication: { radioCapability: RADIO_CAPABILITY } });
    if (this.has("echo") && this.tunnel) this.around.userPlane.echo?.(this.tunnel.address);
    if (this.has("early-complete") && message?.attachAccept) {
      this.device.rrc.receive(message);
      this.answerSetUp(request);
    } else super.confirmBearer(request, message);
  }

  /** Two of them end an idle connection without asking the MME. */
  protected override askForRelease(cause: s1ap.Cause): void {
    const { mme, id: enbUeS1apId, mmeUeS1apId } = this;
    if (cause !== s1ap.Cause.USER_INACTIVITY || !(this.has("reset") || this.has("forgetful"))) {
      super.askForRelease(cause);
      return;
    }
    if (this.has("reset")) {
      this.trace("up", "reset");
      mme.send({ reset: { cause: s1ap.Cause.OM_INTERVENTION, connections: [{ enbUeS1apId, mmeUeS1apId }] } });
    } else mme.forgetful = true;
    this.close(cause);
  }

  private has(habit: Habit): boolean {
    return this.device.fleet.blueprint.config.habits.includes(habit);
  }
}
