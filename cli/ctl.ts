import { Command, InvalidArgumentError } from "commander";
import { isImsi } from "../proto/identities.ts";
import type { DeviceStatus, EnbStatus } from "../proto/lab.ts";
import type { CtlRequest } from "../testbed/serving/ctl-socket.ts";
import type { Reload } from "../testbed/serving/subscriber-list.ts";
import { dataOption, reloadInWords } from "./serve-flags.ts";

interface Flags {
  data: string;
  json?: boolean;
  reattach?: boolean;
}

const NOTES = `
Only the owner of the data folder can use ctl.
Exit status: 0 done; 1 no serve answers; 2 bad input, such as a bad file or an IMSI that is not attached.`;

function imsiDigits(text: string): string {
  if (isImsi(text)) return text;
  throw new InvalidArgumentError("Write the IMSI's 14 or 15 digits.");
}

export function ctlCommand(): Command {
  const ctl = new Command("ctl")
    .description("ask the serve that runs on a data folder")
    .addOption(dataOption("the folder of that serve"))
    .option("--json", "print the answer as one JSON document")
    .configureHelp({ showGlobalOptions: true })
    .addHelpText("after", NOTES)
    .exitOverride();
  const ask = async <Answer>(request: CtlRequest) => {
    const { askServe } = await import("../testbed/serving/ctl-socket.ts");
    return (await askServe(ctl.opts<Flags>().data, request)) as Answer;
  };
  const print = (value: unknown, words: string) =>
    console.log(ctl.opts<Flags>().json ? JSON.stringify(value, null, 2) : words);
  const tables = async () => ({
    ...(await import("../analysis/watch/lab-tables.ts")),
    ...(await import("../analysis/output/text.ts")),
  });

  ctl
    .command("devices")
    .description("list the attached devices")
    .action(async () => {
      const [devices, { deviceTable, isoTime, formatTable }] = await Promise.all([
        ask<DeviceStatus[]>({ command: "devices" }),
        tables(),
      ]);
      print(
        devices.map((device) => ({ ...device, lastSeen: isoTime(device.lastSeen) })),
        devices.length > 0 ? formatTable(deviceTable(devices)) : "No device is attached.",
      );
    });
  ctl
    .command("enbs")
    .description("list the connected eNBs")
    .action(async () => {
      const [enbs, { enbTable, isoTime, formatTable }] = await Promise.all([
        ask<EnbStatus[]>({ command: "enbs" }),
        tables(),
      ]);
      print(
        enbs.map((enb) => ({ ...enb, since: isoTime(enb.since) })),
        enbs.length > 0 ? formatTable(enbTable(enbs)) : "No eNB is connected.",
      );
    });
  ctl
    .command("reload")
    .description("read the subscribers' file again")
    .action(async () => {
      const reload = await ask<Reload>({ command: "reload" });
      for (const warning of reload.warnings) console.error(`warning: ${warning}`);
      print(reload, reloadInWords(reload));
    });
  ctl
    .command("detach")
    .description("detach a device")
    .argument("<imsi>", "its IMSI", imsiDigits)
    .option("--reattach", "tell it to attach again at once")
    .action(async (imsi: string, { reattach }: Flags) => {
      const answer = await ask<{ told: boolean }>({ command: "detach", imsi, reattach });
      const heard = reattach ? "has been told to attach again" : "has been told";
      print(answer, `${imsi} is detached, and ${answer.told ? heard : "learns of it at its next access"}`);
    });
  return ctl;
}
