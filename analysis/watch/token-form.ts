import type { IncomingMessage } from "node:http";

const WRONG =
  '<p class="alert" role="alert">That token is wrong. Use the one that this server was started with.</p>';
const FORM =
  '<form><input autocomplete="username" value="epclab" hidden><p><label>This page needs the token, from EPCLAB_TOKEN or --token:<br><input name="token" ' +
  'type="password" autocomplete="current-password" autofocus required></label> <button>Watch</button></p></form>';

/** For a request without the right token. */
export function tokenForm({ url, headers }: IncomingMessage): string {
  const tried = new URLSearchParams(url?.split("?")[1]).has("token") || headers.authorization !== undefined;
  return `<h1>epclab</h1>${tried ? WRONG : ""}${FORM}`;
}
