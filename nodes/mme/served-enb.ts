import type { s1ap } from "#messages";
import { MalformedMessage } from "../../proto/codec.ts";
import { globalEnbId } from "../../proto/identities.ts";
import type { Rat } from "../../proto/rat.ts";
import type { S1Link } from "../../runtime/links/s1-link.ts";
import type { EnbConnections } from "./enb-connections.ts";
import type { Enb } from "./policies/views.ts";

function checked(channels: s1ap.CommonChannels | null): s1ap.CommonChannels | undefined {
  if (!channels) return undefined;
  const { pagingCycle, pagingOccasions, pagingRecords, answerTime, accessRate } = channels;
  const values = [pagingCycle, pagingOccasions, pagingRecords, answerTime, accessRate];
  if (values.every((value) => value > 0 && Number.isFinite(value))) return channels;
  throw new MalformedMessage("a common channel's setting is not a positive number");
}

const told = (cycle: number | undefined) =>
  cycle && cycle > 0 && Number.isFinite(cycle) ? cycle : undefined;

/** An eNB, as its S1 Setup and its updates have described it. */
export class ServedEnb implements Enb {
  readonly id: number;
  readonly globalId: string;
  name = "";
  since = 0;
  /** Its tracking areas, of which `tac` is the first. */
  areas: readonly number[] = [];
  tac = 0;
  nbIotAreas: readonly number[] = [];
  pagingCycle: number | undefined = undefined;
  private nbIotPagingCycle: number | undefined = undefined;
  private readonly carriers: Record<Rat, s1ap.CommonChannels | undefined>;

  /** Throws MalformedMessage. */
  constructor(
    readonly link: S1Link,
    readonly connections: EnbConnections,
    request: s1ap.S1SetupRequest,
    plmn: string,
  ) {
    this.id = request.enbId;
    this.globalId = request.globalId || globalEnbId(plmn, request.enbId);
    const lte = checked(request.channels);
    this.carriers = {
      lte,
      "lte-m": checked(request.lteMChannels) ?? lte,
      "nb-iot": checked(request.nbIotChannels),
    };
  }

  get channels(): s1ap.CommonChannels | undefined {
    return this.carriers.lte;
  }

  /** What is left out stays as it is. `areas` are those in this network. */
  configure(news: s1ap.S1SetupRequest, areas: readonly number[]): void {
    this.name = news.name || this.name;
    this.areas = areas;
    this.tac = areas[0] ?? 0;
    if (news.areas.length > 0)
      this.nbIotAreas = areas.filter((code) => news.areas.some(({ tac, nbIot }) => nbIot && tac === code));
    this.pagingCycle = told(news.channels?.pagingCycle ?? news.pagingCycle) ?? this.pagingCycle;
    this.nbIotPagingCycle =
      told(news.nbIotChannels?.pagingCycle ?? news.nbIotPagingCycle) ?? this.nbIotPagingCycle;
  }

  pagingCycleOn(rat: Rat): number | undefined {
    if (rat === "nb-iot") return this.nbIotPagingCycle;
    const own = this.carriers[rat];
    return own && own !== this.channels ? own.pagingCycle : this.pagingCycle;
  }

  channelsOn(rat: Rat): s1ap.CommonChannels | undefined {
    return this.carriers[rat];
  }

  /** An area that it has not announced counts as its first. */
  tacOf(area: { tac: number } | null): number {
    return area && this.areas.includes(area.tac) ? area.tac : this.tac;
  }

  /** A tracking area is all NB-IoT or not at all, as its RAT-Type says. */
  ratIn(tac: number, ceModeB: boolean): Rat {
    if (this.nbIotAreas.includes(tac)) return "nb-iot";
    return ceModeB ? "lte-m" : "lte";
  }
}
