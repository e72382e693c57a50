import { describe, expect, it } from 'vitest';
import { execute, moduleOf, shown } from '../testing/backend/execute.ts';

const region = (id: number, preservesRegisters = true) =>
  JSON.stringify({
    id,
    role: 'loop',
    scheme: 'basic',
    reason: '',
    inputs: ['n'],
    copies: [],
    temporaries: [],
    preservesRegisters,
  });

const N = 1000;
const STORM = { faults: ['random:400'] };
const mnemonics = (text: string) => text.match(/(?<=^ +)[a-z][\w.]*/gm) ?? [];

/** Sums 3i over i below n, a strip at a time, in one region. */
const summing = (preserves: boolean) =>
  moduleOf(`function @sum(i32 %n) -> i32
    entry:
      region.begin ${region(1, preserves)}
      jump -> loop
    loop:
      %left = phi i32 entry: %n, loop: %rest
      %total = phi i32 entry: 0, loop: %next
      %length = umin i32 %left, 64
      %rest = sub i32 %left, %length
      %lanes = viota vi32 %length, all
      %i = vector add vi32 %length, all, %rest, %lanes
      %term = vector mul vi32 %length, all, 3, %i
      %next = vreduce add i32 %length, all, %total, %term
      branch %rest -> loop, exit
    exit:
      region.end
      return %next
    end
    function @main() -> void exported
    entry:
      %r = call i32 @sum, ${N}
      call @show, %r
      return
    end`);

describe('a region around a loop', () => {
  const expected = shown((3 * N * (N - 1)) / 2);

  it('keeps its inputs through restarts', () => {
    const run = execute(summing(true), STORM);
    expect(run.stats.restarts).toBeGreaterThan(0);
    expect(run.output).toBe(expected);
  });

  it('goes wrong under faults, and only then, when told not to', () => {
    expect(execute(summing(false)).output).toBe(expected);
    expect(execute(summing(false), STORM).output).not.toBe(expected);
  });

  it('is one setvl, the vector work and one branch an iteration', () => {
    const [loop] = /sum\.loop:[^]*restart_off/.exec(execute(summing(true)).assembly)!;
    expect(mnemonics(loop).join(' ')).toBe(
      'setvl subu iota addvs.w mulvs.w redadd.w bnez vsync restart_off',
    );
  });

  it('is reported with its registers and its size', () => {
    const { regions, assembly } = execute(summing(true));
    const [text] = /^ +restart_on[^]*restart_off/m.exec(assembly)!;
    expect(regions).toMatchObject([
      {
        within: 'sum',
        inputRegisters: ['$a0'],
        temporaryRegisters: ['v0', 'v1', 'v2'],
        keptRegisters: [],
        codeBytes: 4 * mnemonics(text).length,
        spillBytes: 0,
      },
    ]);
    expect(assembly).toMatch(/# live on entry +\$a0 \(n\)/);
  });
});

describe('two regions that alternate in a loop', () => {
  // Adds each element's index to it in place, twice: one region loads and the other stores.
  const module = () =>
    moduleOf(`global @a size ${4 * N} align 4
      function @bump(i32 %n) -> void
      entry:
        jump -> loop
      loop:
        %i = phi i32 entry: 0, loop: %next
        region.begin ${region(1)}
        %left = sub i32 %n, %i
        %length = umin i32 %left, 64
        %offset = shl i32 %i, 2
        %p = add i32 @a, %offset
        %old = vload vi32 %length, all, %p, 4 [i32]
        %lanes = viota vi32 %length, all
        %index = vector add vi32 %length, all, %lanes, %i
        %new = vector add vi32 %length, all, %old, %index
        %next = add i32 %i, 64
        region.begin ${region(2)}
        vstore %length, all, %p, 4, %new [i32]
        %more = slt i32 %next, %n
        branch %more -> loop, exit
      exit:
        region.end
        return
      end
      function @main() -> void exported
      entry:
        call @bump, ${N}
        call @bump, ${N}
        jump -> loop
      loop:
        %k = phi i32 entry: 0, loop: %next
        %p = add i32 @a, %k
        %x = load i32 %p [i32]
        call @show, %x
        %next = add i32 %k, 4
        %more = slt i32 %next, ${4 * N}
        branch %more -> loop, exit
      exit:
        return
      end`);

  it('update an array in place under faults', () => {
    const run = execute(module(), { faults: ['random:150'] });
    expect(run.stats.restarts).toBeGreaterThan(5);
    expect(run.output).toBe(shown(...Array.from({ length: N }, (_, k) => 2 * k)));
  });

  it('declare the vector that crosses, and set the length again after each begin', () => {
    const { assembly, regions } = execute(module());
    expect(regions.map(({ keptRegisters }) => keptRegisters.length)).toEqual([0, 1]);
    const [kept] = regions[1].keptRegisters;
    expect(assembly).toMatch(new RegExp(`restart_on +(\\S+), ${kept}\\n\\1:\\n +mtc1 +vlr`));
  });
});

it('refuses a region that defines its own input', () => {
  const module = moduleOf(`function @main() -> void exported
    entry:
      jump -> loop
    loop:
      %i = phi i32 entry: 0, loop: %next
      %next = add i32 %i, 1
      region.begin ${region(1)}
      branch %next -> loop, exit
    exit:
      region.end
      return
    end`);
  expect(() => execute(module)).toThrow(/region 1 overwrites its own input 'next'/);
});

describe('vector accesses', () => {
  it('fold offsets, follow strides and indices, extend, and obey masks', () => {
    const { assembly, output } = execute(
      moduleOf(`global @bytes size 8 align 1 bytes "01fe03fc05fa07f8"
        global @out size 48 align 4
        function @main() -> void exported
        entry:
          %second = add i32 @bytes, 1
          %signed = vload vi32 4, all, %second, 1 [i8]
          %last = add i32 @bytes, 7
          %backwards = vload vi32 4, all, %last, -2 [u8]
          %lanes = viota vi32 4, all
          %squares = vector mul vi32 4, all, %lanes, %lanes
          %negative = vector slt mask 4, all, %signed, 0
          %positive = vector xor mask 4, all, %negative, all
          %either = vector select vi32 4, all, %negative, 10, 20
          %sum = vector add vi32 4, all, %either, %backwards
          vstore 4, all, @out, 4, %sum [i32]
          %middle = add i32 @out, 16
          %fill = vector splat vi32 4, all, 77
          vstore 4, %positive, %middle, 8, %fill [i32]
          %gathered = vload vi32 3, all, @bytes, %squares [u8]
          %third = vextract i32 3, all, %gathered, 2
          call @show, %third
          ${[0, 4, 8, 12, 16, 24, 32, 40]
            .map(
              (k) =>
                `%p${k} = add i32 @out, ${k}\n %x${k} = load i32 %p${k} [i32]\n call @show, %x${k}`,
            )
            .join('\n')}
          return
        end`),
    );
    expect(output).toBe(shown(5, 258, 270, 262, 274, 0, 77, 0, 77));
    expect(assembly).toMatch(/lv\.b +v\d+, 1\(/);
    expect(mnemonics(assembly).filter((word) => word === 'mtc1')).toHaveLength(2);
    expect(mnemonics(assembly)).toEqual(expect.arrayContaining(['lvws.bu', 'lvi.bu', 'notm']));
  });
});
