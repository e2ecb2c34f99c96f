// The flags with which attach and tracking area update say what each end can do and wants.
import type { nas } from "#messages";

/** TS 24.301 §9.9.3.0B */
const UpdateType = {
  smsOnly: 0b0001,
  signallingActive: 0b0010,
  preference: 0b1100,
  controlPlane: 0b0100,
  userPlane: 0b1000,
};
/** §9.9.3.12A, with octet 4 in the upper bits. */
const Feature = { controlPlane: 0x0080, suspend: 0x0100, s1u: 0x0200, extendedOptions: 0x0800 };
/** §9.9.3.4B. The value for "not in this PLMN" would invite the device to look for another. */
const SMS_NOT_AVAILABLE = 0;
/** §9.9.3.0A */
const SMS_ONLY_RESULT = 2;
/** §9.9.3.63 */
const CELL_SPECIFIC_DRX = 0;
/** TS 24.008 §10.5.1.15 */
const EXTENDED_PERIODIC_TIMERS = 1;

type Wishes = Pick<
  nas.TrackingAreaUpdateRequest.$Properties,
  "controlPlane" | "suspend" | "smsOnly" | "signallingActive" | "basicTimers"
>;
type Features = Pick<
  nas.AttachAccept.$Properties,
  "controlPlane" | "suspend" | "extendedOptions" | "noSms" | "smsOnly" | "nbIotDrx"
>;
type Coded<Name extends string> = { [Key in Name]?: number | undefined };

export function writeWishes({ controlPlane, suspend, smsOnly, signallingActive, basicTimers }: Wishes) {
  const type =
    (controlPlane ? UpdateType.controlPlane : suspend ? UpdateType.userPlane : 0) |
    (smsOnly ? UpdateType.smsOnly : 0) |
    (signallingActive ? UpdateType.signallingActive : 0);
  return {
    additionalUpdateType: type || undefined,
    msFeatureSupport: basicTimers ? undefined : EXTENDED_PERIODIC_TIMERS,
  };
}

export function readWishes(elements: Coded<"additionalUpdateType" | "msFeatureSupport" | "t3412Extended">) {
  const { additionalUpdateType: type = 0, msFeatureSupport = 0, t3412Extended } = elements;
  return {
    controlPlane: (type & UpdateType.preference) === UpdateType.controlPlane,
    smsOnly: (type & UpdateType.smsOnly) !== 0,
    signallingActive: (type & UpdateType.signallingActive) !== 0,
    // A device that sends an extended T3412 can also read one.
    basicTimers: (msFeatureSupport & EXTENDED_PERIODIC_TIMERS) === 0 && t3412Extended === undefined,
  };
}

export function writeFeatures({
  controlPlane,
  suspend,
  extendedOptions,
  noSms,
  smsOnly,
  nbIotDrx,
}: Features) {
  const features =
    (controlPlane ? Feature.controlPlane : 0) |
    (suspend ? Feature.suspend | Feature.s1u : 0) |
    (extendedOptions ? Feature.extendedOptions : 0);
  return {
    featureSupport: features || undefined,
    smsStatus: noSms ? SMS_NOT_AVAILABLE : undefined,
    additionalUpdateResult: smsOnly ? SMS_ONLY_RESULT : undefined,
    nbIotDrx: nbIotDrx ? CELL_SPECIFIC_DRX : undefined,
  };
}

export function readFeatures({
  featureSupport = 0,
  smsStatus,
  additionalUpdateResult = 0,
  nbIotDrx,
}: Coded<"featureSupport" | "smsStatus" | "additionalUpdateResult" | "nbIotDrx">) {
  return {
    controlPlane: (featureSupport & Feature.controlPlane) !== 0,
    suspend: (featureSupport & Feature.suspend) !== 0,
    extendedOptions: (featureSupport & Feature.extendedOptions) !== 0,
    noSms: smsStatus !== undefined,
    smsOnly: (additionalUpdateResult & 3) === SMS_ONLY_RESULT,
    nbIotDrx: nbIotDrx !== undefined,
  };
}

/** TS 24.008 §10.5.5.6: the codes 6 to 9 stand for 32 to 256 radio frames. Null where the element is missing. */
export function readDrx({
  drxParameter,
  nbIotDrx,
}: { drxParameter?: Uint8Array | undefined } & Coded<"nbIotDrx">) {
  const code = (drxParameter?.[1] ?? 0) >> 4;
  const cycle = code >= 6 && code <= 9 ? 0.32 * 2 ** (code - 6) : 0;
  return { drxCycle: drxParameter ? cycle : null, nbIotDrx: nbIotDrx !== undefined };
}
