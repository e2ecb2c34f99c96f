import type { s1ap } from "#messages";
import type { Command, Receipt } from "../../proto/control.ts";
import type { Rat } from "../../proto/rat.ts";
import { addressOf, S1_PROTOCOLS } from "../../proto/topology.ts";
import { obey } from "../../runtime/commands.ts";
import { all, type Procedure } from "../../runtime/procedure.ts";
import { ratsOf } from "../../scenario/radios.ts";
import type { Transit } from "./air/air.ts";
import { transitOf } from "./air/timed-link.ts";
import type { CellMechanisms, CellOwner } from "./cell.ts";
import { Cell } from "./cell.ts";
import type { Handovers } from "./handover.ts";
import { type EnbSide, MmeAssociation } from "./mme-association.ts";
import type { EnbHost } from "./terminal.ts";

/** An eNB with a cell for each radio in use, and an S1 association with each MME of the pool. */
export class Enb implements EnbSide, CellOwner {
  readonly transit: Transit;
  readonly cells: readonly Cell[];
  /** Until when a fault keeps it off the air. */
  downUntil = Number.NEGATIVE_INFINITY;
  requests = 0;
  available: MmeAssociation[] = [];
  private readonly associations = new Map<string, MmeAssociation>();

  /** `number` counts from 0. */
  constructor(
    readonly around: EnbHost,
    readonly number: number,
    mechanisms: CellMechanisms,
    readonly handovers: Handovers,
  ) {
    this.transit = transitOf(around.host);
    this.cells = ratsOf(around.blueprint.scenario).map(
      (rat) => new Cell(this, rat, this.transit, mechanisms),
    );
  }

  /** That radio is one that some fleet uses. */
  cellOf(rat: Rat): Cell {
    return this.cells.find((cell) => cell.rat === rat) as Cell;
  }

  /** Sets up S1 with the MMEs that have joined the pool, and lets go of those that have left it. */
  *followTopology(): Procedure {
    const { topology, settings } = this.around.host;
    const protocol = S1_PROTOCOLS[settings.s1];
    const pool = new Map(topology.mmes.map((mme) => [addressOf(mme, protocol), mme.name]));
    for (const [address, association] of this.associations) {
      if (!pool.has(address) && this.associations.delete(address)) association.abandon();
    }
    const joined = [...pool].filter(([address]) => !this.associations.has(address));
    yield* all(
      joined.map(([address, name]) => {
        const association = new MmeAssociation(this, name, protocol, address);
        this.associations.set(address, association);
        return association.connect();
      }),
    );
  }

  get isInService(): boolean {
    return this.available.length > 0;
  }

  get isUp(): boolean {
    return this.around.host.clock.now >= this.downUntil;
  }

  command(command: Command): Receipt {
    if (!this.isUp) return "down";
    const receipts = this.cells.map(({ byMechanism }) =>
      obey(this.around.host, byMechanism.get(command.mechanism), command),
    );
    return receipts.includes("delivered") ? "delivered" : "no-hook";
  }

  associationChanged(): void {
    this.available = [...this.associations.values()].filter((association) => association.isUp);
  }

  restart(downFor: number): void {
    this.downUntil = Math.max(this.downUntil, this.around.host.clock.now + downFor);
    for (const association of this.associations.values()) association.drop();
    for (const cell of this.cells) cell.restart();
  }

  page(paging: s1ap.Paging): void {
    const inArea = this.cells.filter(({ tac }) => tac === (paging.tac || this.cells[0]?.tac));
    // LTE and LTE-M share an area. Our MME marks a page for LTE-M by its index, and another may not.
    const rat = paging.extendedIndex === null ? "lte" : "lte-m";
    const isKnown = inArea.length > 1 && (rat === "lte-m" || !this.around.blueprint.otherCore);
    for (const cell of inArea) if (!isKnown || cell.rat === rat) cell.page(paging);
  }
}
