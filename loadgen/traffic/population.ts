// When devices power on, join, move and leave.

import { longestWindowWait } from "../../proto/paging-windows.ts";
import type { Procedure } from "../../runtime/procedure.ts";
import type { Random } from "../../runtime/random.ts";
import { victimsOf } from "../../runtime/victims.ts";
import { stagedTimes } from "../../scenario/blueprint/stages.ts";
import { type FaultOf, faultsOf, strikeOf } from "../../scenario/fault-schema.ts";
import type { Fleet } from "../fleet.ts";
import type { Ue } from "../ue/ue.ts";

const REVIEW_INTERVAL = 0.1;

/** Keeps the run going until the order has reached the devices that were listening, or paging has had its time. */
function* awaitReattachOrder(fleet: Fleet, fault: FaultOf<"reattach">, done: () => void): Procedure {
  const { host, blueprint, ledger, devices } = fleet;
  const { clock, settings } = host;
  yield* clock.until(fault.at);
  const chosen = new Set(
    victimsOf(settings.seed, strikeOf(fault), blueprint.subscribers).map(({ index }) => index),
  );
  let untold = devices
    .filter(({ identity }) => identity.registered && chosen.has(identity.subscriber))
    .map((device) => ({ device, guti: device.identity.guti }));
  yield* clock.until(fault.until);
  const patience = clock.guard(ledger.requestTime) + longestWindowWait(fleet.config.edrx, 1);
  while (untold.length > 0 && clock.now < fault.until + patience && !fleet.trafficStopped) {
    yield* clock.sleep(Math.max(clock.guard(REVIEW_INTERVAL), (clock.now - fault.until) / 10));
    untold = untold.filter(({ device, guti }) => !device.rrc.asleep && device.identity.guti === guti);
  }
  done();
}

export function startPopulation(fleet: Fleet): void {
  const { clock } = fleet.host;
  const joining = fleet.host.randomFor(`joins/${fleet.name}`);
  const { joinsAt, leavesAt } = fleet.blueprint;
  const { start, within = 0, rate, inFlight, stages } = fleet.config.powerOn;
  const founders = fleet.devices.filter(({ index }) => !joinsAt.has(index));
  // One whose time comes after the end would attach, and be left attached.
  const powerOnAt = (time: number, device: Ue, random: Random) =>
    clock.at(time + random.between(0, within), () => fleet.generator.trafficStopped || fleet.powerOn(device));
  if (inFlight !== undefined) clock.at(start, () => closedLoop(fleet, founders, inFlight));
  else if (rate !== undefined) fleet.host.spawn(inTurn(fleet, founders, start, (index) => index / rate));
  else if (stages) fleet.host.spawn(inTurn(fleet, founders, start, stagedTimes(stages)));
  else for (const device of founders) powerOnAt(start, device, fleet.schedule);

  for (const device of fleet.devices) {
    const joins = joinsAt.get(device.index);
    const leaves = leavesAt.get(device.index);
    if (joins !== undefined) powerOnAt(joins, device, joining);
    if (leaves !== undefined) leaveAt(fleet, device, leaves);
  }
  for (const fault of faultsOf(fleet.generator.blueprint.scenario.faults, "reattach"))
    if (fault.reattach === fleet.name)
      fleet.host.spawn(awaitReattachOrder(fleet, fault, fleet.progress.plan()));
  const { mobility } = fleet.config;
  if (mobility && fleet.devices.length > 0) fleet.host.spawn(roam(fleet, mobility.every));
}

function* inTurn(fleet: Fleet, devices: Ue[], start: number, turnOf: (index: number) => number): Procedure {
  for (const device of devices) {
    yield* fleet.host.clock.until(start + turnOf(device.index));
    if (fleet.generator.trafficStopped) return;
    fleet.powerOn(device);
  }
}

/** Each device's first attempt to attach, however it ends, lets the next one start. */
function closedLoop(fleet: Fleet, devices: Ue[], inFlight: number): void {
  const queue = devices.values();
  const attaching = new Set<number>();
  const startNext = () => {
    for (const device of queue) {
      if (device.leaving) continue;
      attaching.add(device.index);
      return fleet.powerOn(device);
    }
  };
  fleet.onAttachAttempt = (index) => {
    if (attaching.delete(index) && !fleet.generator.trafficStopped) startNext();
  };
  const { worker, workers } = fleet.generator;
  const share = Math.max(1, Math.floor((inFlight + worker) / workers));
  for (let started = 0; started < Math.min(share, devices.length); started++) startNext();
}

function leaveAt(fleet: Fleet, device: Ue, time: number): void {
  const done = fleet.progress.plan();
  fleet.host.clock.at(time, () => {
    fleet.progress.noteDismissal(device.index);
    device.leave();
    done();
  });
}

function* roam(fleet: Fleet, every: number): Procedure {
  const { devices, generator } = fleet;
  const { clock } = fleet.host;
  const random = fleet.host.randomFor(`moves/${fleet.name}`);
  yield* clock.until(fleet.config.powerOn.start);
  while (!generator.trafficStopped) {
    const device = devices[random.below(devices.length)];
    const cell = generator.cells[random.below(generator.cells.length)];
    if (cell) device?.moveTo(cell);
    yield* clock.sleep(random.exponential(devices.length / every));
  }
}
