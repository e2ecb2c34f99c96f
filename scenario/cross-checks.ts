// What is wrong with a scenario although each key is right by itself.

import { NON_IP_MTU } from "../proto/3gpp/defaults.ts";
import { parseCidr } from "../proto/identities.ts";
import { nearestCodableValues } from "../proto/nas-timers.ts";
import type { Rat } from "../proto/rat.ts";
import { RATS } from "../proto/rat.ts";
import { preamblesOf, rachShare } from "./carrier-schema.ts";
import { edrxProblem } from "./edrx-schema.ts";
import { COVERAGE_CLASSES } from "./energy-schema.ts";
import { victimOf } from "./fault-schema.ts";

import type { FleetConfig } from "./fleet-schema.ts";
import { formatDuration } from "./input/duration.ts";
import type { WithKeys } from "./mechanism-keys.ts";
import { barringSteps, radioOf } from "./radio-schema.ts";
import { carrierIn, ratsOf } from "./radios.ts";
import type { KeyPath, ScenarioSource } from "./scenario-source.ts";
import type { Scenario } from "./schema.ts";

type Refuse = (path: KeyPath, message: string) => never;

export function crossCheck(scenario: Scenario, source: ScenarioSource): void {
  const refuse: Refuse = (path, message) => {
    throw source.problem(path, message);
  };
  const refuseInRadio: Refuse = (path, message) => refuse(["radio", ...path], message);
  for (const rat of ratsOf(scenario)) {
    checkBarring(radioOf(scenario.radio, rat), refuseInRadio);
    checkCarrier(scenario, rat, refuseInRadio);
  }
  warnOfUnusedRadios(scenario, source);
  for (const [name, fleet] of Object.entries(scenario.fleets)) {
    const refuseInFleet: Refuse = (path, message) => refuse(["fleets", name, ...path], message);
    const own = source.mechanisms
      .flatMap(({ traffic }: WithKeys) => traffic ?? [])
      .find(({ kind }) => kind === fleet.traffic?.kind);
    checkDevices(fleet, own !== undefined, refuseInFleet);
    checkEdrx(scenario.radio, fleet, refuseInFleet);
    checkWayOfSending(fleet, refuseInFleet);
    if (fleet.pdn === "non-ip") checkNonIp(fleet, refuseInFleet);
    if (fleet.mobility?.handover && scenario.cells === 1)
      source.warnings.add(
        source.describe(["fleets", name, "mobility", "handover"], "does nothing, since there is one cell"),
      );
    checkTraffic(scenario, fleet, own?.finite === true, refuseInFleet);
  }
  if (scenario.duration === undefined && Object.values(scenario.fleets).every((fleet) => fleet.background)) {
    refuse(["duration"], "is needed when every fleet is in the background");
  }
}

function checkBarring(radio: Scenario["radio"], refuse: Refuse): void {
  for (const key of ["barring", "extendedBarring"] as const) {
    let free = 0;
    barringSteps<{ start: number; until?: number | undefined; every?: number }>(radio[key]).forEach(
      (step, i) => {
        const { start, until = Number.POSITIVE_INFINITY, every = Number.POSITIVE_INFINITY } = step;
        const path = Array.isArray(radio[key]) ? [key, i] : [key];
        if (until <= start) refuse([...path, "until"], "must be later than start");
        if (start < free) refuse([...path, "start"], "cannot be before the until of the step before it");
        if (every < radio.pagingCycle)
          refuse([...path, "every"], "cannot be shorter than pagingCycle, in which devices hear of a change");
        free = until;
      },
    );
  }
}

const RADIO_KEY = { "nb-iot": "nbIot", "lte-m": "lteM" } as const;

/** Those keys of `radio` that NB-IoT and LTE-M have of their own. */
const LTE_KEYS = [
  "coverage",
  "pagingCycle",
  "pagingOccasions",
  "rachSlot",
  "preambles",
  "responses",
  "backoffSlots",
  "retry",
  "transmissions",
];

function warnOfUnusedRadios(scenario: Scenario, source: ScenarioSource): void {
  const inUse = ratsOf(scenario);
  for (const rat of RATS.filter((one) => !inUse.includes(one)))
    for (const key of rat === "lte" ? LTE_KEYS : [RADIO_KEY[rat]])
      if (source.document.hasIn(["radio", key]))
        source.warnings.add(source.describe(["radio", key], `does nothing, since no fleet has rat: ${rat}`));
}

function checkCarrier(scenario: Scenario, rat: Rat, refuse: Refuse): void {
  const carrier = carrierIn(scenario, rat);
  if (!carrier) return;
  const path = [RADIO_KEY[carrier.rat], "coverage"];
  for (const name of COVERAGE_CLASSES)
    if (carrier.coverage[name].preamble > carrier.coverage[name].rachPeriod)
      refuse([...path, name, "rachPeriod"], "cannot be shorter than the class's preamble");
  for (const name of COVERAGE_CLASSES)
    if (preamblesOf(carrier, carrier.coverage[name]) > carrier.mostPreambles)
      refuse(
        [...path, name, "earlyPreambles"],
        `and preambles cannot together be more than ${carrier.mostPreambles}`,
      );
  const percent = Math.round(100 * rachShare(carrier));
  if (percent > 90) refuse(path, `gives random access ${percent}% of the uplink; lengthen a rachPeriod`);
}

function checkEdrx(radio: Scenario["radio"], { edrx, rat }: FleetConfig, refuse: Refuse): void {
  if (!edrx) return;
  const problem = edrxProblem(rat, edrx);
  if (problem) refuse(["edrx", problem.key], problem.message);
  const key = rat === "lte" ? "radio" : `radio.${RADIO_KEY[rat]}`;
  if (edrx.window < radioOf(radio, rat).pagingCycle)
    refuse(["edrx", "window"], `cannot be shorter than ${key}.pagingCycle: it must hold a paging occasion`);
}

function checkWayOfSending({ earlyData, bearer, rat, mobility }: FleetConfig, refuse: Refuse): void {
  if (earlyData && bearer === "user-plane")
    refuse(
      ["earlyData"],
      "needs bearer: control-plane or suspend, since a service request has no keys yet for its packet",
    );
  if (earlyData && rat === "lte")
    refuse(["earlyData"], "needs rat: nb-iot or lte-m; the standard has it for no other radio");
  if (!mobility?.handover) return;
  if (rat === "nb-iot")
    refuse(
      ["mobility", "handover"],
      "cannot be used, since NB-IoT has no handover: its devices change cell only while idle",
    );
  if (bearer === "control-plane")
    refuse(
      ["mobility", "handover"],
      "needs bearer: user-plane or suspend, since an eNB has no bearer and no keys to hand over on the control plane",
    );
}

function checkNonIp({ bearer, app, traffic }: FleetConfig, refuse: Refuse): void {
  if (bearer !== "control-plane")
    refuse(["pdn"], "needs bearer: control-plane, since only the MME has a way to the SCEF");
  if (app) refuse(["app"], "needs IP; with pdn: non-ip, your application gets the reports over T8 instead");
  if ((traffic?.bytes ?? 0) > NON_IP_MTU)
    refuse(
      ["traffic", "bytes"],
      `cannot be more than ${NON_IP_MTU} without IP, which would have split the packet`,
    );
}

export function needsScef({ fleets, faults }: Scenario): boolean {
  return (
    Object.values(fleets).some(({ pdn }) => pdn === "non-ip") ||
    faults.some((fault) => victimOf(fault) === "scef")
  );
}

function checkDevices(fleet: FleetConfig, hasOwnTraffic: boolean, refuse: Refuse): void {
  const sources = [fleet.devices, fleet.file, fleet.subscribers].filter((given) => given !== undefined);
  if (
    sources.length > 1 ||
    (sources.length === 0 && fleet.traffic?.kind !== "trace" && fleet.app?.kind !== "tun")
  ) {
    refuse([], "needs exactly one of devices, file and subscribers");
  }
  const { within, rate, inFlight, stages } = fleet.powerOn;
  if ([within, rate, inFlight, stages].filter((given) => given !== undefined).length > 1) {
    refuse(["powerOn"], "takes only one of within, rate, inFlight and stages");
  }
  fleet.changes.forEach(({ at, file, join }, i) => {
    if (at <= (fleet.changes[i - 1]?.at ?? -1))
      refuse(["changes", i, "at"], "must be later than the change before");
    if (file && !hasOwnTraffic)
      refuse(["changes", i, "file"], "needs traffic that is read from the fleet's file; use leave and join");
    if (join > 0 && fleet.devices === undefined && !file)
      refuse(["changes", i, "join"], "needs a fleet given by devices");
  });
}

/** Triggers count from a device's registration anyway. */
const COUNT_FROM_ATTACH = ["periodic", "poisson", "burst", "triggered"];

function checkTraffic(
  scenario: Scenario,
  { traffic, background }: FleetConfig,
  endsByItself: boolean,
  refuse: Refuse,
): void {
  if (!traffic) return;
  if (traffic.fromAttach && !COUNT_FROM_ATTACH.includes(traffic.kind))
    refuse(
      ["traffic", "start"],
      `cannot be attach with traffic of kind ${traffic.kind}, whose times are those of the whole fleet; use one of ${COUNT_FROM_ATTACH.join(", ")}`,
    );
  if (traffic.sizes && traffic.kind === "trace")
    refuse(["traffic", "bytes"], "must be one number with a trace; give its file a column of sizes");
  if (traffic.kind === "trace" || traffic.kind === "burst") return;
  const endless = !endsByItself && traffic.cycles === undefined;
  if (endless && !background && scenario.duration === undefined) {
    refuse(["traffic"], "never ends: give it cycles, set background: true, or give the scenario a duration");
  }
  if (traffic.kind === "poisson" && traffic.uplinkRate + traffic.downlinkRate === 0) {
    refuse(["traffic"], "needs an uplinkRate or a downlinkRate");
  }
  if (traffic.kind === "polled" && traffic.cycles > 1 && (traffic.period ?? -1) < traffic.within) {
    refuse(["traffic", "period"], "is needed for more than one cycle, and cannot be shorter than within");
  }
}

/** `largest` is the most MMEs that the run will have. */
export function checkPool(scenario: Scenario, largest: number, source: ScenarioSource): void {
  const { maxTunnels = largest } = scenario.core;
  if (maxTunnels < largest)
    throw source.problem(["core", "maxTunnels"], `must be at least ${largest}, one for each MME`);
  const { first = 0, last = 0 } = parseCidr(scenario.core.addressPool) ?? {};
  if ((scenario.core.pgw?.instances ?? 1) > last - first + 1)
    throw source.problem(["core", "addressPool"], "must have an address for each PGW");
}

/** The testbed carries exact durations; a real network would have to round these. */
export function timerWarnings(source: ScenarioSource, name: string, { psm }: FleetConfig): string[] {
  const timers = [
    ["T3324", "activeTime", psm?.activeTime],
    ["T3412", "periodicUpdate", psm?.periodicUpdate],
  ] as const;
  return timers.flatMap(([timer, key, seconds]) => {
    const nearest =
      seconds === undefined ? [] : nearestCodableValues(timer, seconds).map((one) => formatDuration(one));
    const message = `could not be signalled as ${timer} on a real network; the nearest that could: ${nearest.join(" and ")}`;
    return nearest.length > 0 ? [source.describe(["fleets", name, "psm", key], message)] : [];
  });
}
