/**
 * What a block is on a machine without bundles. A call leads into its own copy of the function, so
 * that the return stays inside the unit too.
 */
import type { ProgramInstruction } from '../result.ts';
import { targetOf, type DecodedProgram } from './decode.ts';
import { isAlwaysStepped, searchBlocks, type Block, type Parameters } from './search.ts';

const MOST_IN_UNIT = 400;
const MOST_IN_BLOCK = 50;
const DEEPEST_CALL = 2;

export interface ScalarParameters extends Parameters {
  /** Whether vector instructions and markers are left to the stepper. */
  readonly stepsVectors: boolean;
}

interface Entry {
  readonly pc: number;
  /** Where the calls that led here return to, the innermost last. */
  readonly returns: readonly number[];
}

export type ScalarBlock = Block<Entry, readonly ProgramInstruction[]>;

function isTranslatable(
  decoded: DecodedProgram,
  index: number,
  { stepsVectors }: ScalarParameters,
): boolean {
  const { instructions } = decoded.program;
  const instruction = instructions[index];
  if (!instruction || isAlwaysStepped(instruction, decoded)) return false;
  const { pipe, mnemonic } = instruction.definition;
  if (mnemonic === 'mtlc' || mnemonic === 'mflc') return false;
  if (pipe !== 'scalar' && (stepsVectors || instruction.barrier)) return false;
  const target = targetOf(instruction);
  return target === undefined || (target !== index && target >= 0 && target < instructions.length);
}

function successorsOf(
  { program }: DecodedProgram,
  end: number,
  returns: readonly number[],
): Entry[] {
  const last = program.instructions[end - 1];
  const [next, target] = [
    { pc: end, returns },
    { pc: targetOf(last)!, returns },
  ];
  switch (last.definition.flow) {
    case 'next':
      return [next];
    case 'branch':
      return [target, next];
    case 'jump':
      return [target];
    case 'call': {
      const follows = last.definition.mnemonic === 'jal' && returns.length < DEEPEST_CALL;
      return follows ? [{ pc: target.pc, returns: [...returns, end] }] : [];
    }
    case 'indirect jump':
      return returns.slice(-1).map((pc) => ({ pc, returns: returns.slice(0, -1) }));
    default:
      return [];
  }
}

export function findBlocks(
  decoded: DecodedProgram,
  first: number,
  parameters: ScalarParameters,
  hasUnit: (pc: number) => boolean,
): Map<number, ScalarBlock> {
  const { instructions } = decoded.program;
  const endsBlock = ({ definition, barrier }: ProgramInstruction): boolean =>
    definition.flow !== 'next' || barrier === true;
  const entry: Entry = { pc: first, returns: [] };
  return searchBlocks(decoded, entry, parameters, hasUnit, {
    mostInUnit: MOST_IN_UNIT,
    mostInBlock: MOST_IN_BLOCK,
    keyOf: ({ pc, returns }) => `${pc} ${returns}`,
    isTranslatable: (pc) => isTranslatable(decoded, pc, parameters),
    read({ pc, returns }, mayInclude) {
      let end = pc + 1;
      while (!endsBlock(instructions[end - 1]) && mayInclude(end)) end++;
      const body = instructions.slice(pc, end);
      return { body, size: body.length, successors: successorsOf(decoded, end, returns) };
    },
  });
}
