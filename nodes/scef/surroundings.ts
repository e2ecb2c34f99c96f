import type { Host } from "../../runtime/host.ts";
import type { DiameterServer } from "../../runtime/links/diameter-server.ts";
import type { Procedure } from "../../runtime/procedure.ts";
import type { Identities } from "./bodies.ts";
import type { Dates, Device, Notifier } from "./resources.ts";

/** What each API is handed. */
export interface Surroundings {
  readonly host: Host;
  readonly notifier: Notifier;
  readonly dates: Dates;
  /** The MMEs on T6a, and epclab's own servers. */
  readonly peers: DiameterServer;
  /** Throws Problem. The MME knows a device only by its IMSI, so most of T8 needs it to have its own. */
  identify(identities: Identities, needs?: "own IMSI"): Procedure<Device>;
}
