/**
 * The rules for a VLIW machine's results in flight. Inside a region a fault loses them, so none may
 * cross a marker. Outside, a fault lets them land early, so no code there may tell the difference.
 */

import { registersUsed } from '../../machine/instructions/table.ts';
import { aluInputOf, registerName } from '../../machine/registers.ts';
import { decrementsCounter } from '../../sim/vliw/bundles.ts';
import { lineOf, note, violation, type Violation } from '../violation.ts';
import { isBoundary, type Extent } from './extent.ts';
import { reach, type Flow } from './flow.ts';
import { bundleAt, bundlesWithin, overlapOf } from './in-flight.ts';
import { members, nameOf } from './locations.ts';

function aluInputWritten(flow: Flow, index: number): string | undefined {
  const input = registersUsed(flow.nodes[index].instruction, 'write').find(
    ({ file, number }) => file === 'general' && aluInputOf(number),
  );
  return input && registerName(input);
}

/** Why draining the pipeline after this operation could change what the program does. */
export function drainHazard(flow: Flow, index: number): Violation | undefined {
  const { instruction, writes } = flow.nodes[index];
  const outside = 'outside any region';
  const input = aluInputWritten(flow, index);
  if (input) {
    const message = `${input} is written ${outside}, where a fault destroys it; use a register`;
    return violation('static', instruction, message);
  }
  for (const location of flow.latency(index) > 1 ? members(writes) : []) {
    const { reader, overtaker } = overlapOf(flow, index, location);
    const other = reader ?? overtaker;
    if (other === undefined) continue;
    const [name, at] = [nameOf(location), flow.nodes[other].instruction];
    const use = reader === undefined ? 'written' : 'read';
    const message = `this result is still on its way to ${name} when that is ${use} by ${lineOf(at)}, ${outside}, where a fault makes it land early`;
    return violation('static', instruction, message, note(at, `${name} is ${use} here`));
  }
  return undefined;
}

function crossings(flow: Flow, index: number, restarts: ReadonlySet<number>): Violation[] {
  const { instruction, writes } = flow.nodes[index];
  const input = aluInputWritten(flow, index);
  const latency = flow.latency(index);
  if (!input && (latency === 1 || writes === 0n)) return [];
  // An ALU input is still at risk in the cycle in which it is read. A register that is in flight at a
  // restart label is an input of the region, which has a rule of its own.
  return [...bundlesWithin(flow, index, input ? latency : latency - 1)].flatMap((start) => {
    const boundary = isBoundary(flow, start);
    if (!boundary && !(input && restarts.has(start))) return [];
    const at = flow.nodes[start].instruction;
    const place = boundary ? `the ${flow.mnemonic(start)}` : 'the restart label';
    const message = `this result is still in flight at ${place} of ${lineOf(at)}, so a fault can lose it for good; let it land first`;
    return violation('static', instruction, message, note(at, 'it has not landed here'));
  });
}

/** A restart keeps `lc`, so it has to set it again, or else read it to find the iteration to go on from. */
function blindDecrements(flow: Flow, { marker, restart, all }: Extent): Violation[] {
  const minds = (start: number): boolean =>
    bundleAt(flow, start).some((at) => /^m[ft]lc$/.test(flow.mnemonic(at)));
  const blind = reach(all.has(restart) ? [restart] : [], (index) =>
    isBoundary(flow, index) || minds(index)
      ? []
      : flow.following(index).filter((at) => all.has(at)),
  );
  const first = [...blind].find((index) => decrementsCounter(flow.nodes[index].instruction));
  if (first === undefined) return [];
  const message = `lc is decremented here, but a restart of the region of ${lineOf(marker)} neither sets it again nor reads it with mflc to skip the finished iterations`;
  const start = note(marker, 'the region starts here');
  return [violation('static', flow.nodes[first].instruction, message, start)];
}

export function checkExposedPipeline(
  flow: Flow,
  extents: readonly Extent[],
  outside: ReadonlySet<number>,
): Violation[] {
  const restarts = new Set(extents.map(({ restart }) => restart));
  return [
    ...[...flow.nodes.keys()].flatMap((index) => crossings(flow, index, restarts)),
    ...extents.flatMap((extent) => blindDecrements(flow, extent)),
    ...[...outside].flatMap((index) => drainHazard(flow, index) ?? []),
  ];
}
