// An application on T8. With EPCLAB_T8_OPENAPI set to a folder of 3GPP's OpenAPI files of Release 16, Ajv judges
// every request, answer and notification by them.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setImmediate as turn } from "node:timers/promises";
import { Ajv } from "ajv";
import { expect } from "vitest";
import { parse } from "yaml";
import { t8Server } from "../../dist/testbed/hosts/t8-server.js";
import { openLab } from "./lab.js";

const FILES = {
  "3gpp-nidd": "TS29122_NIDD.yaml",
  "3gpp-device-triggering": "TS29122_DeviceTriggering.yaml",
  "3gpp-monitoring-event": "TS29122_MonitoringEvent.yaml",
};
const COMMON = "TS29122_CommonData.yaml";
const folder = process.env.EPCLAB_T8_OPENAPI;
const ajv = new Ajv({ strict: false, validateSchema: false, validateFormats: false });
const documents = new Map();
for (const name of folder
  ? readdirSync(folder).filter((file) => /^TS29(122|57[12]|5(1[245]|22|54))_/.test(file))
  : []) {
  // OpenAPI 3.0 has booleans where JSON Schema has numbers, in types that T8's bodies here do not use.
  const document = parse(
    readFileSync(join(folder, name), "utf8").replace(/^ *exclusiveM.*: (true|false)$/gm, ""),
    { uniqueKeys: false },
  );
  documents.set(name, document);
  ajv.addSchema(document, name);
}

const pointer = (...parts) => parts.map((part) => encodeURIComponent(part.replaceAll("/", "~1"))).join("/");

function judge(reference, value) {
  const validate = ajv.getSchema(reference);
  if (!validate) throw new Error(`3GPP has no ${reference}`);
  expect(validate(value) ? [] : validate.errors, `${reference}: ${JSON.stringify(value)}`).toEqual([]);
}

/** The status must be one that the operation lists. A request that was taken must be valid too. */
export function judgeExchange(method, url, body, answer) {
  const [, api, path] = /\/(3gpp-[\w-]+)\/v1(\/.*)/.exec(url) ?? [];
  const file = FILES[api];
  if (!folder) return;
  const { paths = {} } = documents.get(file) ?? {};
  const template = Object.keys(paths).find((one) =>
    new RegExp(`^${one.replace(/\{\w+\}/g, "[^/]*")}$`).test(path),
  );
  const operation = paths[template]?.[method.toLowerCase()];
  const at = (...parts) => `${file}#/${pointer("paths", template, method.toLowerCase(), ...parts, "schema")}`;
  const response = operation?.responses[answer.status];
  if (answer.status < 300 && operation.requestBody)
    judge(at("requestBody", "content", Object.keys(operation.requestBody.content)[0]), body);
  if (operation && answer.status !== 414)
    expect(response, `${method} ${template} has no ${answer.status}`).toBeDefined();
  if (!response || response.$ref) {
    expect(answer.type).toBe("application/problem+json");
    return judge(`${COMMON}#/components/schemas/ProblemDetails`, answer.body);
  }
  if (response.headers?.Location) expect(answer.location).toBe(answer.body.self);
  if (response.content) judge(at("responses", String(answer.status), "content", answer.type), answer.body);
  else expect(answer.body).toBeUndefined();
}

/** By its own type, since 3GPP's `oneOf` for NIDD has a branch that every uplink notification also fits. */
export function judgeNotification(body) {
  const [file, type] = body.transaction
    ? [FILES["3gpp-device-triggering"], "DeviceTriggeringDeliveryReportNotification"]
    : body.niddDownlinkDataTransfer
      ? [FILES["3gpp-nidd"], "NiddDownlinkDataDeliveryStatusNotification"]
      : body.niddConfiguration
        ? [
            FILES["3gpp-nidd"],
            body.status ? "NiddConfigurationStatusNotification" : "NiddUplinkDataNotification",
          ]
        : Object.keys(body).length > 1
          ? [FILES["3gpp-monitoring-event"], "MonitoringNotification"]
          : [COMMON, "TestNotification"];
  if (folder) judge(`${file}#/components/schemas/${type}`, body);
}

export const NIDD = "/3gpp-nidd/v1/app/configurations";
export const TRIGGERS = "/3gpp-device-triggering/v1/app/transactions";
export const MONITORS = "/3gpp-monitoring-event/v1/app/subscriptions";
export const base64 = (text) => Buffer.from(text).toString("base64");

const typeFor = (method) => (method === "PATCH" ? "application/merge-patch+json" : "application/json");

function judged(method, url, body, status, header, text) {
  const answer = {
    status,
    type: header("content-type")?.split(";")[0],
    location: header("location"),
    body: text ? JSON.parse(text) : undefined,
  };
  judgeExchange(method, url, body, answer);
  return answer;
}

export async function overHttp(method, url, body, headers) {
  const response = await fetch(url, {
    method,
    body: body && JSON.stringify(body),
    headers: { "content-type": typeFor(method), ...headers },
  });
  return judged(
    method,
    url,
    body,
    response.status,
    (name) => response.headers.get(name),
    await response.text(),
  );
}

/** A lab with an SCEF. `lab.t8` makes a request, while the virtual clock goes on; `lab.heard` has the notifications. */
export async function openT8Lab(scenario, { token, ...options } = {}) {
  const faults = [...(scenario.faults ?? []), { at: "1000h", restart: "scef" }];
  const lab = await openLab({ ...scenario, faults }, options);
  lab.heard = [];
  const notifier = {
    send(_destination, _order, sent, onEnd) {
      const body = JSON.parse(JSON.stringify(sent));
      lab.heard.push({ ...body, at: lab.timeline.now });
      judgeNotification(body);
      onEnd("delivered");
    },
  };
  const scef = () => {
    const logic = lab.node("scef");
    if (logic) logic.notifier.send = notifier.send;
    return logic;
  };
  const server = t8Server({ token, scef, mayNotify: (url) => new URL(url).hostname === "127.0.0.1" });
  await server.ready();
  lab.t8 = async (method, url, body, headers) => {
    let response;
    const payload = typeof body === "string" ? body : JSON.stringify(body);
    const request = {
      method,
      url: url.replace(/^http:\/\/[^/]*/, ""),
      payload,
      headers: { "content-type": typeFor(method), ...headers },
    };
    server.inject(request).then((answer) => {
      response = answer;
    });
    for (let step = 0.001; ; step *= 1.5) {
      for (let i = 0; i < 3; i++) await turn();
      if (response) break;
      lab.runUntil(lab.timeline.now + step);
    }
    return judged(method, url, body, response.statusCode, (name) => response.headers[name], response.body);
  };
  return lab;
}
