import { once } from "node:events";
import { Command, Option } from "commander";
import { TEST_PLMN } from "../proto/identities.ts";
import { LOOPBACK } from "../runtime/live/addresses.ts";
import { portNumber } from "../scenario/input/flag-values.ts";
import { collect, interruption, socketBufferOption, tokenOption, withT8Options } from "./flags.ts";
import {
  addressBlock,
  dataOption,
  dnsServers,
  interfaceName,
  networkName,
  ownAddress,
  plmnDigits,
  type ServeFlags,
  signedSeconds,
  trackingAreas,
  USUAL_PORT,
} from "./serve-flags.ts";

const EXAMPLES = `
Examples:
  epclab serve --subscribers user_db.csv                                     signalling alone, on loopback
  sudo epclab serve --subscribers user_db.csv --host 192.168.1.10 --tun epc0

epclab ctl lists its devices and eNBs, and has it read the subscribers again. SIGHUP does that too.`;

export function serveCommand(): Command {
  const s1 = new Option("--s1 <transport>", "the kernel's SCTP, or SCTP over UDP port 9899");
  return withT8Options(new Command("serve"), "9411, or a free one with another --port")
    .description("keep a core running for real eNBs and devices")
    .requiredOption("--subscribers <file>", "as srsEPC, Open5GS, Magma, OAI or a SIM vendor lists them")
    .option("--plmn <digits>", "the MCC and the MNC", plmnDigits, TEST_PLMN)
    .option(
      "--tac <codes>",
      "the tracking areas to serve, such as 7 or 7,10-20; any by default",
      trackingAreas,
    )
    .option("--host <address>", "this machine's IPv4 address for S1-MME and S1-U", ownAddress, LOOPBACK)
    .addOption(s1.choices(["kernel", "sctp"]).default("kernel"))
    .option(
      "--address-pool <cidr>",
      "the devices' addresses; the first is the host's",
      addressBlock,
      "10.45.0.0/16",
    )
    .option("--tun <name>", "carry IP packets between devices and the host on this interface", interfaceName)
    .option("--dns <addresses>", "one or two DNS servers for devices; by default this machine's", dnsServers)
    .option(
      "--hyperframe-offset <seconds>",
      "for eDRX: how long after the GPS epoch the eNBs' H-SFN was 0; none by default",
      signedSeconds,
    )
    .option("--name <name>", "what devices are told that the network is called", networkName, "epclab")
    .addOption(dataOption("where the SQNs are kept, with the keys"))
    .option("--pcap <file>", "add every message of S1-MME and S1-U to this file, for Wireshark")
    .option(
      "--set <key=value>",
      "change a key of core, such as core.mme.ciphering=EEA0 (repeatable)",
      collect,
    )
    .option("--port <n>", "for /metrics and the watch page; 0 takes a free one", portNumber, USUAL_PORT)
    .option(
      "--http-host <address>",
      "their address and T8's, which is loopback by default; any other needs a token",
    )
    .addOption(tokenOption())
    .addOption(socketBufferOption())
    .addHelpText("after", EXAMPLES)
    .action(serve);
}

async function serve(flags: ServeFlags): Promise<void> {
  let ready = () => {};
  const isReady = new Promise<void>((resolve) => {
    ready = resolve;
  });
  const stopped = once(
    interruption(() => void isReady.then(() => lab.reload()).catch(() => {})),
    "abort",
  );
  const lab = new (await import("./serving.ts")).Lab(flags);
  await lab.serveUntil(stopped, ready);
}
