// The files of `--events`. Times are scenario seconds, and a cell is empty where nothing happened.

export const EVENT_COLUMNS = {
  reports: "fleet device due sent received outcome bytes ended requested".split(" "),
  procedures: (
    "fleet device cell procedure start end outcome preambles purpose refusedBy accessFailures " +
    "askedPsm grantedPsm askedPeriodicUpdate grantedPeriodicUpdate askedControlPlane grantedControlPlane level " +
    "askedSuspend grantedSuspend earlyData"
  ).split(" "),
  devices: (
    "fleet device imsi cell coverage attached due delivered joulesPerDay years networkDetaches " +
    "onAirSeconds awakeSeconds firstAttachSeconds firstAttachJoules observedSeconds observedReports " +
    "transmitSeconds receiveSeconds idleSeconds sleepSeconds synchronisationJoules randomAccessJoules " +
    "signallingJoules dataJoules connectedJoules pagingJoules idleJoules"
  ).split(" "),
  exchanges: "fleet device start end outcome retransmissions bytes".split(" "),
  datagrams: "fleet device passed received kind bytes".split(" "),
  absences: "fleet device start end cause open".split(" "),
  carriers: "rat cell start firstUse lastUse uplink downlink accessNormal accessRobust accessExtreme".split(
    " ",
  ),
};

export type EventFile = keyof typeof EVENT_COLUMNS;
export const EVENT_FILES = Object.keys(EVENT_COLUMNS) as EventFile[];

export type EventRow = (string | number | undefined)[];

export interface EventRows {
  file: EventFile;
  rows: EventRow[];
}
