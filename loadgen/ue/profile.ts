import { nas } from "#messages";
import {
  CIOT_DEVICE_CAPABILITY,
  DEVICE_CAPABILITY,
  FIRST_TRANSACTION,
  NB_IOT_DEVICE_CAPABILITY,
  withSuspend,
} from "../../proto/3gpp/defaults.ts";
import { OptionId } from "../../proto/3gpp/protocol-options.ts";
import { nasTimers } from "../../proto/nas-timers.ts";
import { securityCapabilities } from "../../proto/security/capabilities.ts";
import type { FleetBlueprint } from "../../scenario/blueprint/types.ts";
import { givesReleaseAssistance } from "../../scenario/fleet-schema.ts";
import type { Habit } from "../../scenario/habits.ts";

/** MCC 999 is for private networks. With that MME code, the S-TMSI alone could be another device's here. */
const ELSEWHERE = { plmn: "99999", mmeGroup: 9, mmeCode: 1 };
const EEA0_ALONE = 0x80;
/** UEA0 and UEA1, then UCS2 and UIA1; and an MS network capability with GEA1 to GEA3. */
const UMTS_ALGORITHMS = [0xc0, 0xc0];
const GPRS_CAPABILITY = Uint8Array.of(0xe5, 0xe0, 0x34);

export type Profile = Readonly<ReturnType<typeof profileOf>>;

/** What a fleet's devices can do and ask for, with their `habits`. It is data, and they all share it. */
export function profileOf({ config, periodicUpdate, releasesAtOnce }: FleetBlueprint) {
  const { habits, apn, psm, edrx, rat } = config;
  const has = (habit: Habit) => habits.includes(habit);
  const controlPlane = config.bearer === "control-plane";
  const nbIot = rat === "nb-iot";
  const nonIp = config.pdn === "non-ip";
  const wideband = controlPlane ? CIOT_DEVICE_CAPABILITY : DEVICE_CAPABILITY;
  const own = [...(nbIot ? NB_IOT_DEVICE_CAPABILITY : wideband)];
  if (has("null-ciphering")) own[0] = EEA0_ALONE;
  if (has("older-radios")) own.splice(2, 2, ...UMTS_ALGORITHMS);
  const suspend = config.bearer === "suspend";
  const networkCapability = suspend ? withSuspend(Uint8Array.from(own)) : Uint8Array.from(own);
  const msNetworkCapability = has("older-radios") ? GPRS_CAPABILITY : undefined;
  const options: nas.ProtocolOption.$Properties[] = has("dns") ? [{ id: OptionId.dnsServer }] : [];
  const informationFollows = has("esm-information");
  const habitual: nas.AttachRequest.$Properties = {
    ...(informationFollows && { apn: "" }),
    networkCapability,
    msNetworkCapability,
    combined: has("combined"),
    esm: {
      pti: FIRST_TRANSACTION,
      pdnType: nonIp ? nas.PdnType.NON_IP : has("ipv4v6") ? nas.PdnType.IPV4V6 : nas.PdnType.IPV4,
      informationFollows,
      options: informationFollows ? [] : options,
      extendedOptions: nbIot,
    },
  };
  return {
    rat,
    timers: nasTimers(rat),
    apn,
    options,
    /** TS 24.301 §6.6.1.1 */
    extendedOptions: nbIot,
    /** For an update that is not periodic, where it is not the usual. */
    networkCapability: nbIot ? networkCapability : undefined,
    ownCapability: networkCapability,
    controlPlane,
    suspend,
    earlyData: config.earlyData,
    nonIp,
    /** It tells the MME in NAS, or the eNB on the user plane, when it is done. */
    releaseAssistance: givesReleaseAssistance(config),
    /** On the user plane it lets go after each packet, whatever may follow. */
    releasesAtOnce: releasesAtOnce && config.releaseAssistance === undefined,
    handover: config.mobility?.handover,
    powerSaving: Object.freeze({
      activeTime: psm?.activeTime,
      periodicUpdate,
      edrx,
    }) as nas.PowerSaving.$Properties,
    /** What its Attach Requests have beyond the usual. */
    attachFields: habits.length > 0 || nbIot || nonIp ? habitual : undefined,
    /** What a Security Mode Command must replay. */
    securityCapabilities:
      (habits.length > 0 && securityCapabilities(networkCapability, msNetworkCapability)) ||
      DEVICE_CAPABILITY,
    /** It attaches by GUTI, and by this one until it has been given its own. */
    foreignGuti: has("guti-attach") ? ELSEWHERE : undefined,
    combined: has("combined"),
    activeFlag: has("active-flag"),
    updatesWhileConnected: has("connected-update"),
    detachesWhileConnected: has("connected-detach"),
    switchesOff: has("switch-off"),
  };
}
