import type { Role } from "../../proto/topology.ts";
import { type Procedure, spawn } from "../../runtime/procedure.ts";
import type { Supervisor } from "../run/cluster.ts";
import type { Member, Testbed } from "../run/testbed.ts";

/** Seconds before a node is started again. The pause doubles, to a limit that is lower for one that gets as far as serving. */
const PAUSE = { first: 0.1, afterDeath: 2, afterFailedStart: 30 };
/** A node that has run for so long begins with the first pause again. */
const STEADY_AFTER = 10;

export interface KeeperDuties {
  log(line: string): void;
  /** Its process has gone. */
  retire(member: Member): void;
  /** Its new process runs, and is about to be set up. */
  launched(member: Member): void;
  /** It is set up, and needs whatever it does not keep itself. */
  restore(member: Member): Procedure;
}

/** Starts the nodes of a served core again when they die or hang. */
export class NodeKeeper {
  /** Why each node that is not in service is not. */
  readonly down = new Map<string, string>();
  private readonly past = new Map<Member, { pause: number; backAt: number }>();

  constructor(
    private readonly testbed: Testbed,
    private readonly supervisor: Supervisor,
    private readonly duties: KeeperDuties,
  ) {}

  lost(name: string, why: string): void {
    const { testbed } = this;
    const member = testbed.members.find(({ node }) => node.info.name === name);
    if (!member) return;
    const isSeenTo = this.down.has(name);
    this.down.set(name, why);
    testbed.takeDown(member);
    this.duties.retire(member);
    if (!isSeenTo) spawn(this.revive(member), testbed.clock.onError);
  }

  private *revive(member: Member): Procedure {
    const { clock } = this.testbed;
    const { name } = member.node.info;
    const past = this.past.get(member);
    let pause =
      past && clock.now < past.backAt + STEADY_AFTER
        ? Math.min(2 * past.pause, PAUSE.afterDeath)
        : PAUSE.first;
    for (; ; pause = Math.min(2 * pause, PAUSE.afterFailedStart)) {
      this.duties.log(`${this.down.get(name)}; it is started again in ${pause} s`);
      try {
        yield* this.restart(member, pause);
        if (member.up) break;
      } catch (error) {
        this.down.set(name, (error as Error).message);
        this.testbed.takeDown(member);
      }
    }
    this.down.delete(name);
    this.past.set(member, { pause, backAt: clock.now });
    this.duties.log(`${name} is back`);
  }

  private *restart(member: Member, pause: number): Procedure {
    const { testbed, supervisor, duties } = this;
    const { name, role, hosts } = member.node.info;
    yield* supervisor.kill(name);
    yield* testbed.clock.sleep(pause);
    member.node = yield* supervisor.launch(name, role as Role);
    member.node.info.hosts = hosts;
    member.restarts++;
    duties.launched(member);
    yield* testbed.bringUp(member);
    yield* duties.restore(member);
  }
}
