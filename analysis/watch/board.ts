import { History } from "./history.ts";
import { barePage, livePage, waitingPage } from "./live-page.ts";
import type { News } from "./news.ts";
import type { WatchedPage } from "./watched.ts";

const IDLE = "No run yet. This page follows each run that names this address with --cluster.";

/** Makes the page to show from what runs tell. It is that of the run which reported its progress last. */
export class Board {
  private teller: unknown;
  private history = new History();
  private running = false;
  /** Pages are made only when somebody looks. */
  private make: () => WatchedPage = () => barePage("epclab", IDLE);
  private made: string | undefined;

  /** As JSON. The same string until there is news. */
  get page(): string {
    this.made ??= JSON.stringify(this.make());
    return this.made;
  }

  hear(teller: unknown, news: News): void {
    if ("subject" in news) {
      const { subject, reading } = news;
      if (teller !== this.teller || !reading) [this.teller, this.history] = [teller, new History()];
      if (reading) this.history.add(reading);
      const view = this.history.view();
      this.show(true, () => (view ? livePage(subject, view) : waitingPage(subject)));
    } else if (teller === this.teller && this.running) {
      const { make } = this;
      this.show(false, () => {
        if ("report" in news) return news.report;
        return stopped(
          make(),
          "stopped" in news ? news.stopped : [`The run ended without a result: ${news.failure}.`],
        );
      });
    }
  }

  private show(running: boolean, make: () => WatchedPage): void {
    [this.running, this.make, this.made] = [running, make, undefined];
  }
}

function stopped(page: WatchedPage, alerts: string[]): WatchedPage {
  const subtitle = page.subtitle.replace(/^\w+/, "Stopped");
  return { ...page, subtitle, state: undefined, progress: undefined, alerts: [...alerts, ...page.alerts] };
}
