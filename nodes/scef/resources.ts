// What the three APIs of T8 share: TS 29.122 §5.2.
import type { Timer } from "../../runtime/clock.ts";
import type { Host } from "../../runtime/host.ts";
import type { DiameterServer } from "../../runtime/links/diameter-server.ts";
import { T8_NOTIFICATIONS, T8_RESOURCES } from "../../runtime/metrics/scef-metrics.ts";
import type { Procedure } from "../../runtime/procedure.ts";
import type { Identities } from "./bodies.ts";

/** What each API is handed. */
export interface Surroundings {
  readonly host: Host;
  readonly notifier: Notifier;
  readonly dates: Dates;
  /** The MMEs on T6a, and epclab's own servers. */
  readonly peers: DiameterServer;
  /** Throws Problem. The MME knows a device only by its IMSI, so most of T8 needs it to have its own. */
  identify(identities: Identities, needs?: "own IMSI"): Procedure<Device>;
}

export const MAX_RESOURCES = { perDevice: 16, inAll: 100_000 };

/** A refusal, which becomes ProblemDetails. */
export class Problem {
  constructor(
    readonly status: number,
    readonly detail: string,
    readonly cause?: string,
  ) {}
}

export const unsupported = (what: string) =>
  new Problem(403, `${what} is not supported`, "OPERATION_PROHIBITED");

export interface Answer {
  status: number;
  body?: object;
  /** Of a resource that it has made. */
  location?: string;
}

export const NO_CONTENT: Answer = { status: 204 };

/** The application that asks, and the URL of its collection as it has reached that. */
export interface Caller {
  scsAsId: string;
  url: string;
}

/** Sends notifications. Those with the same `order` arrive in the order in which they were given. */
export interface Notifier {
  send(destination: string, order: string, body: object, onEnd: (outcome: string) => void): void;
}

export interface Device {
  externalId: string;
  imsi: string;
  /** In a run. */
  number?: number;
  externalGroup: number;
  /** Its fleet has IP. Of a real device it is not known. */
  hasIp: boolean;
}

export interface Resource<Body> {
  readonly scsAsId: string;
  readonly self: string;
  readonly id: string;
  readonly device: Device;
  body: Body;
  expiry?: Timer | undefined;
}

interface Notifying {
  notificationDestination: string;
  requestTestNotification?: boolean | undefined;
  supportedFeatures?: string | undefined;
}

/** T8 has dates, which are the wall's. Its durations are scenario seconds. */
export class Dates {
  constructor(private readonly host: Host) {}

  of(time: number): string {
    const { timeline } = this.host.clock;
    // biome-ignore lint/style/noRestrictedGlobals: it formats a time that it is given.
    return new Date(1000 * (timeline.unixStart() + time / timeline.speed)).toISOString();
  }

  /** Throws for one that is over. */
  toCome(date: string, name: string): number {
    const { timeline, now } = this.host.clock;
    // biome-ignore lint/style/noRestrictedGlobals: it reads a time that it is given.
    const time = (Date.parse(date) / 1000 - timeline.unixStart()) * timeline.speed;
    if (time > now) return time;
    throw new Problem(400, `${name} is in the past`);
  }
}

/** The resources of one API, each of which is about one device. */
export class Resources<Body extends Notifying, More = object> {
  private readonly byId = new Map<string, Resource<Body> & More>();
  private readonly byImsi = new Map<string, Set<Resource<Body> & More>>();
  private made = 0;

  constructor(
    private readonly host: Host,
    private readonly notifier: Notifier,
    api: string,
    /** The bits of the optional features that it has: §5.2.7. */
    private readonly features: number,
  ) {
    host.metrics.derive(T8_RESOURCES, () => this.byId.size, api);
  }

  get size(): number {
    return this.byId.size;
  }

  all(): (Resource<Body> & More)[] {
    return [...this.byId.values()];
  }

  about(imsi: string): (Resource<Body> & More)[] {
    return [...(this.byImsi.get(imsi) ?? [])];
  }

  of({ scsAsId }: Caller): (Resource<Body> & More)[] {
    return this.all().filter((resource) => resource.scsAsId === scsAsId);
  }

  /** It takes the place of an earlier expiry. Without a time, the resource lasts. */
  expireAt(resource: Resource<Body>, time: number | undefined, expire: () => void): void {
    resource.expiry?.cancel();
    resource.expiry = time === undefined ? undefined : this.host.clock.at(time, expire);
  }

  has(resource: Resource<Body>): boolean {
    return this.byId.has(resource.id);
  }

  find({ scsAsId }: Caller, id: string): Resource<Body> & More {
    const resource = this.byId.get(id);
    if (resource?.scsAsId === scsAsId) return resource;
    throw new Problem(404, "there is no such resource");
  }

  add({ scsAsId, url }: Caller, device: Device, body: Body, more: More): Resource<Body> & More {
    const ofDevice = this.about(device.imsi).filter((other) => other.device.externalId === device.externalId);
    if (ofDevice.length >= MAX_RESOURCES.perDevice || this.size >= MAX_RESOURCES.inAll) {
      const detail = `an API holds ${MAX_RESOURCES.perDevice} resources for a device, and ${MAX_RESOURCES.inAll} in all`;
      throw new Problem(403, detail, "QUOTA_EXCEEDED");
    }
    // An id of an earlier run, or from before a restart, must not come to mean another resource.
    const { runId, restartCounter } = this.host.settings;
    const id = [runId, restartCounter, ++this.made].map((part) => part.toString(36)).join("-");
    const resource = { ...more, scsAsId, self: `${url}/${id}`, id, device, body };
    this.byId.set(id, resource);
    this.byImsi.set(device.imsi, (this.byImsi.get(device.imsi) ?? new Set<typeof resource>()).add(resource));
    return resource;
  }

  remove(resource: Resource<Body> & More): void {
    const { imsi } = resource.device;
    const others = this.byImsi.get(imsi);
    resource.expiry?.cancel();
    this.byId.delete(resource.id);
    if (others?.delete(resource) && others.size === 0) this.byImsi.delete(imsi);
  }

  /** As the application sees it. */
  view({ self, body }: Resource<Body>, more?: object): object {
    const asked = body.supportedFeatures;
    const supportedFeatures = asked && (Number.parseInt(asked.slice(-7), 16) & this.features).toString(16);
    return { self, ...body, supportedFeatures, ...more };
  }

  /** §5.2.5.3 */
  created(resource: Resource<Body>, more?: object): Answer {
    if (resource.body.requestTestNotification) this.notify(resource, { subscription: resource.self });
    return { status: 201, location: resource.self, body: this.view(resource, more) };
  }

  notify(
    { body: { notificationDestination }, device }: Pick<Resource<Body>, "body" | "device">,
    body: object,
  ): void {
    this.notifier.send(notificationDestination, device.imsi, body, (outcome) =>
      this.host.metrics.counter(T8_NOTIFICATIONS, outcome).inc(),
    );
  }
}

/** A request that changes a resource cannot give it another device. */
export function checkSameDevice(
  { device }: Resource<unknown>,
  { externalId }: { externalId?: string | undefined },
): void {
  if (externalId !== device.externalId)
    throw new Problem(403, `the resource is about ${device.externalId}`, "OPERATION_PROHIBITED");
}
