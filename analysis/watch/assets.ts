// The watch page as a browser loads it. The browser draws, with the report's own modules, so that a run need not.
import { posix } from "node:path";
import { type HttpOptions, hasToken } from "../../runtime/live/http-server.ts";
import { documentHtml } from "../report/document-html.ts";
import { modulesOf } from "../report/page-script.ts";
import { tokenForm } from "./token-form.ts";

const HEAD = '<script type="module" src="/watch/browser/watch.js"></script>';
const WAITING = `<h1>epclab</h1><noscript><p>Following a run takes scripts. A report reads without them.</p></noscript>`;

export function watchAssets(token: string | undefined): HttpOptions["pages"] {
  const scripts = [...modulesOf("browser/watch.js")].map(([path, body]) => [
    posix.join("/watch", path),
    async () => ({ type: "text/javascript; charset=utf-8", body }),
  ]);
  return {
    "/": async (request) => ({
      type: "text/html; charset=utf-8",
      ...(hasToken(request, token)
        ? { body: documentHtml("Watch", WAITING, { head: HEAD }) }
        : { body: documentHtml("Token", tokenForm(request)), status: 401 }),
    }),
    ...Object.fromEntries(scripts),
  };
}
