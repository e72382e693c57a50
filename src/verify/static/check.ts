/**
 * The static check: along every path, each region of an assembled program can be run again from its
 * restart label. It works from the instruction table alone, so a mistake in the compiler's own
 * analyses cannot hide here too.
 */

import type { Program } from '../../asm/program.ts';
import type { Machine } from '../../machine/machine.ts';
import { distinct, lineOf, note, violation, type Violation } from '../violation.ts';
import { checkBarriers } from './barriers.ts';
import { checkExposedPipeline } from './exposed-pipeline.ts';
import { isBoundary, outsideRegions, regionExtents, type Extent } from './extent.ts';
import { Flow, reach, type Node } from './flow.ts';
import { Liveness } from './liveness.ts';
import { COUNTER, LENGTH, locationsOf, members, nameOf, VECTOR_REGISTERS } from './locations.ts';
import { checkStackSlots } from './stack-slots.ts';
import { TemporaryState, usesVectorUnit } from './temporary-state.ts';

export function checkStatically(program: Program, machine: Machine): Violation[] {
  if (!program.hasMarkers) return [];
  const flow = new Flow(program, machine.vliw);
  const liveness = new Liveness(flow, 'convention');
  const vectorLength = machine.vector?.length ?? 0;
  const temporaries = new TemporaryState(flow, liveness, vectorLength);
  const extents = regionExtents(flow);
  const outside = outsideRegions(flow, extents);
  return distinct([
    ...extents.flatMap((extent) => [
      ...escapes(flow, extent),
      ...clobberedRegisters(flow, liveness, extent),
      ...clobberedSlots(flow, extent, vectorLength),
      ...counterWrites(flow, liveness, extent),
      ...temporaries.checkRestart(extent),
      ...unfinishedWork(flow, extent),
    ]),
    ...temporaries.checkOutside(outside),
    ...(program.scope === 'program' ? checkBarriers(flow) : []),
    ...(flow.vliw ? checkExposedPipeline(flow, extents, outside) : []),
  ]);
}

const ESCAPES: Partial<Record<NonNullable<Node['transfer']>, string>> = {
  'unknown call': 'this call through a register cannot be followed',
  'unknown jump': 'this jump through a register cannot be followed',
  'end of code': 'execution runs off the end of the code',
};

/** The ways of leaving the code that can be checked and repeated, with the region still open. */
function escapes(flow: Flow, { marker, entry, restart, own, called, all }: Extent): Violation[] {
  const problemAt = (index: number): string | undefined => {
    const { instruction, transfer } = flow.nodes[index];
    if (isBoundary(flow, index))
      return called.has(index) ? 'a call reaches this marker, and cannot be followed' : undefined;
    if (instruction.definition.flow === 'host call')
      return 'a restart would repeat this system call';
    if (transfer === 'return' && own.has(index)) return 'the function returns here';
    return transfer && ESCAPES[transfer];
  };
  if (!flow.exists(entry) || !flow.exists(restart))
    return [violation('static', marker, 'this region, or its restart label, has no code')];
  return [...all].flatMap((index) => {
    const problem = problemAt(index);
    if (!problem) return [];
    const message = `${problem}, with the region of ${lineOf(marker)} still open; end it first with ${flow.vliw ? '' : 'vsync and '}restart_off`;
    const start = note(marker, 'the region starts here');
    const { instruction, control, transfer } = flow.nodes[index];
    return violation('static', transfer ? control : instruction, message, start);
  });
}

function clobber(flow: Flow, name: string, writer: number, reader: number): Violation {
  const read = flow.nodes[reader].instruction;
  return violation(
    'static',
    flow.nodes[writer].instruction,
    `${name} is overwritten here, but after a restart ${lineOf(read)} needs the value that it had when the region began`,
    note(read, `${name} is read here`),
  );
}

function clobberedRegisters(flow: Flow, liveness: Liveness, extent: Extent): Violation[] {
  // Undeclared vector state is lost anyway, and the counter has a rule of its own.
  const lost = VECTOR_REGISTERS & ~locationsOf(extent.marker.declared ?? []);
  let inputs = liveness.at(extent.restart) & ~(lost | LENGTH | COUNTER);
  const violations: Violation[] = [];
  for (const index of extent.all) {
    if (flow.isBarrier(index)) continue;
    for (const location of members(flow.nodes[index].writes & inputs)) {
      const [reader] = liveness.readers(extent.restart, location);
      violations.push(clobber(flow, nameOf(location), index, reader));
      inputs &= ~location;
    }
  }
  return violations;
}

function clobberedSlots(flow: Flow, extent: Extent, vectorLength: number): Violation[] {
  return checkStackSlots(flow, extent, vectorLength).clobbers.map(({ offset, store, load }) =>
    clobber(flow, `the stack slot ${offset}($sp)`, store, load),
  );
}

function counterWrites(flow: Flow, liveness: Liveness, extent: Extent): Violation[] {
  if (!extent.counted && !(liveness.at(extent.restart) & COUNTER)) return [];
  const message = `the loop counter is set inside the region of ${lineOf(extent.marker)}, whose restart depends on it; set it before restart_on`;
  const start = note(extent.marker, 'the region starts here');
  return [...extent.all]
    .filter((index) => flow.nodes[index].writes & COUNTER)
    .map((index) => violation('static', flow.nodes[index].instruction, message, start));
}

function unfinishedWork(flow: Flow, { all }: Extent): Violation[] {
  // An instruction with a scalar result has finished before the next one starts.
  const work = [...all].filter(
    (index) => usesVectorUnit(flow, index) && !(flow.nodes[index].writes & ~VECTOR_REGISTERS),
  );
  const latest = new Map(work.map((index) => [index, index]));
  const inFlight = reach(work, (index) => {
    if (isBoundary(flow, index) || flow.mnemonic(index) === 'vsync') return [];
    const following = flow.following(index).filter((next) => all.has(next));
    for (const next of following) if (!latest.has(next)) latest.set(next, latest.get(index)!);
    return following;
  });
  return [...inFlight]
    .filter((index) => flow.mnemonic(index) === 'restart_off')
    .map((index) => {
      const { instruction } = flow.nodes[latest.get(index)!];
      return violation(
        'static',
        flow.nodes[index].instruction,
        `the region ends while the vector work of ${lineOf(instruction)} may be unfinished; put vsync before restart_off`,
        note(instruction, 'this may still be in flight'),
      );
    });
}
