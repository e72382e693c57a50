import { describe, expect, it } from 'vitest';
import { PRESETS } from '../../machine/presets.ts';
import { prepare } from '../prepare/prepare.ts';
import { isVirtual, registerFile } from '../registers.ts';
import { selectInstructions } from '../select/select.ts';
import { execute, moduleOf } from '../../testing/backend/execute.ts';
import { randomProgram } from '../../testing/backend/random-program.ts';
import { interpret } from '../../testing/backend/reference.ts';
import { allocateRegisters } from './allocate.ts';
import { checkAllocation, snapshotOperands } from './check.ts';

const SEEDS = [1, 2, 3, 4];

describe('under register pressure', () => {
  it.each(SEEDS)('scalars survive loops, calls and restarts (seed %i)', (seed) => {
    const variables = { i32: 6 * seed + 10, i64: 2, f32: 2 * seed, f64: 16 };
    const module = randomProgram(seed, { variables, statements: 80, regions: 'preserving' });
    const run = execute(module, { faults: ['random:3000'], optimize: seed > 1 });
    expect(run.assembly).toMatch(
      /lw .*# reload[^]*ldc1 .*# reload|ldc1 .*# reload[^]*lw .*# reload/,
    );
    expect(run.output).toBe(interpret(module));
  });

  it.each(SEEDS)('vectors and masks survive restarts in 4 registers (seed %i)', (seed) => {
    const variables = { i32: 5, f64: 2, vi32: 2 + seed, vf32: 1, vf64: 2, mask: 9 };
    const shape = { variables, statements: 80, regions: 'preserving', gapless: true } as const;
    const module = randomProgram(seed, shape);
    const set = ['vector.registers=4', 'vector.length=8'];
    const run = execute(module, { set, faults: ['random:400'] });
    expect(run.assembly).toMatch(/svr/);
    expect(run.assembly).toMatch(/svm/);
    expect(run.stats.restarts).toBeGreaterThan(0);
    expect(run.output).toBe(interpret(module));

    const main = run.assembly.slice(run.assembly.indexOf('\nmain:'));
    const outside = main.slice(0, main.indexOf('restart_on')) + main.split('restart_off')[1];
    expect(outside.replace(/#.*/g, '')).not.toMatch(/[ (+]vm?\d|vlr/);
  });

  it('keeps spill code out of a loop that has room for its own values', () => {
    const names = Array.from({ length: 30 }, (_, k) => `%x${k}`);
    const { assembly } = execute(
      moduleOf(`global @cell size 4 align 4
        function @main() -> void exported
        entry:
          ${names.map((name) => `${name} = load i32 @cell [i32 volatile]`).join('\n')}
          call @show, 0
          jump -> loop
        loop:
          %s0 = phi i32 entry: 0, loop: %s14
          ${names
            .slice(0, 14)
            .map((name, k) => `%s${k + 1} = xor i32 %s${k}, ${name}`)
            .join('\n')}
          branch %s14 -> loop, exit
        exit:
          ${names.map((name) => `call @show, ${name}`).join('\n')}
          return
        end`),
    );
    const [loop] = /main\.loop:[^]*main\.loop/.exec(assembly)!;
    expect(loop.match(/^ +[a-z]+/gm)!.map((word) => word.trim())).toEqual([
      ...Array(14).fill('xor'),
      'bnez',
    ]);
  });
});

describe('the allocation checker', () => {
  function allocated() {
    const [source] = moduleOf(`function @f(i32 %a, i32 %b) -> i32
      entry:
        region.begin {"id":1,"preservesRegisters":true}
        %sum = add i32 %a, %b
        %product = mul i32 %sum, %b
        region.end
        return %product
      end`).functions;
    const fn = selectInstructions(prepare(source, new Map(), true), PRESETS.scalar);
    const snapshot = snapshotOperands(fn);
    allocateRegisters(fn, registerFile(PRESETS.scalar));
    const find = (opcode: string) => fn.blocks[0].instructions.find((i) => i.opcode === opcode)!;
    return { check: () => checkAllocation(fn, snapshot), find };
  }

  it('accepts what the allocator made', () => {
    const { check, find } = allocated();
    expect(find('mul').uses.some(isVirtual)).toBe(false);
    expect(check).not.toThrow();
  });

  it('finds a value that was overwritten', () => {
    const { check, find } = allocated();
    find('addu').defs[0] = find('mul').uses[0] = find('mul').uses[1];
    expect(check).toThrow(/mul .* does not hold its operand/);
  });

  it('finds a region that reuses the register of a dead input', () => {
    const { check, find } = allocated();
    find('addu').defs[0] = find('mul').uses[0] = find('addu').uses[0];
    expect(check).toThrow(/overwrites the input \$a0/);
  });

  it('finds an input that is not listed', () => {
    const { check, find } = allocated();
    find('restart_on').region!.inputs.pop();
    expect(check).toThrow(/does not list/);
  });
});
