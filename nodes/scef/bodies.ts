// The bodies that T8 takes, as far as this SCEF reads them: TS 29.122 §5.3.2, §5.6.2 and §5.7.2. Other attributes are dropped.
import { z } from "zod";

const TEN_YEARS = 3650 * 86_400;

const seconds = z.int().min(0).max(TEN_YEARS);
const date = z.iso.datetime({ offset: true });
const port = z.int().min(0).max(65_535);
const bytes = z.base64().min(1);
const pdnEstablishmentOption = z.enum(["WAIT_FOR_UE", "INDICATE_ERROR", "SEND_TRIGGER"]);

/** It must name its device in exactly one way, of which only the first is supported. */
const identities = {
  externalId: z.string().max(256).optional(),
  msisdn: z.string().optional(),
  externalGroupId: z.string().optional(),
};

const notifying = {
  ...identities,
  supportedFeatures: z
    .string()
    .regex(/^[\da-f]{0,64}$/i)
    .optional(),
  notificationDestination: z.url({ protocol: /^https?$/ }).max(2048),
  requestTestNotification: z.boolean().optional(),
};

const reliability = { reliableDataService: z.boolean().optional(), rdsPorts: z.unknown().optional() };

export const downlinkTransfer = z.object({
  ...identities,
  data: bytes,
  reliableDataService: z.boolean().optional(),
  maximumLatency: seconds.optional(),
  priority: z.int().optional(),
  pdnEstablishmentOption: pdnEstablishmentOption.optional(),
});

export const niddConfiguration = z.object({
  ...notifying,
  ...reliability,
  duration: date.optional(),
  pdnEstablishmentOption: pdnEstablishmentOption.optional(),
  niddDownlinkDataTransfers: z.array(downlinkTransfer).length(1).optional(),
});

export const niddConfigurationPatch = z.object({
  ...reliability,
  duration: date.nullish(),
  pdnEstablishmentOption: pdnEstablishmentOption.nullish(),
});

export const deviceTriggering = z.object({
  ...notifying,
  validityPeriod: seconds,
  priority: z.enum(["NO_PRIORITY", "PRIORITY"]),
  applicationPortId: port,
  appSrcPortId: port.optional(),
  triggerPayload: bytes,
});

export const monitoringSubscription = z
  .object({
    ...notifying,
    monitoringType: z.string().max(100),
    maximumNumberOfReports: z.int().min(1).optional(),
    monitorExpireTime: date.optional(),
    maximumDetectionTime: seconds.optional(),
    reachabilityType: z.string().max(100).optional(),
    maximumLatency: seconds.optional(),
    maximumResponseTime: seconds.optional(),
    locationType: z.string().max(100).optional(),
    accuracy: z.string().max(100).optional(),
    idleStatusIndication: z.boolean().optional(),
    repPeriod: seconds.optional(),
    minimumReportInterval: seconds.optional(),
  })
  .refine((body) => body.maximumNumberOfReports !== undefined || body.monitorExpireTime !== undefined, {
    path: ["maximumNumberOfReports"],
    error: "this or monitorExpireTime is needed",
  });

export type Identities = Pick<DownlinkTransfer, keyof typeof identities>;
export type DownlinkTransfer = z.infer<typeof downlinkTransfer>;
export type NiddConfiguration = z.infer<typeof niddConfiguration>;
export type NiddConfigurationPatch = z.infer<typeof niddConfigurationPatch>;
export type DeviceTriggering = z.infer<typeof deviceTriggering>;
export type MonitoringSubscription = z.infer<typeof monitoringSubscription>;
