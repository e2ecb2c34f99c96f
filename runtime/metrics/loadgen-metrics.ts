// Kept by the load generator. Durations are scenario seconds.
import { counter, gauge, histogram, SECONDS_BOUNDS } from "./definition.ts";

const FLEET = ["fleet"];
const FLEET_AND_CAUSE = ["fleet", "cause"];

export const DEVICES_ATTACHED = counter(
  "epclab_loadgen_devices_attached_total",
  "Devices that have completed an attach, each counted once.",
  FLEET,
);
export const ATTACH_REJECTS = counter(
  "epclab_loadgen_attach_rejects_total",
  "Attach Rejects and Authentication Rejects that devices received.",
  FLEET_AND_CAUSE,
);
export const ACCESS_REJECTS = counter(
  "epclab_loadgen_access_rejects_total",
  "Service Rejects that devices received.",
  FLEET_AND_CAUSE,
);
export const ACCESS_FAILURES = counter(
  "epclab_loadgen_access_failures_total",
  "Accesses that ended in the cell, before the core heard of them.",
  FLEET_AND_CAUSE,
);
export const TURNED_AWAY = counter(
  "epclab_loadgen_turned_away_total",
  "Attempts that were refused, by the core, by the cell or by barring.",
  ["fleet", "by", "cause"],
);
export const DEVICE_PROCEDURE_DURATION = histogram(
  "epclab_loadgen_procedure_duration_seconds",
  "From a device's random access to the accept of its attach, service request, update or detach.",
  ["fleet", "procedure"],
  SECONDS_BOUNDS,
);
export const DEVICE_PROCEDURES_FAILED = counter(
  "epclab_loadgen_procedures_failed_total",
  "Attempts at those procedures that failed, as the device saw it.",
  ["fleet", "procedure", "cause"],
);
export const GRANTS = counter(
  "epclab_loadgen_grants_total",
  "Answers to a wish for PSM, a T3412 or a CIoT optimisation: granted as asked, changed, or refused.",
  ["fleet", "feature", "outcome"],
);
export const GRANTED_SECONDS = counter(
  "epclab_loadgen_granted_seconds_total",
  "The sum of the timers in those answers.",
  ["fleet", "feature"],
);
export const NETWORK_DETACHES = counter(
  "epclab_loadgen_network_detaches_total",
  "Times that the network told a device to detach, or took its bearer away.",
  FLEET,
);
export const DEVICE_DISCARDED_NAS = counter(
  "epclab_loadgen_discarded_nas_total",
  "NAS messages that devices could not read, or whose protection was missing or wrong.",
);
export const PAGES_ANSWERED = counter(
  "epclab_loadgen_pages_answered_total",
  "Times that paging woke a device.",
  FLEET,
);
export const REPORTS_DUE = counter("epclab_loadgen_reports_due_total", "Reports that fell due.", FLEET);
export const REPORTS_REQUESTED = counter(
  "epclab_loadgen_reports_requested_total",
  "Those of the reports due that the MTC server asked for.",
  FLEET,
);
export const REPORTS_DELIVERED = counter(
  "epclab_loadgen_reports_delivered_total",
  "Reports that the MTC server received.",
  FLEET,
);
export const REPORTS_UNOBSERVED = counter(
  "epclab_loadgen_reports_unobserved_total",
  "Reports sent into another core that has no MTC server behind it.",
  FLEET,
);
export const REPORTS_FAILED = counter(
  "epclab_loadgen_reports_failed_total",
  "Reports given up on.",
  FLEET_AND_CAUSE,
);
export const REPORTS_RECOVERED = counter(
  "epclab_loadgen_reports_recovered_total",
  "Reports that arrived after they had been counted as failed.",
  FLEET_AND_CAUSE,
);
export const REPORT_LATENCY = histogram(
  "epclab_loadgen_report_latency_seconds",
  "From when a report fell due to its arrival at the MTC server.",
  FLEET,
  SECONDS_BOUNDS,
);
export const COVERAGE_REPORTS = counter(
  "epclab_loadgen_coverage_reports_total",
  "On NB-IoT and LTE-M: reports whose fate is certain, as delivered or by the cause of their failure.",
  ["fleet", "coverage", "outcome"],
);
export const COVERAGE_LATENCY = histogram(
  "epclab_loadgen_coverage_latency_seconds",
  "On NB-IoT and LTE-M: from when a report fell due to its arrival.",
  ["fleet", "coverage"],
  SECONDS_BOUNDS,
);
export const COVERAGE_JOULES = counter(
  "epclab_loadgen_coverage_joules_total",
  "On NB-IoT and LTE-M: the energy of transmitting and receiving, in random access and while connected.",
  ["fleet", "coverage"],
);
export const ON_AIR_SECONDS = counter(
  "epclab_loadgen_on_air_seconds_total",
  "Time that devices spent in random access or connected.",
  FLEET,
);
export const AWAKE_SECONDS = counter(
  "epclab_loadgen_awake_seconds_total",
  "Time that devices spent on air or listening for pages, added when they fall asleep.",
  FLEET,
);
export const CLOCK_LAG = gauge(
  "epclab_loadgen_clock_lag_seconds",
  "The furthest that any process has run behind the scenario clock in this run.",
);
