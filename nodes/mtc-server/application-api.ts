import { z } from "zod";
import type { application } from "#messages";
import { FIRST_TRIGGER_ID } from "../../proto/provisioning.ts";
import type { MtcServer } from "./mtc-server.ts";

export const MAX_API_MESSAGE_BYTES = 64 * 1024;
const MAX_PAGE = 10_000;
const MAX_VALIDITY_SECONDS = 30 * 86_400;

const topics = z.array(z.enum(["reports", "deliveries"]));
const requestSchema = z.discriminatedUnion("type", [
  z.object({
    type: z.literal("list"),
    offset: z.int().min(0).default(0),
    limit: z.int().min(1).max(MAX_PAGE).default(1000),
  }),
  z.object({
    type: z.literal("trigger"),
    externalId: z.string(),
    validitySeconds: z.number().positive().max(MAX_VALIDITY_SECONDS).optional(),
  }),
  z.object({ type: z.literal("subscribe"), topics }),
]);

type Request = z.infer<typeof requestSchema>;
type Topic = z.infer<typeof topics>[number];

export interface ApiClient {
  send(text: string): void;
}

class Refusal extends Error {}

/** The WebSocket API for applications. Subscriptions last from one run to the next. */
export class ApplicationApi {
  private readonly subscriptions = new Map<ApiClient, Topic[]>();

  constructor(private readonly currentServer: () => MtcServer | undefined) {}

  receive(client: ApiClient, text: string): void {
    let id: unknown;
    try {
      const json = JSON.parse(text);
      id = ["string", "number"].includes(typeof json?.id) ? json.id : undefined;
      client.send(JSON.stringify({ id, ...this.answer(client, requestSchema.parse(json)) }));
    } catch (error) {
      const message = error instanceof z.ZodError ? z.prettifyError(error) : (error as Error).message;
      client.send(JSON.stringify({ id, type: "error", message }));
    }
  }

  disconnect(client: ApiClient): void {
    this.subscriptions.delete(client);
  }

  publishReport(server: MtcServer, { id, device, dueAt, data }: application.Report): void {
    this.publish(server, "reports", device, () => ({
      type: "report",
      reference: id >= FIRST_TRIGGER_ID ? id : undefined,
      dueSeconds: dueAt,
      bytes: data.length,
    }));
  }

  publishDelivery(server: MtcServer, device: number, reference: number, outcome: string): void {
    this.publish(server, "deliveries", device, () => ({ type: "delivery", reference, outcome }));
  }

  private publish(server: MtcServer, topic: Topic, device: number, details: () => object): void {
    if (this.subscriptions.size === 0 || server.host.settings.rehearsal) return;
    const fleet = server.fleetOf(device);
    const seconds = server.host.clock.now;
    const text = JSON.stringify({ ...details(), externalId: fleet?.externalIdOf(device), seconds });
    for (const [client, wanted] of this.subscriptions) if (wanted.includes(topic)) client.send(text);
  }

  private answer(client: ApiClient, request: Request): object {
    if (request.type === "subscribe") {
      this.subscriptions.set(client, request.topics);
      return { type: "subscribed", topics: request.topics };
    }
    const current = this.currentServer();
    const server = current?.host.settings.rehearsal ? undefined : current;
    if (request.type === "list") return list(server, request.offset, request.limit);
    if (!server || server.stopped) throw new Refusal("no run is in progress");
    const found = server.find(request.externalId);
    if (!found) throw new Refusal("no device has this external id");
    const submitted = server.triggering.triggerOnce(found.fleet, found.device, request.validitySeconds);
    if ("refusal" in submitted) throw new Refusal(submitted.refusal);
    return { type: "triggered", reference: submitted.referenceNumber };
  }
}

function list(server: MtcServer | undefined, offset: number, limit: number): object {
  const total = server?.fleets.reduce((sum, { record }) => sum + record.devices, 0) ?? 0;
  const devices = [];
  for (let device = offset; device < Math.min(total, offset + limit); device++) {
    const fleet = server?.fleetOf(device);
    if (!fleet) continue;
    const registration = server?.registry.get(device);
    devices.push({
      externalId: fleet.externalIdOf(device),
      fleet: fleet.record.name,
      device: fleet.idOf(device),
      registered: registration !== undefined,
      ...fleet.turns.tellApplication(registration ?? { device }).details,
    });
  }
  return { type: "devices", total, devices };
}
