// Kept by the SCEF.
import { counter, gauge } from "./definition.ts";

export const NON_IP_CONNECTIONS = gauge("epclab_scef_connections", "PDN connections without IP.");
export const NON_IP_UPLINK = counter(
  "epclab_scef_uplink_packets_total",
  "Non-IP packets from devices, in a run also registrations and receipts: forwarded, or dropped because no application has a configuration for the device.",
  ["outcome"],
);
export const NON_IP_DOWNLINK = counter(
  "epclab_scef_downlink_packets_total",
  "Non-IP packets for devices, in a run also the MTC server's, as each ends: sent, unreachable, no-connection, timeout, next-hop, withdrawn or no-room.",
  ["outcome"],
);
export const NON_IP_HELD = gauge("epclab_scef_held_packets", "Downlink packets that wait for their devices.");
export const T8_RESOURCES = gauge(
  "epclab_scef_resources",
  "NIDD configurations, trigger transactions and monitoring subscriptions.",
  ["api"],
);
export const T8_REQUESTS = counter("epclab_scef_requests_total", "Requests on T8, by HTTP status.", [
  "status",
]);
export const T8_NOTIFICATIONS = counter(
  "epclab_scef_notifications_total",
  "Notifications, as each ends: delivered, or dropped as refused (any status but 2xx), unreachable, timeout or queue-full.",
  ["outcome"],
);
