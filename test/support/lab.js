// Whole runs on the virtual clock, which a test can stop, look into and tamper with.

import { installBuiltIn } from "../../dist/cli/built-in.js";
import { generatedImsi } from "../../dist/proto/identities.js";
import { total } from "../../dist/runtime/metrics/samples.js";
import { toPromise } from "../../dist/runtime/procedure.js";
import { drawBlueprint } from "../../dist/scenario/blueprint/blueprint.js";
import { ScenarioSource } from "../../dist/scenario/scenario-source.js";
import { SimCluster } from "../../dist/testbed/hosts/sim-cluster.js";
import { conductRun } from "../../dist/testbed/run/conduct-run.js";
import { instancesOf } from "../../dist/testbed/run/layout.js";

await installBuiltIn();

/** Scenario seconds that no test needs. */
const HORIZON = 200_000;

/** `scenario` is an object, which needs no version, or a built-in name. The first subscriber is traced. */
export async function openLab(scenario, { seed = 1, set = [], wire = "protobuf", events, ...options } = {}) {
  const source = typeof scenario === "string" ? scenario : { version: 1, ...scenario };
  const blueprint = { ...(await drawBlueprint(ScenarioSource.open(source, set), { wire })), events };
  const errors = [];
  const trace = [];
  const cluster = await SimCluster.create(instancesOf(blueprint), (error) => errors.push(error));
  const { timeline, board } = cluster.simulation;
  const tracing = { tracedImsis: [generatedImsi(0)], onTrace: (record) => trace.push(record) };
  const running = conductRun(cluster, blueprint, { seed, s1: "tcp", ...tracing, ...options });
  timeline.runUntil(-0.5);
  const node = (name) => cluster.logicOf(name);
  const lab = {
    blueprint,
    cluster,
    errors,
    trace,
    node,
    board,
    timeline,
    device: (index = 0, fleet = 0) => node("cell").fleets[fleet].device(index),
    runUntil: (time) => timeline.runUntil(time),
    /** Steps until `condition` holds, and fails if it never does. */
    runTo(condition) {
      while (!condition())
        if (running.settled || !timeline.step()) throw new Error(`never happened: ${condition}`);
    },
    runToMessage(text) {
      const seen = trace.length;
      lab.runTo(() => trace.slice(seen).some(({ message }) => message.includes(text)));
    },
    /** The traced messages of a span of time, as "from>to message". */
    flow: (from = -1, to = Number.POSITIVE_INFINITY) =>
      trace.filter(({ time }) => time >= from && time < to).map((r) => `${r.from}>${r.to} ${r.message}`),
    count: (name, metric, labels) => total(node(name).host.metrics.samples(), { name: metric }, labels),
    /** From now on no keep-alive is left out. */
    keepAwake() {
      timeline.release();
      Object.assign(timeline, { stops: undefined, release() {} });
    },
    /** `filter(frame, deliver)` stands before a UDP socket such as "sgw" and "gtpc". */
    intercept(name, protocol, filter) {
      const address = node(name).host.address(protocol);
      const receive = board.datagrams.get(address);
      lab.keepAwake();
      board.datagrams.set(address, (frame, from) => filter(frame, (other = frame) => receive(other, from)));
    },
    async outcome() {
      while (!running.settled) {
        if (!timeline.step() || timeline.now > HORIZON) throw new Error("the run never ended");
      }
      return toPromise(running);
    },
    finish: async () => (await lab.outcome()).result,
  };
  return lab;
}

/** The result of one undisturbed run. An internal error fails the test with its stack. */
export async function simulate(scenario, options) {
  const lab = await openLab(scenario, { tracedImsis: [], ...options });
  const result = await lab.finish();
  if (lab.errors.length > 0) throw lab.errors[0];
  return result;
}

export const sum = (counts) => Object.values(counts).reduce((all, count) => all + count, 0);

export const periodic = (more = {}) => ({
  kind: "periodic",
  start: "10s",
  period: "20s",
  cycles: 3,
  ...more,
});
