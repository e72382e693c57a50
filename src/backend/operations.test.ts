import { describe, expect, it } from 'vitest';
import { edgeCaseProgram } from '../testing/backend/edge-cases.ts';
import { execute, moduleOf, shown } from '../testing/backend/execute.ts';
import { interpret } from '../testing/backend/reference.ts';

describe('scalar operations', () => {
  it.each(['i32', 'i64', 'f32', 'f64'] as const)('are exact on the edge values of %s', (type) => {
    const module = edgeCaseProgram(type);
    const [actual, expected] = [execute(module).output, interpret(module)].map((s) =>
      s.split('\n'),
    );
    expect(expected.length).toBeGreaterThan(10_000);
    expect(expected.findIndex((line, k) => line !== actual[k])).toBe(-1);
  });

  const dividing = (divisor: number) =>
    execute(
      moduleOf(`function @main() -> void exported
        entry:
          %q = udiv i64 ${2 ** 40}:i64, ${divisor}:i64
          %low = trunc i32 %q
          call @show, %low
          return
        end`),
    );

  it('stops on an i64 division by zero', () => {
    expect(dividing(0).stop.kind).toBe('trap');
  });

  it('emits only the division routines that are used', () => {
    const { assembly, output } = dividing(2 ** 20);
    expect(output).toBe(shown(2 ** 20));
    expect(assembly.match(/^__\w+\.i64:/gm)).toEqual(['__udiv.i64:']);
  });
});

describe('switch', () => {
  it.each([
    ['dense', [-2, -1, 0, 1, 3, 4, 5], true],
    ['sparse', [-0x80000000, -70000, 0, 9, 400, 40000, 0x7fffffff], false],
    ['dense at the top', [0, 1, 2, 3, 4, 5].map((k) => 0x7ffffffa + k), true],
  ])('finds every case when %s', (_, cases, table) => {
    const probes = cases.flatMap((value) => [value - 1, value, value + 1]).map((x) => x | 0);
    const { assembly, output } = execute(
      moduleOf(`function @pick(i32 %x) -> i32
        entry:
          switch %x -> done, ${cases.map((value, k) => `${value}: case${k}`).join(', ')}
        ${cases.map((_, k) => `case${k}:\n jump -> done`).join('\n')}
        done:
          %r = phi i32 entry: -1, ${cases.map((_, k) => `case${k}: ${k}`).join(', ')}
          return %r
        end
        function @main() -> void exported
        entry:
          ${probes.map((x, k) => `%r${k} = call i32 @pick, ${x}\n call @show, %r${k}`).join('\n')}
          return
        end`),
    );
    expect(output).toBe(shown(...probes.map((x) => cases.indexOf(x))));
    expect(assembly.includes('pick.table')).toBe(table);
  });
});

describe('frames', () => {
  it('reaches slots and stack arguments beyond a 16-bit offset, and aligns slots', () => {
    const { output } = execute(
      moduleOf(`function @f(i32 %a, i32 %b, i32 %c, i32 %d, i32 %e) -> void
          slot %big size 100000 align 4
          slot %bigger size 200000 align 256
        entry:
          %p = add i32 %big, 40000
          store %p, %e [i32]
          %q = add i32 %bigger, 199996
          store %q, %p [i32]
          %r = load i32 %q [i32]
          %x = load i32 %r [i32]
          call @show, %x
          %misalignment = and i32 %bigger, 255
          call @show, %misalignment
          return
        end
        function @main() -> void exported
        entry:
          call @f, 1, 2, 3, 4, 55
          return
        end`),
    );
    expect(output).toBe(shown(55, 0));
  });
});
