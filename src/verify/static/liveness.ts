/**
 * The registers that are live before each instruction of a whole program. A call takes its callee's
 * summary, so that what is live at one call does not leak to another.
 */

import { append, isUnconditional, reach, type Flow } from './flow.ts';
import { CALLEE_SAVED, EVERYTHING, type Locations } from './locations.ts';

/**
 * What to assume of code that cannot be followed. `convention` finds no fault that is not in sight,
 * and `worst` calls no register dead that might not be.
 */
type Assumption = 'convention' | 'worst';

interface Facts {
  /** Read before the function returns. */
  readonly used: Locations;
  /** Perhaps still unwritten when it returns. */
  readonly passed: Locations;
  readonly live: Locations;
}

const NOTHING: Facts = { used: 0n, passed: 0n, live: 0n };

export class Liveness {
  private readonly facts: Facts[];
  /** For each return, what is live where it leads. Kept as it grows, since callers may be many. */
  private readonly afterReturn = new Map<number, Locations>();
  private readonly unseen: Locations;
  private readonly unseenCallers: Locations;

  constructor(
    private readonly flow: Flow,
    assumption: Assumption,
  ) {
    const { nodes } = flow;
    this.unseen = assumption === 'worst' ? EVERYTHING : 0n;
    const hasUnseen = nodes.some(({ transfer }) => transfer?.startsWith('unknown'));
    this.unseenCallers = hasUnseen ? this.unseen : 0n;
    this.facts = nodes.map(() => NOTHING);

    const dependents = new Map<number, number[]>();
    nodes.forEach(({ next }, index) => {
      for (const other of new Set([...next, ...flow.following(index)]))
        append(dependents, other, index);
    });
    const work = [...nodes.keys()];
    const queued = new Uint8Array(nodes.length).fill(1);
    for (let index = work.pop(); index !== undefined; index = work.pop()) {
      queued[index] = 0;
      const [old, now] = [this.facts[index], this.before(index)];
      if (old.live === now.live && old.used === now.used && old.passed === now.passed) continue;
      this.facts[index] = now;
      for (const other of dependents.get(index) ?? []) {
        if (nodes[other].transfer === 'return')
          this.afterReturn.set(other, now.live | (this.afterReturn.get(other) ?? 0n));
        if (!queued[other]) work.push(other);
        queued[other] = 1;
      }
    }
  }

  at(index: number): Locations {
    return this.facts[index]?.live ?? 0n;
  }

  /** The instructions that may read what a location holds at `start`, nearest first. */
  readers(start: number, location: Locations): number[] {
    const { flow } = this;
    const isLive = (index: number): boolean => (this.at(index) & location) !== 0n;
    const reached = reach([start].filter(isLive), (index) => {
      const { next } = flow.nodes[index];
      return flow.kills[index] & location ? [] : [...next, ...flow.following(index)].filter(isLive);
    });
    return [...reached].filter((index) => flow.nodes[index].reads & location);
  }

  private before(index: number): Facts {
    const { reads } = this.flow.nodes[index];
    const kills = this.flow.kills[index];
    const { used, passed, live } = this.after(index);
    return {
      used: reads | (used & ~kills),
      passed: passed & ~kills,
      live: reads | (live & ~kills),
    };
  }

  private after(index: number): Facts {
    const { flow, facts, unseen } = this;
    const node = flow.nodes[index];
    if (node.transfer === 'unknown jump') return { used: unseen, passed: unseen, live: unseen };
    if (node.transfer === 'return') {
      const live = this.unseenCallers | (this.afterReturn.get(index) ?? 0n);
      return { used: 0n, passed: EVERYTHING, live };
    }
    let { used, passed, live } = NOTHING;
    for (const next of node.next) {
      used |= facts[next].used;
      passed |= facts[next].passed;
      live |= facts[next].live;
    }
    let [needs, keeps] = [0n, EVERYTHING];
    if (node.transfer === 'unknown call') [needs, keeps] = [unseen, CALLEE_SAVED];
    else if (node.callee !== undefined) {
      // Saving a register and putting it back is no use of its value.
      const saved = flow.saved.get(node.callee)!;
      needs = facts[node.callee].used & (~saved | unseen);
      if (isUnconditional(node)) keeps = facts[node.callee].passed | saved;
    }
    return { used: needs | (used & keeps), passed: passed & keeps, live: needs | (live & keeps) };
  }
}
