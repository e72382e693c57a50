/** One fault in full: its cause, what had landed, what was lost and kept, and where execution resumed. */

import { formatAddress } from '../../machine/instructions/table.ts';
import type { Machine } from '../../machine/machine.ts';
import { registerName } from '../../machine/registers.ts';
import type { Damage, FaultEvent, PartialStore } from '../../sim/faults/events.ts';
import { counted, registerRanges } from '../table.ts';
import type { Lines } from './lines.ts';
import type { Names, TracedRegion } from './names.ts';

const ELEMENTS_A_LINE = 64;

export interface Incident {
  /** One, or a TLB miss and the page fault that it turned out to be. */
  readonly events: FaultEvent[];
  /** Theirs, if they are counted. */
  readonly numbers: number[];
  readonly damage: readonly Damage[];
  readonly region: TracedRegion | undefined;
  /** The count of the last instruction before it. */
  readonly count: number;
  /** The bytes that the lost instructions had stored, from the lowest to the highest of each object. */
  readonly stored: [number, number][];
}

type Fact = [heading: string, text: string];

function cause({ fault: { kind, address } }: FaultEvent, names: Names): string {
  const named = names.objectAt(address) === undefined ? '' : ` (${names.data(address)})`;
  return {
    tlb: `TLB miss on ${formatAddress(address)}${named}`,
    page: `page fault on ${formatAddress(address)}${named}`,
    switch: 'context switch',
    interrupt: 'interrupt',
    at: 'interrupt',
    forced: 'forced fault',
  }[kind];
}

/** `#` has landed, `.` has not, and `X` faulted. */
function storeFacts({ instruction, first, landed, faulting }: PartialStore, names: Names): Fact[] {
  const map = landed.map((has, place) => (place === faulting ? 'X' : has ? '#' : '.')).join('');
  const count = `${landed.filter((has) => has).length} of ${counted(landed.length, 'element')}`;
  const rows = map.match(new RegExp(`.{1,${ELEMENTS_A_LINE}}`, 'g')) ?? [];
  return [
    ['landed', `${count} of ${names.text(instruction)}, from ${names.data(first)}`],
    ...rows.map((row): Fact => ['', row]),
  ];
}

function damageFacts(damage: Damage, { vector }: Machine): Fact[] {
  if (damage.kind === 'registers' && vector) {
    const inOrder = damage.registers.toSorted(
      (a, b) => b.file.localeCompare(a.file) || a.number - b.number,
    );
    const registers = registerRanges(inOrder.map(registerName));
    return [['lost', `${registers && `${registers}, and `}the vector length`]];
  }
  if (damage.kind !== 'results' || damage.destinations.length === 0) return [];
  const results = `the results in flight for ${damage.destinations.join(', ')}`;
  return [
    damage.fate === 'drained' ? ['landed', `${results}, ahead of time`] : [damage.fate, results],
  ];
}

function restartFacts(incident: Incident, lost: number, names: Names, { vliw }: Machine): Fact[] {
  const {
    events: [{ restart }],
    count,
    stored,
    region,
  } = incident;
  if (!restart) return [];
  const range =
    lost === 1 ? `instruction ${count}` : `instructions ${count - lost + 1} to ${count}`;
  const spans = stored.map((span) => names.span(...span)).join(', ');
  const kept = [
    'memory',
    'the scalar registers',
    ...(region?.marker.declared?.map(registerName) ?? []),
    ...(region?.counted
      ? [`the loop counter: ${counted(restart.counter, 'iteration')} ${vliw ? 'left' : 'landed'}`]
      : []),
  ];
  return [
    ...(lost > 0
      ? [['lost', `the work of ${range}, ${counted(restart.lostCycles, 'cycle')}`] as Fact]
      : []),
    ...(spans ? [['stored', `that work had written within ${spans}`] as Fact] : []),
    ['kept', kept.join(', ')],
  ];
}

export function incidentText(
  incident: Incident,
  lines: Lines,
  names: Names,
  machine: Machine,
): string {
  const { events, numbers, damage, region } = incident;
  const { pc, resumePc, lost } = events.at(-1)!.fault;
  const causes = events.map(
    (event, k) => `${k in numbers ? `#${numbers[k]} ` : ''}${cause(event, names)}`,
  );
  const outcome = `${counted(lost, 'instruction')} lost, resuming at ${formatAddress(resumePc)}`;
  const heading = lines.remark('fault', `${formatAddress(pc)}  ${causes.join(', ')}; ${outcome}`);
  const stores = damage.filter((each) => each.kind === 'store');
  const { restart } = events[0];
  // Code with markers keeps nothing in the vector unit outside their regions.
  const isHarmless = machine.vector !== undefined && !region && names.regions.size > 0;
  const facts: Fact[] = [
    // A fault takes the youngest unfinished store back first, after the faulting one.
    ...stores.toReversed().flatMap((store) => storeFacts(store, names)),
    ...(isHarmless ? [] : damage.flatMap((each) => damageFacts(each, machine))),
    ...restartFacts(incident, lost, names, machine),
  ];
  if (facts.length === 0) return heading;
  const instruction = names.instructionAt(pc);
  const where = instruction && `${names.text(instruction)} (${names.place(instruction)})`;
  const all: Fact[] = [
    [
      'at',
      `${where ?? 'the end of the program'}${region === undefined ? '' : `, in region R${region.id}`}`,
    ],
    ...facts,
    [
      'resumes',
      `${restart ? 'at the restart point' : 'where it stopped'}: ${names.code(resumePc)}`,
    ],
  ];
  return (
    heading + all.map(([word, text]) => lines.remark('', `${word.padEnd(10)}  ${text}`)).join('')
  );
}
