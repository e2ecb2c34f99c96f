// Cause, TS 36.413 §9.2.1.3, and what each is to epclab's procedures.
import { s1ap } from "#messages";
import type { ValueOf } from "../bits.ts";
import { choice, enumerated } from "./per.ts";

// biome-ignore format: the specification's lists
export const cause = choice({
  radioNetwork: enumerated([
    "unspecified", "tx2relocoverall-expiry", "successful-handover", "release-due-to-eutran-generated-reason",
    "handover-cancelled", "partial-handover", "ho-failure-in-target-EPC-eNB-or-target-system",
    "ho-target-not-allowed", "tS1relocoverall-expiry", "tS1relocprep-expiry", "cell-not-available",
    "unknown-targetID", "no-radio-resources-available-in-target-cell", "unknown-mme-ue-s1ap-id",
    "unknown-enb-ue-s1ap-id", "unknown-pair-ue-s1ap-id", "handover-desirable-for-radio-reason",
    "time-critical-handover", "resource-optimisation-handover", "reduce-load-in-serving-cell", "user-inactivity",
    "radio-connection-with-ue-lost", "load-balancing-tau-required", "cs-fallback-triggered",
    "ue-not-available-for-ps-service", "radio-resources-not-available", "failure-in-radio-interface-procedure",
    "invalid-qos-combination", "interrat-redirection", "interaction-with-other-procedure", "unknown-E-RAB-ID",
    "multiple-E-RAB-ID-instances", "encryption-and-or-integrity-protection-algorithms-not-supported",
    "s1-intra-system-handover-triggered", "s1-inter-system-handover-triggered", "x2-handover-triggered",
  ]),
  transport: enumerated(["transport-resource-unavailable", "unspecified"]),
  nas: enumerated(["normal-release", "authentication-failure", "detach", "unspecified"]),
  protocol: enumerated([
    "transfer-syntax-error", "abstract-syntax-error-reject", "abstract-syntax-error-ignore-and-notify",
    "message-not-compatible-with-receiver-state", "semantic-error",
    "abstract-syntax-error-falsely-constructed-message", "unspecified",
  ]),
  misc: enumerated([
    "control-processing-overload", "not-enough-user-plane-processing-resources", "hardware-failure",
    "om-intervention", "unspecified", "unknown-PLMN",
  ]),
});

type CodedCause = ValueOf<typeof cause>;

const { Cause } = s1ap;

const CODED: Record<s1ap.Cause, CodedCause> = {
  [Cause.UNSPECIFIED]: { nas: "unspecified" },
  [Cause.NORMAL_RELEASE]: { nas: "normal-release" },
  [Cause.AUTHENTICATION_FAILURE]: { nas: "authentication-failure" },
  [Cause.DETACH]: { nas: "detach" },
  [Cause.USER_INACTIVITY]: { radioNetwork: "user-inactivity" },
  [Cause.RADIO_CONNECTION_WITH_UE_LOST]: { radioNetwork: "radio-connection-with-ue-lost" },
  [Cause.LOAD_BALANCING_TAU_REQUIRED]: { radioNetwork: "load-balancing-tau-required" },
  [Cause.UNKNOWN_PAIR_UE_S1AP_ID]: { radioNetwork: "unknown-pair-ue-s1ap-id" },
  [Cause.UNKNOWN_MME_UE_S1AP_ID]: { radioNetwork: "unknown-mme-ue-s1ap-id" },
  [Cause.UNKNOWN_ENB_UE_S1AP_ID]: { radioNetwork: "unknown-enb-ue-s1ap-id" },
  [Cause.FAILURE_IN_RADIO_INTERFACE_PROCEDURE]: { radioNetwork: "failure-in-radio-interface-procedure" },
  [Cause.TRANSPORT_RESOURCE_UNAVAILABLE]: { transport: "transport-resource-unavailable" },
  [Cause.TRANSFER_SYNTAX_ERROR]: { protocol: "transfer-syntax-error" },
  [Cause.ABSTRACT_SYNTAX_ERROR]: { protocol: "abstract-syntax-error-reject" },
  [Cause.MESSAGE_NOT_COMPATIBLE_WITH_STATE]: { protocol: "message-not-compatible-with-receiver-state" },
  [Cause.CONTROL_PROCESSING_OVERLOAD]: { misc: "control-processing-overload" },
  [Cause.OM_INTERVENTION]: { misc: "om-intervention" },
  [Cause.UNKNOWN_PLMN]: { misc: "unknown-PLMN" },
  [Cause.SUCCESSFUL_HANDOVER]: { radioNetwork: "successful-handover" },
  [Cause.HANDOVER_CANCELLED]: { radioNetwork: "handover-cancelled" },
  [Cause.HANDOVER_DESIRABLE]: { radioNetwork: "handover-desirable-for-radio-reason" },
  [Cause.HANDOVER_FAILURE_IN_TARGET]: { radioNetwork: "ho-failure-in-target-EPC-eNB-or-target-system" },
  [Cause.HANDOVER_TARGET_NOT_ALLOWED]: { radioNetwork: "ho-target-not-allowed" },
  [Cause.UNKNOWN_TARGET_ID]: { radioNetwork: "unknown-targetID" },
  [Cause.RELOCATION_PREPARATION_EXPIRY]: { radioNetwork: "tS1relocprep-expiry" },
  [Cause.RELOCATION_OVERALL_EXPIRY]: { radioNetwork: "tS1relocoverall-expiry" },
  [Cause.NO_RADIO_RESOURCES_IN_TARGET]: { radioNetwork: "no-radio-resources-available-in-target-cell" },
  [Cause.INTERACTION_WITH_OTHER_PROCEDURE]: { radioNetwork: "interaction-with-other-procedure" },
};

const describe = (coded: CodedCause) => Object.entries(coded)[0]?.join("/") ?? "no cause";

const BY_DESCRIPTION = new Map(Object.entries(CODED).map(([value, coded]) => [describe(coded), +value]));

export function writeCause(value: s1ap.Cause | null | undefined): CodedCause {
  return CODED[value ?? Cause.UNSPECIFIED];
}

export function readCause(coded: CodedCause = {}): s1ap.WithCause {
  const description = describe(coded);
  return new s1ap.WithCause({ cause: BY_DESCRIPTION.get(description) ?? Cause.UNSPECIFIED, description });
}
