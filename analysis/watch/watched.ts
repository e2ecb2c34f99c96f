// What the server and the browser both know of a watch page.
import type { Page } from "../report/content.ts";

/** Until the end, a page has a `state`, and its subtitle begins with one word for it. */
export interface WatchedPage extends Page {
  /** While it is `steady`, a new page is due every second or so. */
  state?: "steady" | "unsteady" | undefined;
}
