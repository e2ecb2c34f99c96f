// The watch page: it draws each page that the server sends.
import { blocksHtml } from "../report/body-html.ts";
import { NARROW_SCREEN } from "../report/page-style.ts";
import type { WatchedPage } from "../watch/watched.ts";

const RETRY_MILLISECONDS = 2000;
const NO_MORE_RUNS = 1000;
const LOST = "The connection is lost, so these figures stand still. Trying again.";
const GONE =
  "The run has ended without a result: its command has gone, or can no longer be reached. These are its last figures.";
/** Readings come once a second at least, and so do pages. */
const SILENCE_MILLISECONDS = 4000;
const SILENT =
  "The run has given no reading for some seconds, so these figures stand still. " +
  "Its process or one of its nodes is stopped, or has no CPU left; if that lasts, lower speed or run with --mode sim.";

const main = document.querySelector("main") as HTMLElement;
const narrow = matchMedia(NARROW_SCREEN);
let page: WatchedPage | undefined;
let silent = false;
let silence: number | undefined;
let connected = false;
let pressed = false;
let scheduled = false;
let drawn: string[] = [];

/** With what the server cannot say itself: that it has gone, or fallen silent. */
function asItStands(sent: WatchedPage): WatchedPage {
  const saying = (alert: string, state?: string) => ({
    ...sent,
    subtitle: state ? sent.subtitle.replace(/^\w+/, state) : sent.subtitle,
    alerts: [alert, ...sent.alerts],
  });
  if (!connected) return sent.state ? { ...saying(GONE, "Ended"), progress: undefined } : saying(LOST);
  return silent ? saying(SILENT, "Waiting") : sent;
}

/** In a frame, so that a tab which nobody sees draws nothing but its title. */
function redraw(): void {
  if (page) entitle(asItStands(page));
  if (scheduled) return;
  scheduled = true;
  requestAnimationFrame(() => {
    scheduled = false;
    // Between press and release, it would swallow the click.
    if (page && !pressed) draw(asItStands(page));
  });
}

function entitle({ title, progress, alerts }: WatchedPage): void {
  const percent = progress === undefined ? "" : `${Math.round(100 * progress)}% · `;
  document.title = `${alerts.length > 0 ? "⚠ " : ""}${percent}${title} · epclab`;
}

function fallSilent(): void {
  silent = true;
  redraw();
}

/** Blocks that are as they were stay, with any selection or focus in them. */
function draw(shown: WatchedPage): void {
  const blocks = blocksHtml(shown, [narrow.matches ? "narrow" : "roomy"]);
  if (drawn.length === 0) main.replaceChildren();
  for (const [i, html] of blocks.entries()) {
    const block = main.children[i];
    if (!block) main.insertAdjacentHTML("beforeend", html);
    else if (html !== drawn[i]) block.outerHTML = html;
  }
  while (main.children.length > blocks.length) main.lastElementChild?.remove();
  drawn = blocks;
  document.dispatchEvent(new Event("redrawn"));
}

function connect(): void {
  const socket = new WebSocket(`${location.origin.replace(/^http/, "ws")}/watch${location.search}`);
  socket.onmessage = ({ data }) => {
    [page, connected, silent] = [JSON.parse(data), true, false];
    clearTimeout(silence);
    if (page?.state === "steady") silence = setTimeout(fallSilent, SILENCE_MILLISECONDS);
    redraw();
  };
  socket.onclose = ({ code }) => {
    if (code === NO_MORE_RUNS && !page?.state) return;
    connected = false;
    redraw();
    setTimeout(connect, RETRY_MILLISECONDS);
  };
}

for (const type of ["pointerdown", "pointerup", "pointercancel", "contextmenu"]) {
  document.addEventListener(type, () => {
    pressed = type === "pointerdown";
    redraw();
  });
}
narrow.addEventListener("change", redraw);
connect();
