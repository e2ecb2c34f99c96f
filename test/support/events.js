// The event files as a user's own script would read them: nothing here comes from the product's folds.
import { parse } from "csv-parse/sync";
import { EVENT_COLUMNS } from "../../dist/proto/events.js";
import { csvTable } from "../../dist/testbed/results/csv.js";
import { openLab } from "./lab.js";

const cast = (text, { header, column }) =>
  header || column === "imsi" || Number.isNaN(Number(text)) ? text : text === "" ? undefined : Number(text);

export const readRows = (csv) => parse(csv, { columns: true, cast });

/** A run's outcome, with the rows of its files. `prepare` may tamper with the lab first. */
export async function simulateWithEvents(scenario, options, prepare) {
  const rows = Object.fromEntries(Object.keys(EVENT_COLUMNS).map((file) => [file, []]));
  const onEvents = (batch) => rows[batch.file].push(...batch.rows);
  const lab = await openLab(scenario, { tracedImsis: [], events: true, onEvents, ...options });
  prepare?.(lab);
  const outcome = await lab.outcome();
  if (lab.errors.length > 0) throw lab.errors[0];
  const files = Object.entries(rows).map(([file, own]) => [
    file,
    readRows(csvTable(EVENT_COLUMNS[file], own)),
  ]);
  return { ...outcome, blueprint: lab.blueprint, events: Object.fromEntries(files) };
}

export const fellBack = ({ procedure, outcome, refusedBy }) =>
  procedure === "resume" && !refusedBy && ["other-cell", "no-context", "refused"].includes(outcome);

const total = (rows, column) => rows.reduce((sum, row) => sum + (row[column] ?? 0), 0);
const over = (part, whole) => (whole > 0 ? part / whole : null);
const latest = (times) => (times.length > 0 ? Math.max(...times) : null);

function countBy(names) {
  const counts = {};
  for (const name of names) counts[name] = (counts[name] ?? 0) + 1;
  return counts;
}

function spread(seconds) {
  const sorted = seconds.toSorted((a, b) => a - b);
  const rank = (perMille) => sorted[Math.ceil((perMille * sorted.length) / 1000) - 1] ?? null;
  const mean = over(
    seconds.reduce((sum, one) => sum + one, 0),
    seconds.length,
  );
  return {
    mean,
    p50: rank(500),
    p90: rank(900),
    p95: rank(950),
    p99: rank(990),
    p999: rank(999),
    max: rank(1000),
  };
}

function procedureFigures(rows) {
  const accepted = rows.filter(({ outcome }) => outcome === "accepted");
  return {
    accepted: accepted.length,
    failed: countBy(rows.filter(({ outcome }) => outcome !== "accepted").map(({ outcome }) => outcome)),
    failedPercent: over(100 * (rows.length - accepted.length), rows.length),
    seconds: spread(accepted.map(({ start, end }) => end - start)),
  };
}

function grantFigures(rows, feature) {
  const [asked, granted] = [`asked${feature}`, `granted${feature}`];
  const wishes = rows.filter((row) => row[asked] !== undefined);
  const answers = wishes.filter((row) => row[granted] !== undefined);
  const same = answers.filter((row) => row[granted] === row[asked]).length;
  if (wishes.length === 0) return undefined;
  return {
    asked: wishes.length,
    granted: same,
    changed: answers.length - same,
    refused: wishes.length - answers.length,
    ...(!["ControlPlane", "Suspend"].includes(feature) && {
      askedSeconds: over(total(wishes, asked), wishes.length),
      grantedSeconds: over(total(answers, granted), answers.length),
    }),
  };
}

/** With the default battery. */
function energyFigures(devices) {
  const watts = { transmit: 0.545, receive: 0.09, idle: 0.003, sleep: 0.000015 };
  const seconds = total(devices, "observedSeconds");
  const daily = (joules) => over(86_400 * joules, seconds);
  const byState = Object.entries(watts).map(([state, power]) => [
    state,
    power * total(devices, `${state}Seconds`),
  ]);
  const accesses = ["synchronisation", "randomAccess", "signalling", "data", "connected"];
  const joules = byState.reduce((sum, [, own]) => sum + own, 0);
  const [attach, attachSeconds] = ["Joules", "Seconds"].map(
    (unit) => total(devices, `firstAttach${unit}`) / devices.length,
  );
  const lives = devices.flatMap(({ years }) => years ?? []);
  return {
    joulesPerDay: daily(joules),
    years: joules > 0 ? (attachSeconds + ((18_000 - attach) * seconds) / joules) / 86_400 / 365.25 : null,
    worstYears: lives.length > 0 ? Math.min(...lives) : null,
    byState: Object.fromEntries(byState.map(([state, own]) => [state, daily(own)])),
    byActivity: Object.fromEntries(
      [...accesses, "paging", "idle"].map((name) => [name, daily(total(devices, `${name}Joules`))]),
    ),
    joulesPerReport: over(
      accesses.reduce((sum, name) => sum + total(devices, `${name}Joules`), 0),
      total(devices, "observedReports"),
    ),
    firstAttachJoules: over(total(devices, "firstAttachJoules"), devices.length),
    observedSeconds: over(seconds, devices.length),
  };
}

/** The same for each coverage class of a fleet on NB-IoT or LTE-M. */
export function classFiguresFromEvents(events, fleet) {
  const devices = events.devices.filter((row) => row.fleet === fleet);
  const classes = [...new Set(devices.map(({ coverage }) => coverage))].map((coverage) => {
    const members = new Set(devices.filter((row) => row.coverage === coverage).map(({ device }) => device));
    const own = Object.fromEntries(
      Object.entries(events).map(([file, rows]) => [
        file,
        rows.filter((row) => row.fleet === fleet && members.has(row.device)),
      ]),
    );
    const {
      attached,
      reports: { requested, ...reports },
      failedPercent,
      latencySeconds,
      procedures,
      energy,
    } = figuresFromEvents(own, fleet);
    const escalated = own.procedures.filter(({ level }) => level && level !== coverage).length;
    const attachSeconds = procedures.attach.seconds;
    const { joulesPerReport } = energy;
    return [
      coverage,
      {
        devices: members.size,
        attached,
        reports,
        failedPercent,
        latencySeconds,
        attachSeconds,
        escalated,
        joulesPerReport,
      },
    ];
  });
  return Object.fromEntries(classes);
}

export function utilisationFromEvents({ carriers }, rat) {
  const rows = carriers.filter((row) => row.rat === rat);
  const span = Math.max(
    10.24,
    Math.max(...rows.map((row) => row.lastUse)) - Math.min(...rows.map((row) => row.firstUse)),
  );
  const cells = [...new Set(rows.map(({ cell }) => cell))].map((cell) =>
    rows.filter((row) => row.cell === cell),
  );
  const shares = (groups, seconds) => {
    const most = (...columns) =>
      Math.max(0, ...groups.flatMap((own) => columns.map((column) => total(own, column) / seconds)));
    return {
      uplink: most("uplink"),
      downlink: most("downlink"),
      randomAccess: most("accessNormal", "accessRobust", "accessExtreme"),
    };
  };
  return {
    ...shares(cells, span),
    peak: shares(
      rows.map((row) => [row]),
      10.24,
    ),
  };
}

export function appFiguresFromEvents(events, fleet) {
  const [exchanges, datagrams] = ["exchanges", "datagrams"].map((file) =>
    events[file].filter((row) => row.fleet === fleet),
  );
  const answered = exchanges.filter(({ outcome }) => outcome === "answered");
  const unasked = datagrams.filter(({ kind }) => kind === "unasked");
  return {
    sent: exchanges.length,
    answered: answered.length,
    retransmissions: total(exchanges, "retransmissions"),
    failed: countBy(
      exchanges.map(({ outcome }) => outcome).filter((outcome) => !["answered", "sent"].includes(outcome)),
    ),
    roundTripSeconds: spread(answered.map(({ start, end }) => end - start)),
    downlink: unasked.length,
    downlinkSeconds: spread(unasked.map(({ passed, received }) => received - passed)),
    ignored: countBy(
      datagrams.map(({ kind }) => kind).filter((kind) => ["late", "duplicate", "malformed"].includes(kind)),
    ),
  };
}

/** A fleet's figures, from the rows alone. */
export function figuresFromEvents(events, fleet) {
  const [reports, attempts, devices] = ["reports", "procedures", "devices"].map((file) =>
    events[file].filter((row) => row.fleet === fleet),
  );
  const delivered = reports.filter(({ outcome }) => outcome === "delivered");
  const failed = reports.filter(({ outcome }) => outcome !== "delivered");
  const early = (kind) =>
    attempts.filter((row) => row.outcome === "accepted" && row.earlyData === kind).length;
  const of = (name) => attempts.filter(({ procedure }) => procedure === name);
  const rejects = (name) => of(name).filter(({ refusedBy }) => refusedBy === "core").length;
  const attached = devices.flatMap((row) => row.attached ?? []);
  const switchedOn = devices.filter(({ onAirSeconds }) => onAirSeconds !== undefined);
  return {
    devices: devices.length,
    attached: attached.length,
    lastAttachSeconds: latest(attached),
    attachRejects: rejects("attach"),
    accessRejects: rejects("service"),
    accessFailures: countBy(attempts.flatMap(({ accessFailures }) => accessFailures?.split(" ") ?? [])),
    turnedAway: countBy(
      attempts.flatMap(({ refusedBy, outcome }) => (refusedBy ? `${refusedBy}/${outcome}` : [])),
    ),
    pagesAnswered: attempts.filter(({ purpose, outcome }) => purpose === "page" && outcome === "accepted")
      .length,
    reports: {
      due: reports.length,
      delivered: delivered.length,
      failed: countBy(failed.map(({ outcome }) => outcome)),
      requested: total(reports, "requested"),
    },
    failedPercent: over(100 * failed.length, reports.length),
    latencySeconds: spread(delivered.map(({ due, received }) => received - due)),
    lastReportSeconds: latest(delivered.map(({ received }) => received)),
    onAirSeconds: over(total(switchedOn, "onAirSeconds"), switchedOn.length) ?? 0,
    awakeSeconds: over(total(switchedOn, "awakeSeconds"), switchedOn.length) ?? 0,
    networkDetaches: total(devices, "networkDetaches"),
    energy: energyFigures(switchedOn),
    procedures: Object.fromEntries(
      ["attach", "service", "update", "detach", "resume", "handover"].map((name) => [
        name,
        procedureFigures(of(name)),
      ]),
    ),
    grants: {
      psm: grantFigures(attempts, "Psm"),
      periodicUpdate: grantFigures(attempts, "PeriodicUpdate"),
      controlPlane: grantFigures(attempts, "ControlPlane"),
      suspend: grantFigures(attempts, "Suspend"),
    },
    earlyData: attempts.some((row) => row.earlyData)
      ? { sent: early("used"), tooLarge: early("too-large") }
      : undefined,
  };
}

const BY_CAUSE = /(failed|turnedAway|accessFailures|ignored)$/;

/** Where `actual` is not as `expected` has it. Whole numbers must be equal, and others within `tolerance` of them. */
export function differences(expected, actual, tolerance, path = "") {
  if (expected === undefined) return [];
  if (typeof expected === "object" && expected !== null) {
    const keys = Object.keys(BY_CAUSE.test(path) ? { ...actual, ...expected } : expected);
    const absent = BY_CAUSE.test(path) ? 0 : undefined;
    return keys.flatMap((key) =>
      differences(key in expected ? expected[key] : absent, actual?.[key], tolerance, `${path}.${key}`),
    );
  }
  const measured =
    typeof expected === "number" &&
    typeof actual === "number" &&
    !(Number.isInteger(expected) && Number.isInteger(actual));
  const agrees = measured
    ? Math.abs(actual - expected) <= tolerance * Math.abs(expected) + 3e-6
    : actual === expected;
  return agrees ? [] : [`${path}: ${actual}, not ${expected}`];
}

/** One fleet's recovery from a scenario's only fault, second by second, as the manual defines it. */
export function recoveryFromEvents(
  events,
  fleet,
  { at, until },
  { powerOn, attached, end, finished, outlasts },
) {
  const own = (rows) => rows.filter((row) => row.fleet === fleet);
  const attempts = own(events.procedures).filter(
    (row) => row.purpose !== "final" && row.refusedBy !== "barring" && !fellBack(row),
  );
  const reports = own(events.reports).map((row) => ({
    ...row,
    end: row.outcome === "lost" ? row.sent : row.ended,
  }));
  const failures = [...attempts, ...reports].filter(
    ({ outcome }) => !/^(accepted|delivered|sent|left|switched-off|unfinished)$/.test(outcome),
  );
  const served = [
    ...reports.filter(({ outcome }) => outcome === "delivered"),
    ...attempts.filter(({ outcome, purpose }) => outcome === "accepted" && /attach|update/.test(purpose)),
  ];
  const waits = [
    ...reports.map(({ due, end, outcome }) => ({ start: due, end, open: outcome === "unfinished" })),
    ...own(events.absences),
  ].filter(({ start, end }) => end - start > 1.000001);
  const seconds = Array.from({ length: Math.ceil(end) + 200 }, (_, second) => ({
    attempts: attempts.filter(({ start }) => Math.floor(start) === second),
    served: served.filter((row) => Math.floor(row.end) === second).length,
    failures: failures.filter((row) => Math.floor(row.end) === second).length,
    overdue: waits.filter((wait) => Math.floor(wait.start + 1) <= second && (wait.open || second <= wait.end))
      .length,
  }));
  const afterPowerOn = attached !== null && attached + 10 < Math.floor(at) ? Math.floor(attached) + 1 : 0;
  const usual = seconds.slice(
    Math.max(afterPowerOn, Math.floor((powerOn + Math.floor(at)) / 2)),
    Math.floor(at),
  );
  const limits = ["failures", "overdue"].map((name) => [name, Math.max(0, ...usual.map((one) => one[name]))]);
  const isCalm = (second) => limits.every(([name, top]) => second[name] <= top + 3 * Math.sqrt(top));
  const starts = [until, ...seconds.keys()].filter((time) => time >= until && time < seconds.length - 60);
  const calm = starts.find((time) => {
    const after = seconds.slice(Math.floor(time));
    const trouble = after.findIndex((second) => !isCalm(second));
    const stretch = trouble < 0 ? after : after.slice(0, trouble);
    if (stretch.some((second) => second.served > 0))
      return trouble < 0 || Math.floor(time) + trouble >= time + 60;
    return trouble < 0 && seconds.slice(Math.floor(at)).findLast((second) => !isCalm(second))?.served !== 0;
  });
  const recovered = calm !== undefined && !outlasts && (finished || calm + 10 <= end);
  const during = seconds.slice(
    Math.floor(at),
    recovered ? Math.max(Math.ceil(calm), Math.floor(until) + 1) : undefined,
  );
  const all = during.flatMap((second) => second.attempts);
  return {
    recovered,
    seconds: recovered ? calm - until : null,
    usualAttemptsPerSecond: over(usual.flatMap((second) => second.attempts).length, usual.length),
    peakAttemptsPerSecond: Math.max(0, ...during.map((second) => second.attempts.length)),
    attemptsPerSuccess: over(all.length, all.filter(({ outcome }) => outcome === "accepted").length),
  };
}
