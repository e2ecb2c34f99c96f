// Durations are scenario seconds.
import { counter, gauge, histogram } from "./definition.ts";

// Device triggering.
export const REGISTERED_DEVICES = gauge(
  "epclab_server_registered_devices",
  "Devices known to the MTC server.",
  ["fleet"],
);
export const TRIGGERS_WAITING = gauge("epclab_iwf_triggers_waiting", "Triggers that the MTC-IWF holds.");
export const TRIGGERS_BUFFERED = counter(
  "epclab_iwf_triggers_buffered_total",
  "Triggers that had to wait for a tracking area update.",
);
export const TRIGGER_OUTCOMES = counter("epclab_iwf_trigger_outcomes_total", "Delivery reports sent.", [
  "outcome",
]);

// Control Plane CIoT and the MME's capacity.
export const SERVICE_MESSAGES = counter(
  "epclab_mme_service_messages_total",
  "S1AP and S11 messages on connections that a service request or a resume opened.",
  ["bearer", "fleet_number"],
);
export const ARRIVALS = counter("epclab_mme_arrivals_total", "Procedures taken up.");
export const CAPACITY = gauge(
  "epclab_mme_capacity_ratio",
  "The emulated capacity, as a multiple of the first.",
);
export const CAPACITY_SECONDS = counter("epclab_mme_capacity_seconds_total", "Emulated capacity times time.");
export const ARRIVAL_GAPS = histogram(
  "epclab_mme_service_interarrival_seconds",
  "Time between service requests.",
  [],
  // Sixteen buckets a decade, from 1 µs to 100 s.
  Array.from({ length: 129 }, (_, i) => Number((10 ** (i / 16 - 6)).toPrecision(3))),
);
export const CONNECTION_TIMES = histogram(
  "epclab_mme_service_connection_seconds",
  "With core.processing: from a service request to the end of its connection's release.",
  [],
  // Sixteen buckets a decade, from 100 µs to 1,000 s.
  Array.from({ length: 113 }, (_, i) => Number((10 ** (i / 16 - 4)).toPrecision(3))),
);

// Overload control.
export const TUNNEL_LIMIT = gauge("epclab_mme_tunnel_limit", "This MME's part of core.maxTunnels.");
export const OVERLOADS = counter("epclab_mme_overload_starts_total", "Times that the MME declared overload.");
