/** Decides which definition each name means. A program's own definitions win over the library's. */

import type { Diagnostic } from '../../diagnostics/errors.ts';
import type { Global, Instruction, IrFunction } from '../../ir/ir.ts';
import type { SymbolInfo, Translation } from '../frontend.ts';

export interface Unit {
  readonly library: boolean;
  readonly symbols: ReadonlyMap<string, SymbolInfo>;
  readonly looseCalls: ReadonlySet<Instruction>;
  readonly definitions: Map<string, Definition>;
}

export interface Definition {
  item: IrFunction | Global;
  readonly info: SymbolInfo;
  readonly unit: Unit;
}

const STRENGTH = { weak: 0, inline: 1, tentative: 2, strong: 3 };

function strengthOf({ info, unit }: Definition): number {
  return unit.library ? -1 : STRENGTH[info.yields ?? 'strong'];
}

export class SymbolTable {
  private readonly units: Unit[] = [];
  private readonly exported = new Map<string, Definition>();

  constructor(private readonly errors: Diagnostic[]) {}

  add({ module, symbols, looseCalls }: Translation, library: boolean): Unit {
    const unit: Unit = {
      library,
      symbols,
      looseCalls: new Set(looseCalls),
      definitions: new Map(),
    };
    this.units.push(unit);
    for (const item of [...module.functions, ...module.globals]) {
      const definition = { item, info: symbols.get(item.name)!, unit };
      unit.definitions.set(item.name, definition);
      if (item.exported) this.export(definition);
    }
    return unit;
  }

  private export(definition: Definition): void {
    const { name } = definition.item;
    const rival = this.exported.get(name);
    if (!rival) return void this.exported.set(name, definition);
    const [winner, loser] =
      strengthOf(definition) > strengthOf(rival) ? [definition, rival] : [rival, definition];
    this.exported.set(name, winner);
    const mixed = !loser.unit.library && loser.info.isFunction !== winner.info.isFunction;
    if (mixed || strengthOf(loser) === STRENGTH.strong) {
      this.errors.push(
        {
          severity: 'error',
          message: `'${name}' is defined twice`,
          position: definition.info.position,
        },
        {
          severity: 'note',
          message: 'the other definition is here',
          position: rival.info.position,
        },
      );
    }
    // An inline function still serves its own file.
    if (loser.info.yields === 'inline') return void (loser.item.exported = false);
    loser.unit.definitions.delete(name);
    if (!loser.unit.library && 'size' in winner.item && 'size' in loser.item) {
      const size = Math.max(winner.item.size, loser.item.size);
      winner.item = { ...winner.item, size, align: Math.max(winner.item.align, loser.item.align) };
    }
  }

  find(unit: Unit, name: string): Definition | undefined {
    return unit.definitions.get(name) ?? this.exported.get(name);
  }

  definitionsOf(unit: Unit): Definition[] {
    return [...unit.definitions.values()];
  }

  all(): Definition[] {
    return this.units.flatMap((unit) => this.definitionsOf(unit));
  }

  exportedNames(): string[] {
    return [...this.exported.keys()];
  }

  /**
   * Renames what clashes, and returns the way to get further new names. The program keeps its own
   * names where it can, since options and reports use them.
   */
  nameUniquely(
    kept: readonly Definition[],
    external: ReadonlySet<string>,
  ): (name: string) => string {
    const wanted = new Set(kept.map(({ item }) => item.name));
    const taken = new Set<string>();
    const unique = (name: string): string => {
      let count = 2;
      while ([wanted, taken, external].some((set) => set.has(`${name}__${count}`))) count++;
      taken.add(`${name}__${count}`);
      return `${name}__${count}`;
    };
    const rank = ({ unit, item }: Definition): number => (unit.library ? 2 : item.exported ? 0 : 1);
    for (const definition of kept.toSorted((a, b) => rank(a) - rank(b))) {
      const { item } = definition;
      const clashes = taken.has(item.name) || (rank(definition) > 0 && external.has(item.name));
      if (clashes) item.name = unique(item.name);
      else taken.add(item.name);
    }
    return unique;
  }
}
