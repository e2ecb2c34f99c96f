// The keys that mechanisms add to a scenario.
import { z } from "zod";
import type { Loaded } from "../runtime/mechanisms.ts";
import { byKind, section } from "./fields.ts";
import { type FleetConfig, fleetSchema } from "./fleet-schema.ts";
import { radioSchema } from "./radio-schema.ts";
import { coreSchema, fleetsOf, mmeSchema, type Scenario, scenarioSchema } from "./schema.ts";
import { OWN_TRAFFIC_KEYS, settledTraffic, trafficSchema } from "./traffic-schema.ts";

export interface KeysFacet<Settings = unknown> {
  /** Its settings under a fleet. Mechanisms may share a `key` if each has a literal `kind` of its own. */
  settings?: z.ZodType<Settings>;
  /** Further keys under `radio` and `core.mme`. */
  scenarioKeys?: { radio?: z.ZodRawShape; mme?: z.ZodRawShape };
}

export type WithKeys = Loaded &
  KeysFacet & { traffic?: { kind: string; settings?: z.ZodRawShape; finite?: boolean } };
type Variants = Parameters<typeof byKind>;

export function kindOf({ settings }: KeysFacet): unknown {
  const kind = settings instanceof z.ZodObject ? settings.shape.kind : undefined;
  return kind instanceof z.ZodLiteral ? kind.value : undefined;
}

/** Undefined where the fleet has none for this mechanism. */
export function settingsOf(mechanism: WithKeys, config: FleetConfig): unknown {
  const settings =
    mechanism.settings && (Reflect.get(config, mechanism.key) as { kind?: unknown } | undefined);
  const kind = kindOf(mechanism);
  return kind === undefined || settings?.kind === kind ? settings : undefined;
}

export function schemaWith(mechanisms: readonly WithKeys[]): z.ZodType<Scenario> {
  const fleetKeys = mechanisms.flatMap((mechanism) => {
    const { key, settings } = mechanism;
    const variants = mechanisms.flatMap(
      (other) => (other.key === key && other.settings) || [],
    ) as unknown as Variants;
    const meaning = variants.flatMap(({ description }) => description ?? []).join(" ");
    return settings
      ? [
          [
            key,
            (kindOf(mechanism) === undefined ? settings : byKind(...variants).describe(meaning)).optional(),
          ],
        ]
      : [];
  });
  const kinds = mechanisms
    .flatMap(({ traffic }) => traffic ?? [])
    .map(({ kind, settings }) => section({ kind: z.literal(kind), ...OWN_TRAFFIC_KEYS, ...settings }));
  const traffic = byKind(...trafficSchema.options, ...kinds)
    .transform(settledTraffic)
    .optional()
    .describe(
      "When the fleet's devices send reports, and how large the reports are. Without `traffic`, a fleet " +
        "only attaches.",
    );
  const extended = (standard: z.ZodObject, where: "radio" | "mme") =>
    section(
      Object.assign({}, standard.shape, ...mechanisms.map(({ scenarioKeys }) => scenarioKeys?.[where])),
    ).prefault({});
  const schema: z.ZodType = section({
    ...scenarioSchema.shape,
    radio: extended(radioSchema, "radio"),
    core: section({ ...coreSchema.shape, mme: extended(mmeSchema, "mme") }).prefault({}),
    fleets: fleetsOf(section({ ...fleetSchema.shape, traffic, ...Object.fromEntries(fleetKeys) })),
  });
  return schema as z.ZodType<Scenario>;
}
