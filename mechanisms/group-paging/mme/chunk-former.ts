import { nextOccasion, occasionOf, RateMeter, s6a } from "epclab/mechanism";
import { CHUNK_SIZE, PAGING_REQUEST_RATE, PEAK_CHUNK_SIZE } from "../metrics.ts";
import { BitmapPager } from "./bitmap-pager.ts";
import { ChunkSender } from "./chunk-sender.ts";
import { ChunkSizer, GATHERING_CYCLES } from "./chunk-sizer.ts";
import type { Group, Request } from "./group.ts";
import type { Cover } from "./members.ts";
import type { PagingMme } from "./paging-mme.ts";
import { WaitingRoom } from "./waiting-room.ts";

// Which of a chunk's prefixes are worth the few records that the group's occasion has.

function devicesUnder(covers: Cover[]): number {
  return covers.reduce((sum, { ids }) => sum + ids.length, 0);
}

function pagesMost(some: Cover[], all: Cover[]): boolean {
  return 2 * devicesUnder(some) >= devicesUnder(all);
}

/** The largest, in the order of their ids; none if the ids are so scattered that those page under half. */
function largestPrefixes(covers: Cover[], records: number): Cover[] {
  const largest = covers.toSorted((a, b) => b.ids.length - a.ids.length).slice(0, records);
  return pagesMost(largest, covers) ? largest.sort((a, b) => a.first - b.first) : [];
}

/**
 * The lowest, if they page at least half. When requests come in order, what these leave is the
 * newest ids, which merge with the next to come into larger prefixes.
 */
function leadingPrefixes(covers: Cover[], records: number): Cover[] | undefined {
  const leading = covers.slice(0, records);
  return pagesMost(leading, covers) ? leading : undefined;
}

const { Kind } = s6a.PagingPolicy;

/** In paging cycles: the least silence after which a chunk that is not full is sent. */
const QUIET = { chunk: 1 / 8, wholeGroup: 1 };

/** Decides when the requests that have gathered for a group make a chunk. */
export class ChunkFormer {
  private readonly waiting: WaitingRoom;
  readonly sender: ChunkSender;
  private readonly bitmaps: BitmapPager;
  private readonly sizer: ChunkSizer;
  private readonly arrivals: RateMeter;
  private watching = false;
  private occasion = Number.NEGATIVE_INFINITY;
  private windowCloses = Number.POSITIVE_INFINITY;
  private latestSize: number;
  private peakSize = 0;

  constructor(
    private readonly mme: PagingMme,
    private readonly group: Group,
  ) {
    const { clock, metrics } = mme.host;
    const { layout, members, channels, label } = group;
    this.waiting = new WaitingRoom(layout, members);
    this.sizer = new ChunkSizer(layout.blockSize);
    this.sender = new ChunkSender(mme, group, (report) => this.sizer.learn(report));
    this.bitmaps = new BitmapPager(mme, group, this.sender);
    this.arrivals = new RateMeter(GATHERING_CYCLES * channels.pagingCycle);
    this.latestSize = layout.blockSize;
    metrics.derive(CHUNK_SIZE, () => this.latestSize, label);
    metrics.derive(PEAK_CHUNK_SIZE, () => this.peakSize, label);
    metrics.derive(PAGING_REQUEST_RATE, () => this.arrivals.pace(clock.now), label);
  }

  add(request: Request): void {
    this.arrivals.note(request.since);
    this.waiting.add(request);
    this.windowCloses = request.until;
    const size = this.targetSize();
    const chunk = size === undefined ? undefined : this.waiting.completedChunk(request.id, size);
    if (chunk) this.send(chunk, size);
    this.watchOccasion();
  }

  /** Undefined for `indexed`, which pages whatever has gathered. */
  private targetSize(): number | undefined {
    const { policy, channels } = this.group;
    if (policy.kind !== Kind.ADAPTIVE) return policy.kind === Kind.INDEXED ? undefined : policy.blockSize;
    const { clock, topology } = this.mme.host;
    const mmes = topology.mmes.length;
    const load = { rate: this.arrivals.pace(clock.now), mmes, cells: Math.max(1, this.mme.enbs.size) };
    return Math.min(policy.members, this.sizer.choose(load, channels));
  }

  /** A chunk that is not full gains nothing by leaving before the last moment for the group's occasion. */
  private watchOccasion(): void {
    if (this.watching || this.waiting.size === 0) return;
    const { clock } = this.mme.host;
    const { channels, ueIdentityIndex } = this.group;
    const { lead } = this.mme.transit;
    // A lead that has shrunk must not bring the same occasion round again.
    const after = Math.max(clock.now + lead, this.occasion);
    this.occasion = nextOccasion(channels, occasionOf(channels, ueIdentityIndex), after);
    this.watching = true;
    clock.at(this.occasion - lead, () => {
      this.watching = false;
      const isLast = this.occasion + channels.pagingCycle > this.windowCloses;
      if (this.waiting.size > 0 && (isLast || this.isDue(clock.now)))
        this.send(this.waiting.all(), this.targetSize());
      if (isLast) this.leaveForNextWindow();
      this.watchOccasion();
    });
  }

  private leaveForNextWindow(): void {
    for (const request of this.waiting.all()) {
      this.waiting.remove(request);
      request.onSilence(true);
    }
  }

  private isDue(now: number): boolean {
    const { policy, channels } = this.group;
    const { pagingCycle } = channels;
    const age = now - this.waiting.oldestAt;
    if (policy.kind === Kind.INDEXED || age + pagingCycle > policy.maxWait) return true;
    if (policy.kind === Kind.ADAPTIVE && age >= GATHERING_CYCLES * pagingCycle) return true;
    const quiet = policy.blockSize === policy.members ? QUIET.wholeGroup : QUIET.chunk;
    return this.waiting.isQuiet(now, quiet * pagingCycle);
  }

  /** `requests` are in the order of their ids. Those that get no prefix are paged in their own occasions. */
  private send(requests: Request[], size: number | undefined): void {
    const { members, policy } = this.group;
    const indexed = policy.kind === Kind.INDEXED;
    const ids = requests.map(({ id }) => id);
    // An indexed device takes its turn from its place among the ids paged, so unused ids at the ends would skew it.
    const [first = 0, last = 0] = [ids[0], ids.at(-1)];
    const covers = members.cover(ids, indexed ? { first, length: last - first + 1 } : undefined);
    const records = this.sender.spareRecords(requests);
    const leading = indexed ? leadingPrefixes(covers, records) : undefined;
    const chosen = leading ?? largestPrefixes(covers, records);
    const covered = new Set(chosen.flatMap((cover) => cover.ids));
    const chunk = requests.filter(({ id }) => covered.has(id));
    const scattered = leading ? [] : requests.filter(({ id }) => !covered.has(id));
    for (const request of [...chunk, ...scattered]) this.waiting.remove(request);
    if (chunk.length > 0) this.sender.byPrefix(chunk, chosen);
    for (const request of scattered) {
      if (indexed) this.bitmaps.add(request);
      else this.sender.byIdentity(request);
    }
    this.latestSize = size ?? chunk.length;
    this.peakSize = Math.max(this.peakSize, this.latestSize);
  }
}
