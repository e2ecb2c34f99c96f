import type { gtpu } from "#messages";
import type { Counter } from "../../runtime/metrics/metrics.ts";
import type { Pending, Procedure } from "../../runtime/procedure.ts";
import type { UeContext } from "./ue-context.ts";

type Step<Result = void> = Procedure<Result> | Pending<Result>;

/** Where a device's PDN connection leads: to its SGW, or without IP to the SCEF. */
export interface Gateway {
  sendUplink(ue: UeContext, packet: Uint8Array): void;
  /** Downlink data may flow: to that cell, or without one to the MME. */
  modifyBearer(ue: UeContext, s1uEnb?: gtpu.Endpoint): Step;
  /** False if the connection is lost. */
  releaseAccessBearers(ue: UeContext): Step<boolean>;
  /** The device cannot be reached for what waits. */
  abandonDownlink(ue: UeContext): void;
  deleteSession(ue: UeContext, messages?: Counter): Procedure;
}
