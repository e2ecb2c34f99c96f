// S1AP's information elements: their types from TS 36.413 §9.3.4, and their ids from §9.3.6.
import { type Coding, converted } from "../bits.ts";
import { s1apPlmn as plmn } from "../plmn.ts";
import { cause } from "./cause.ts";
import { type Field, itemList, structure } from "./containers.ts";
import {
  anyOctets,
  bitString,
  choice,
  enumerated,
  extensible,
  integer,
  octetString,
  optional,
  sequenceOf,
} from "./per.ts";

const mmeUeS1apId = integer(0, 4_294_967_295);
const enbUeS1apId = integer(0, 16_777_215);
const bitRate = integer(0, 10_000_000_000);
export const bearerId = extensible(integer(0, 15));
const tac = bitString(16);
const tai = structure({ plmn, tac });
const sTmsi = structure({ mmeCode: bitString(8), mTmsi: bitString(32) });
const pagingDrx = enumerated(["v32", "v64", "v128", "v256"]);
const transportAddress = extensible(octetString(1, 160, 1));
const teid = bitString(32);
const algorithms = extensible(bitString(16));

const name = converted(
  extensible(octetString(1, 150)),
  (octets) => String.fromCharCode(...octets),
  (text: string) => Buffer.from(text, "latin1"),
);

const enbId = choice(
  { macro: bitString(20), home: bitString(28) },
  { shortMacro: bitString(18), longMacro: bitString(21) },
);

const servedGummei = structure({
  plmns: sequenceOf(1, 32, plmn),
  groups: sequenceOf(1, 65_535, bitString(16)),
  codes: sequenceOf(1, 256, bitString(8)),
});

const qos = structure({
  qci: integer(0, 255),
  priority: structure({ level: integer(0, 15), mayPreEmpt: integer(0, 1), preEmptable: integer(0, 1) }),
  gbr: optional(
    structure({ maxDown: bitRate, maxUp: bitRate, guaranteedDown: bitRate, guaranteedUp: bitRate }),
  ),
});

const bearerToSetUp = structure({ bearerId, qos, transportAddress, teid, nasPdu: optional(anyOctets) });
const bearerSetUp = structure({ bearerId, transportAddress, teid });
const bearerToHandOver = structure({ bearerId, transportAddress, teid, qos });
const forwarding = {
  downAddress: optional(transportAddress),
  downTeid: optional(teid),
  upAddress: optional(transportAddress),
  upTeid: optional(teid),
};
const globalEnbId = structure({ plmn, enbId });

/** The contents of an element that the MME only passes on. */
const unread: Coding<Uint8Array> = {
  read: (reader) => reader.octets(reader.octetsLeft),
  write: (writer, octets) => writer.octets(octets),
};

const connections = itemList(
  structure({ mmeUeS1apId: optional(mmeUeS1apId), enbUeS1apId: optional(enbUeS1apId) }),
);

const establishmentCause = enumerated(
  ["emergency", "highPriorityAccess", "mt-Access", "mo-Signalling", "mo-Data"],
  ["delay-TolerantAccess", "mo-VoiceCall", "mo-ExceptionData"],
);

const overloadAction = enumerated(
  [
    "reject-non-emergency-mo-dt",
    "reject-rrc-cr-signalling",
    "permit-emergency-sessions-and-mobile-terminated-services-only",
  ],
  [
    "permit-high-priority-sessions-and-mobile-terminated-services-only",
    "reject-delay-tolerant-access",
    "permit-high-priority-sessions-and-exception-reporting-and-mobile-terminated-services-only",
    "not-accept-mo-data-or-delay-tolerant-access-from-CP-CIoT",
  ],
);

/** Both are enumerations: hfhalf to hf256, or on NB-IoT hf2 to hf1024, and s1 to s16. */
const pagingEdrx = structure({
  cycle: extensible(integer(0, 13)),
  window: optional(extensible(integer(0, 15))),
});

export const cgi = structure({ plmn, cellId: bitString(28) });
const cellAndLevel = structure({ cgi, level: anyOctets });
const attemptCount = extensible(integer(1, 16));

const pagingAssistance = structure({
  recommended: optional(
    structure({
      cells: structure({ list: itemList(structure({ cgi, timeStayed: optional(integer(0, 4095)) }), 16) }),
    }),
  ),
  coverage: optional(structure({ cellAndLevel })),
  attempt: optional(
    structure({
      count: attemptCount,
      intended: attemptCount,
      scope: optional(enumerated(["same", "changed"])),
    }),
  ),
});

/** Any other element passes through as bytes. */
export const ELEMENTS = {
  mmeUeS1apId: [0, mmeUeS1apId],
  handoverType: [1, enumerated(["intralte", "ltetoutran", "ltetogeran", "utrantolte", "gerantolte"])],
  cause: [2, cause],
  targetId: [
    4,
    choice({ enb: structure({ globalEnbId, tai }), rnc: unread, cgi: unread }, { ngRan: unread }),
  ],
  enbUeS1apId: [8, enbUeS1apId],
  bearersToForward: [12, itemList(structure({ bearerId, ...forwarding }))],
  bearersAdmitted: [18, itemList(structure({ bearerId, transportAddress, teid, ...forwarding }))],
  bearersToSwitch: [22, itemList(bearerSetUp)],
  bearersToSetUp: [24, itemList(bearerToSetUp)],
  nasPdu: [26, anyOctets],
  securityContext: [40, structure({ chainingCount: integer(0, 7), key: octetString(32) })],
  pagingId: [43, choice({ sTmsi, imsi: octetString(3, 8) })],
  pagingDrx: [44, pagingDrx],
  taiList: [46, itemList(structure({ tai }))],
  bearersFailed: [48, itemList(structure({ bearerId, cause }))],
  bearersSetUp: [51, itemList(bearerSetUp)],
  bearersToHandOver: [53, itemList(bearerToHandOver)],
  globalEnbId: [59, globalEnbId],
  enbName: [60, name],
  mmeName: [61, name],
  supportedTas: [64, sequenceOf(1, 256, structure({ tac, plmns: sequenceOf(1, 6, plmn) }))],
  timeToWait: [65, enumerated(["v1s", "v2s", "v5s", "v10s", "v20s", "v60s"])],
  aggregateMaximumBitRate: [66, structure({ down: bitRate, up: bitRate })],
  tai: [67, tai],
  securityKey: [73, octetString(32)],
  radioCapability: [74, anyOctets],
  directForwarding: [79, enumerated(["directPathAvailable"])],
  ueIdentityIndex: [80, bitString(10)],
  relativeCapacity: [87, integer(0, 255)],
  sourceMmeUeS1apId: [88, mmeUeS1apId],
  statusContainer: [90, unread],
  resetType: [92, choice({ whole: enumerated(["reset-all"]), part: connections })],
  connectionsReset: [93, connections],
  sTmsi: [96, sTmsi],
  ueS1apIds: [99, choice({ pair: structure({ mmeUeS1apId, enbUeS1apId }), mmeUeS1apId })],
  cgi: [100, cgi],
  overloadResponse: [101, choice({ overloadAction })],
  sourceContainer: [104, anyOctets],
  servedGummeis: [105, sequenceOf(1, 8, servedGummei)],
  securityCapabilities: [107, structure({ encryption: algorithms, integrity: algorithms })],
  cnDomain: [109, integer(0, 1)],
  targetContainer: [123, anyOctets],
  establishmentCause: [134, establishmentCause],
  defaultPagingDrx: [137, pagingDrx],
  trafficLoadReduction: [161, integer(1, 99)],
  capabilityForPaging: [198, anyOctets],
  pagingAssistance: [211, pagingAssistance],
  cellAndLevel: [212, cellAndLevel],
  pagingEdrx: [227, pagingEdrx],
  extendedIndex: [231, bitString(14)],
  nbIotPagingDrx: [234, enumerated(["v128", "v256", "v512", "v1024"])],
  nbIotPagingEdrx: [239, pagingEdrx],
  maySuspend: [241, enumerated(["supported"])],
  ceModeB: [242, enumerated(["supported"])],
  nbIotIndex: [244, bitString(12)],
  resumeCause: [245, establishmentCause],
  endIndication: [280, enumerated(["no-further-data", "further-data-exists"])],
  edtSession: [281, enumerated(["true"])],
} as const;

/** The ids of the items in the lists above. */
export const ITEM_IDS = {
  bearerToForward: 14,
  bearerAdmitted: 20,
  bearerToSwitch: 23,
  bearerToHandOver: 27,
  tai: 47,
  bearerSetUp: 50,
  bearerToSetUp: 52,
  connection: 91,
} as const;

/** RAT-Type, an extension of a supported tracking area. Its value "nbiot" is coded as one octet of zeros. */
export const NB_IOT_AREA: Field<Uint8Array> = { id: 232, criticality: "reject", value: Uint8Array.of(0) };
