import { once } from "node:events";
import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { HttpNotifier } from "../../../dist/testbed/hosts/t8-notifier.js";

async function receiver(handle) {
  const server = createServer(handle).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return [`http://127.0.0.1:${server.address().port}`, server];
}

function notifierWith(limits) {
  const notifier = new HttpNotifier([], {
    patienceSeconds: 60,
    waitingPerOrigin: 1000,
    waitingInAll: 2000,
    ...limits,
  });
  onTestFinished(() => notifier.close());
  return (url, order = "1", body = {}) => new Promise((resolve) => notifier.send(url, order, body, resolve));
}

test("it allows loopback and the hosts that it is given", () => {
  const notifier = new HttpNotifier(["app.example"]);
  const hosts = [
    "127.0.0.9",
    "localhost:80",
    "[::1]",
    "APP.example",
    "127.0.0.1@other.example",
    "127.0.0.1.other.example",
    "0.0.0.0",
  ];
  expect(hosts.map((host) => notifier.allows(`http://${host}/`))).toEqual([
    true,
    true,
    true,
    true,
    false,
    false,
    false,
  ]);
});

test("a receiver that never answers delays no other, even on its own server, and one device's stay in order", async () => {
  const heard = [];
  const [url] = await receiver(async (request, response) => {
    if (request.url === "/stuck") return;
    heard.push(JSON.parse(await once(request, "data")).n);
    response.writeHead(204).end();
  });
  const send = notifierWith();
  for (let device = 0; device < 500; device++) send(`${url}/stuck`, String(device));
  const numbers = Array.from({ length: 50 }, (_, n) => n);
  expect(new Set(await Promise.all(numbers.map((n) => send(`${url}/quick`, "7", { n }))))).toEqual(
    new Set(["delivered"]),
  );
  expect(heard).toEqual(numbers);
});

test("it follows no redirect, and tells why it has dropped each", async () => {
  const paths = [];
  const [url] = await receiver((request, response) => {
    paths.push(request.url);
    if (request.url === "/moved") response.writeHead(307, { location: "/new" }).end();
  });
  const [gone, server] = await receiver();
  await once(server.close(), "close");
  expect([await notifierWith()(`${url}/moved`), await notifierWith()(gone)]).toEqual([
    "refused",
    "unreachable",
  ]);
  const send = notifierWith({ patienceSeconds: 0.05, waitingPerOrigin: 1 });
  expect(await Promise.all([send(`${url}/stuck`), send(`${url}/stuck`)])).toEqual(["timeout", "queue-full"]);
  expect(paths).not.toContain("/new");
});
