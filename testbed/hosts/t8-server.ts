// T8 over HTTP: the paths of TS 29.122, and the guards before them.
import { STATUS_CODES } from "node:http";
import { type FastifyReply, type FastifyRequest, fastify, type HTTPMethods } from "fastify";
import { z } from "zod";
import * as bodies from "../../nodes/scef/bodies.ts";
import { type Answer, type Caller, Problem, unsupported } from "../../nodes/scef/resources.ts";
import { NO_RUN, type Scef } from "../../nodes/scef/scef.ts";
import { isLoopback } from "../../runtime/live/addresses.ts";
import { refusal } from "../../runtime/live/http-server.ts";
import { T8_REQUESTS } from "../../runtime/metrics/scef-metrics.ts";
import { type Eventual, isDeferred, type Procedure, toPromise } from "../../runtime/procedure.ts";

const MAX_BODY_BYTES = 64 * 1024;
const MAX_CONNECTIONS = 1024;
const REQUEST_TIMEOUT_MILLISECONDS = 30_000;
/** The SCEF's own time-outs are shorter, but end with its run. */
const ANSWER_TIMEOUT_MILLISECONDS = 120_000;
const METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE"] as const;

export interface T8Options {
  token: string | undefined;
  /** That of the run in progress, with its clock up to date. */
  scef(): Scef | undefined;
  mayNotify(destination: string): boolean;
}

interface Call {
  scef: Scef;
  caller: Caller;
  id: string;
  inner: string;
  /** Throws if the body does not fit. */
  read<Body>(schema: z.ZodType<Body>): Body;
}

type Operations = Partial<Record<(typeof METHODS)[number], (call: Call) => Eventual<Answer>>>;

const noPorts = ({ scef, caller, id }: Call, problem?: Problem): Answer => {
  scef.nidd.read(caller, id);
  if (problem) throw problem;
  return { status: 200, body: [] };
};
const NO_PORT = new Problem(404, "no port is reserved");

/** By API and collection, and then by the rest of the path. */
const APIS: Record<string, Record<string, Operations>> = {
  "3gpp-nidd/configurations": {
    "": {
      GET: ({ scef, caller }) => scef.nidd.list(caller),
      POST: ({ scef, caller, read }) => scef.nidd.create(caller, read(bodies.niddConfiguration)),
    },
    "/:id": {
      GET: ({ scef, caller, id }) => scef.nidd.read(caller, id),
      PATCH: ({ scef, caller, id, read }) => scef.nidd.patch(caller, id, read(bodies.niddConfigurationPatch)),
      DELETE: ({ scef, caller, id }) => scef.nidd.delete(caller, id),
    },
    "/:id/downlink-data-deliveries": {
      GET: ({ scef, caller, id }) => scef.nidd.listDeliveries(caller, id),
      POST: ({ scef, caller, id, read }) => scef.nidd.deliver(caller, id, read(bodies.downlinkTransfer)),
    },
    "/:id/downlink-data-deliveries/:inner": {
      GET: ({ scef, caller, id, inner }) => scef.nidd.readDelivery(caller, id, inner),
      PUT: ({ scef, caller, id, inner, read }) =>
        scef.nidd.replaceDelivery(caller, id, inner, read(bodies.downlinkTransfer)),
      DELETE: ({ scef, caller, id, inner }) => scef.nidd.cancelDelivery(caller, id, inner),
    },
    "/:id/rds-ports": { GET: noPorts },
    "/:id/rds-ports/:inner": {
      GET: (call) => noPorts(call, NO_PORT),
      PUT: (call) => noPorts(call, unsupported("the reliable data service")),
      DELETE: (call) => noPorts(call, NO_PORT),
    },
  },
  "3gpp-device-triggering/transactions": {
    "": {
      GET: ({ scef, caller }) => scef.triggering.list(caller),
      POST: ({ scef, caller, read }) => scef.triggering.create(caller, read(bodies.deviceTriggering)),
    },
    "/:id": {
      GET: ({ scef, caller, id }) => scef.triggering.read(caller, id),
      PUT: ({ scef, caller, id, read }) => scef.triggering.replace(caller, id, read(bodies.deviceTriggering)),
      DELETE: ({ scef, caller, id }) => scef.triggering.delete(caller, id),
    },
  },
  "3gpp-monitoring-event/subscriptions": {
    "": {
      GET: ({ scef, caller }) => scef.monitoring.list(caller),
      POST: ({ scef, caller, read }) => scef.monitoring.create(caller, read(bodies.monitoringSubscription)),
    },
    "/:id": {
      GET: ({ scef, caller, id }) => scef.monitoring.read(caller, id),
      PUT: ({ scef, caller, id, read }) =>
        scef.monitoring.replace(caller, id, read(bodies.monitoringSubscription)),
      DELETE: ({ scef, caller, id }) => scef.monitoring.delete(caller, id),
    },
  },
};

/** The server, which has yet to listen. */
export function t8Server(options: T8Options) {
  const server = fastify({
    bodyLimit: MAX_BODY_BYTES,
    requestTimeout: REQUEST_TIMEOUT_MILLISECONDS,
    forceCloseConnections: true,
    frameworkErrors: (error, _request, reply) => refuse(reply as FastifyReply, error),
  });
  server.server.maxConnections = MAX_CONNECTIONS;
  server.removeAllContentTypeParsers();
  // The body is read where it is needed, so that DELETE may name a type and have none.
  server.addContentTypeParser(
    ["application/json", "application/merge-patch+json"],
    { parseAs: "string" },
    (_, text, done) => done(null, text),
  );
  server.addHook("onRequest", async (request) => guard(request, options.token));
  server.addHook("onResponse", async (_, reply) => {
    options.scef()?.host.metrics.counter(T8_REQUESTS, String(reply.statusCode)).inc();
  });
  server.setErrorHandler((error, _, reply) => {
    if (!(error instanceof Problem || error instanceof z.ZodError || statusOf(error) < 500))
      options.scef()?.host.fault(error);
    refuse(reply, error);
  });
  server.setNotFoundHandler((_, reply) => refuse(reply, new Problem(404, "T8 has no such path")));

  for (const [name, paths] of Object.entries(APIS))
    for (const [rest, operations] of Object.entries(paths)) {
      const [api, collection] = name.split("/");
      server.route({
        method: [...METHODS] as HTTPMethods[],
        url: `/${api}/v1/:scsAsId/${collection}${rest}`,
        async handler(request, reply) {
          const operation =
            operations[request.method === "HEAD" ? "GET" : (request.method as keyof Operations)];
          if (!operation) {
            reply.header("allow", Object.keys(operations).join(", "));
            throw new Problem(405, `this path has no ${request.method}`);
          }
          const { scsAsId = "", id = "", inner = "" } = request.params as Record<string, string>;
          const url = `http://${request.host}/${api}/v1/${encodeURIComponent(scsAsId)}/${collection}`;
          const scef = options.scef();
          if (!scef && request.method === "GET" && rest === "") return [];
          if (!scef) throw NO_RUN;
          const read: Call["read"] = (schema) => readBody(request, schema, options);
          const { status, body, location } = await outcomeOf(() =>
            operation({ scef, caller: { scsAsId, url }, id, inner, read }),
          );
          if (location) reply.header("location", location);
          return reply.code(status).send(body);
        },
      });
    }
  return server;
}

function outcomeOf(operation: () => Eventual<Answer>): Promise<Answer> {
  function* work(): Procedure<Answer> {
    const answer = operation();
    return isDeferred(answer) ? yield* answer : answer;
  }
  return new Promise((resolve, reject) => {
    const overdue = setTimeout(() => reject(NO_RUN), ANSWER_TIMEOUT_MILLISECONDS).unref();
    toPromise(work())
      .then(resolve, reject)
      .finally(() => clearTimeout(overdue));
  });
}

function guard(request: FastifyRequest, token: string | undefined): void {
  const status = refusal(request.raw, token);
  if (status === 401) throw new Problem(401, "send the token as Authorization: Bearer TOKEN");
  // A page whose own name was pointed at loopback sends no origin with GET.
  if (status || (token === undefined && !isLoopback(request.hostname)))
    throw new Problem(403, "requests from other sites' pages are refused");
  if (!/^[\w.:[\]-]{1,255}$/.test(request.host)) throw new Problem(400, "the Host header is no host");
  const { accept = "*/*" } = request.headers;
  if (request.method === "GET" && !/\*\/\*|application\/(\*|json)/i.test(accept))
    throw new Problem(406, "T8 speaks application/json");
}

function readBody<Body>(request: FastifyRequest, schema: z.ZodType<Body>, { mayNotify }: T8Options): Body {
  const type = request.method === "PATCH" ? "application/merge-patch+json" : "application/json";
  if (!request.headers["content-type"]?.toLowerCase().startsWith(type))
    throw new Problem(415, `send ${type}`);
  let json: unknown;
  try {
    json = JSON.parse(String(request.body));
  } catch {
    throw new Problem(400, "the body is not JSON");
  }
  const body = schema.parse(json);
  const { notificationDestination } = body as { notificationDestination?: string };
  if (notificationDestination !== undefined && !mayNotify(notificationDestination))
    throw new Problem(
      403,
      "notifications go only to loopback and to the hosts of --notify-to",
      "OPERATION_PROHIBITED",
    );
  return body;
}

const statusOf = (error: unknown) => (error as { statusCode?: number }).statusCode ?? 500;

/** ProblemDetails: TS 29.122 §5.2.6. */
function refuse(reply: FastifyReply, error: unknown): void {
  const invalidParams =
    error instanceof z.ZodError
      ? error.issues
          .slice(0, 10)
          .map(({ path, message }) => ({ param: `/${path.join("/")}`, reason: message }))
      : undefined;
  const { status, detail, cause } =
    error instanceof Problem
      ? error
      : invalidParams
        ? new Problem(400, "the body is not valid")
        : new Problem(
            statusOf(error),
            statusOf(error) < 500 ? (error as Error).message : "epclab has a fault",
          );
  if (status === 401) reply.header("www-authenticate", "Bearer");
  reply
    .code(status)
    .type("application/problem+json")
    .send({ title: STATUS_CODES[status], status, detail, cause, invalidParams });
}
