// Kept by the network functions. Durations are scenario seconds.
import { counter, gauge, histogram, SECONDS_BOUNDS } from "./definition.ts";

export const PROCEDURES = counter(
  "epclab_mme_procedures_total",
  "Procedures ended, by outcome: accepted, rejected or aborted.",
  ["procedure", "outcome", "cause"],
);
export const PROCEDURE_DURATION = histogram(
  "epclab_mme_procedure_duration_seconds",
  "From the cell's sending of the request to the end of an accepted procedure.",
  ["procedure"],
  SECONDS_BOUNDS,
);
export const CONTEXTS = gauge("epclab_mme_contexts", "UE contexts in the MME.");
export const S1_CONNECTIONS = gauge("epclab_mme_s1_connections", "Devices with a signalling connection.");
export const ASSOCIATIONS = gauge("epclab_mme_s1_associations", "Cells that have completed S1 Setup.");
export const ATTACH_QUEUE = gauge(
  "epclab_mme_attach_queue_length",
  "Attach Requests that wait to be taken up.",
);
export const PAGES = counter("epclab_mme_pages_total", "Times that a device was paged, repeats included.");
export const PAGING_OUTCOMES = counter(
  "epclab_mme_paging_outcomes_total",
  "Downlink notifications for idle devices: answered, unanswered or unreachable.",
  ["outcome"],
);
export const DISCARDED_NAS = counter(
  "epclab_mme_discarded_nas_total",
  "NAS messages that failed the integrity check.",
);
export const REAUTHENTICATIONS = counter(
  "epclab_mme_reauthentications_total",
  "Tracking area updates that needed a new authentication.",
);
export const IMPLICIT_DETACHES = counter(
  "epclab_mme_implicit_detaches_total",
  "Contexts removed without a word to the device.",
  ["reason"],
);

export const SUBSCRIBERS = gauge("epclab_hss_subscribers", "Subscribers in use in this run.");
export const STORED_SUBSCRIBERS = gauge("epclab_hss_stored_subscribers", "Subscribers in the store on disk.");
export const VECTORS = counter("epclab_hss_vectors_total", "Authentication vectors issued.");
export const RESYNCHRONISATIONS = counter(
  "epclab_hss_resynchronisations_total",
  "Sequence numbers taken over from a USIM.",
);
export const SQNS_EXHAUSTED = counter(
  "epclab_hss_sqns_exhausted_total",
  "Vectors refused because the subscriber's 48-bit sequence number is used up.",
);

export const SESSIONS = gauge("epclab_sessions", "Sessions in the SGW, the PGW or the PCRF.", ["role"]);
export const TUNNELS = gauge("epclab_sgw_tunnels", "Access tunnels open, on S1-U or S11-U.", ["interface"]);
export const TUNNELS_OPENED = counter("epclab_sgw_tunnels_opened_total", "Access tunnels opened.", [
  "interface",
]);
export const BUFFERED_PACKETS = gauge(
  "epclab_sgw_buffered_packets",
  "Downlink packets that wait for paging.",
);

export const REPORTS_RECEIVED = counter(
  "epclab_server_reports_total",
  "Reports at the MTC server: accepted, duplicate, wrong-device or outside-window.",
  ["outcome"],
);
export const MISROUTED_REQUESTS = counter(
  "epclab_server_misrouted_requests_total",
  "Those of the wrong-device reports that came under another IMSI than the one asked.",
);

export const TIME_AT_NODE = histogram(
  "epclab_processing_seconds",
  "With core.processing: from the arrival of a message or packet to the end of the work on it.",
  ["role"],
  SECONDS_BOUNDS,
);

export const PLUGIN_HOOKS = counter(
  "epclab_plugin_hooks_total",
  "Hooks given by plug-ins, of those that only some runs call.",
  ["plugin", "hook"],
);
