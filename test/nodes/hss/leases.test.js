// An SQN is never given out twice, whenever the HSS dies and whatever the disk does.
import { expect, it } from "vitest";
import { SubscriberTable } from "../../../dist/nodes/hss/subscriber-table.js";
import { begin, Pending } from "../../../dist/runtime/procedure.js";
import { Random } from "../../../dist/runtime/random.js";

const PROFILE = { subscription: { id: 0 } };
const IMSI = "001010000000001";

/** A store whose writes reach `disk` only when the test says so. */
function slowStore(disk) {
  let [writes, waiting] = [[], []];
  return {
    table: (name) => ({
      get: (key) => disk.get(`${name}/${key}`),
      put: (key, value) => writes.push([`${name}/${key}`, value]),
      putNow: (key, value) => disk.set(`${name}/${key}`, value),
      clear() {},
    }),
    flushed: () => waiting[waiting.push(new Pending()) - 1],
    commit(succeeds) {
      const [done, told] = [writes, waiting];
      [writes, waiting] = [[], []];
      if (succeeds) for (const [key, value] of done) disk.set(key, value);
      for (const one of told) succeeds ? one.resolve() : one.fail(new Error("ENOSPC"));
    },
  };
}

it.each([1, 2, 3, 4, 5])(
  "with kills, failed writes, reloads and removals in the order of seed %i",
  (seed) => {
    const random = new Random(seed, "leases");
    const disk = new Map();
    const given = [];
    let [store, table, inFile] = [undefined, undefined, 0];
    const provision = () =>
      begin(table.provision(PROFILE, [{ imsi: IMSI, k: [], opc: [], sqn: inFile, profileId: 0 }]));
    const start = () => {
      store = slowStore(disk);
      table = new SubscriberTable(store, "provisioned");
      provision();
    };
    function* authenticate(subscriber) {
      // Far at a time, so that leases run out.
      const sqn = subscriber.sqn + 32 * random.below(30_000) + 32;
      subscriber.sqn = sqn;
      if (yield* table.secureSqn(subscriber)) given.push(sqn);
    }
    const steps = [
      start,
      provision,
      () => table.remove(IMSI),
      () => {
        inFile += 2 ** 24;
      },
      () => store.commit(true),
      () => store.commit(false),
      ...Array(6).fill(() => table.withImsi(IMSI) && begin(authenticate(table.withImsi(IMSI)))),
    ];
    start();
    for (let step = 0; step < 3000; step++) steps[random.below(steps.length)]();
    expect(given.length).toBeGreaterThan(200);
    expect(given).toEqual([...new Set(given)].sort((a, b) => a - b));
  },
);
