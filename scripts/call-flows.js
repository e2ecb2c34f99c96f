import { deviceTrace } from "../dist/analysis/tracing/device-trace.js";
import { findDevice } from "../dist/analysis/tracing/find-device.js";
import { traceMermaid } from "../dist/analysis/tracing/trace-mermaid.js";
import { installBuiltIn } from "../dist/cli/built-in.js";
import { drawBlueprint } from "../dist/scenario/blueprint/blueprint.js";
import { ScenarioSource } from "../dist/scenario/scenario-source.js";
import { simulate } from "../dist/testbed/running/simulate.js";

await installBuiltIn();

const INTRODUCTION = `# Call flows

Each diagram is the [trace](../guides/analysis.md#traces) of one device in a simulated run, so it shows what the nodes
really send. \`npm run refresh\` writes this page, and a test fails when it is out of date.

An arrow names the interface and the message, with the NAS message that it carries in brackets. Dashed arrows
are user data. The device and its cell share a lane, because nothing between them is sent as a message.`;

const sendsOnce = { kind: "periodic", start: "60s", period: "1h", cycles: 1 };
const isPolled = { kind: "polled", start: "60s" };

/** Each shows the steps from `from` seconds until the end of its run, which lasts 50 s more, or with `onlyFirst` one procedure of them. */
const FLOWS = [
  {
    title: "Attach",
    text: "TS 23.401 §5.3.2.1, and the release of S1 when the device has been silent for its `inactivity` (§5.3.5).",
    fleet: {},
    from: 0,
  },
  {
    title: "Service request",
    text: "An idle device has a report to send, and gets its S1-U tunnel back: §5.3.4.1.",
    fleet: { traffic: sendsOnce },
  },
  {
    title: "Paging",
    text: "The server asks an idle device for a report. The SGW holds the packet until the device has answered: §5.3.4.3.",
    fleet: { traffic: isPolled },
  },
  {
    title: "Tracking area update",
    text: "The periodic update, when T3412 runs out: §5.3.3.",
    fleet: { periodicUpdate: "60s" },
  },
  {
    title: "CIoT uplink",
    text: "With `bearer: control-plane` the report rides in the first NAS message, and no S1-U tunnel is made: §5.3.4B.2.",
    fleet: { bearer: "control-plane", traffic: sendsOnce },
  },
  {
    title: "CIoT downlink",
    text: "The server's request reaches the MME on S11-U, and the device inside NAS: §5.3.4B.3.",
    fleet: { bearer: "control-plane", traffic: isPolled },
  },
  {
    title: "Resume and suspend",
    text: "With `bearer: suspend` the eNB has kept the device's context, and only the SGW's tunnel is opened and closed: §5.3.5A and §5.3.4A.",
    fleet: { bearer: "suspend", traffic: sendsOnce },
  },
  ...[
    ["X2", "5.5.1.1.2"],
    ["S1", "5.5.1.2.2"],
  ].map(([over, clause]) => ({
    title: `Handover over ${over}`,
    text: `A connected device moves: §${clause}. The source and the target share the lane.`,
    fleet: { inactivity: "1h", mobility: { every: "5s", handover: over.toLowerCase() } },
    cells: 2,
    from: 1,
    onlyFirst: true,
  })),
  {
    title: "Device triggering",
    text:
      "Two devices share the IMSI and sleep in PSM, as in Ito et al. The MTC-IWF holds the trigger until this device's update.\n" +
      "The other device has used the IMSI since, so the update needs a new authentication.",
    fleet: {
      devices: 2,
      psm: { activeTime: "2s" },
      traffic: { kind: "triggered", period: "10m", cycles: 1, airtime: "1s" },
      sharing: { kind: "slots", devicesPerImsi: 2, slot: "2s", guard: "6s", backoff: "next-slot" },
    },
    from: 590,
  },
];

async function diagram({ fleet, from = 50, cells = 1, onlyFirst = false }) {
  const end = from + 50;
  const fleets = { flow: { devices: 1, background: true, inactivity: "2s", ...fleet } };
  const blueprint = await drawBlueprint(
    ScenarioSource.open({ version: 1, duration: `${end}s`, cells, fleets }),
  );
  const device = findDevice(blueprint, "flow/0");
  const records = [];
  await simulate(blueprint, {
    seed: 1,
    s1: "tcp",
    tracedImsis: device.imsis,
    onTrace: (record) => records.push(record),
  });
  const steps = deviceTrace(device, records).steps.filter(({ time }) => time >= from && time < end);
  const shown = steps.filter(({ time }) => !onlyFirst || time < steps[0].time + 0.1);
  return traceMermaid(shown.map((step) => ({ ...step, inferred: false })));
}

export async function callFlowsMarkdown() {
  const sections = [];
  for (const flow of FLOWS)
    sections.push(`## ${flow.title}\n\n${flow.text}\n\n\`\`\`mermaid\n${await diagram(flow)}\n\`\`\``);
  return `${[INTRODUCTION, ...sections].join("\n\n")}\n`;
}
