import { describe, expect, it } from 'vitest';
import { assemble } from '../../asm/assemble.ts';
import type { Global } from '../../ir/ir.ts';
import { printModule } from '../../ir/print.ts';
import { PRESETS } from '../../machine/presets.ts';
import { runC } from '../../testing/run.ts';
import { generate } from '../backend.ts';
import { execute, moduleOf, shown } from '../../testing/backend/execute.ts';
import { randomProgram } from '../../testing/backend/random-program.ts';

describe('data', () => {
  it('reads back as the same bytes, whatever mix of text, zeros and addresses it is', () => {
    const pieces = ['hello, "world"\n\0', '\0'.repeat(21), 'a\\b#', '\xff\x80\x01', 'x'.repeat(70)];
    const globals = [1, 2, 4, 8].flatMap((align) =>
      pieces.map((_, first): Global => {
        const text = [...pieces.slice(first), ...pieces.slice(0, first)].join('');
        const bytes = Buffer.from(text, 'latin1');
        const name = `g${align}_${first}`;
        const size = bytes.length + 3 * first;
        return { name, size, align, bytes, relocations: [], constant: false, exported: true };
      }),
    );
    const calls = globals.map(
      ({ name, size }) => `%${name} = hostcall write i32 1, @${name}, ${size}`,
    );
    const module = moduleOf(
      `function @main() -> void exported\nentry:\n${calls.join('\n')}\nreturn\nend`,
    );
    module.globals = globals;
    const expected = globals.map(({ bytes, size }) => Buffer.concat([bytes], size));
    expect(Buffer.from(execute(module).stdout).equals(Buffer.concat(expected))).toBe(true);
  });

  it('points into the middle of a global, whose name may be a mnemonic', () => {
    const { output, assembly } = execute(
      moduleOf(`global @add size 8 align 4 bytes "0100000002"
        global @b size 8 align 4 relocation 4 @add 4
        function @main() -> void exported
        entry:
          %p = add i32 @b, 4
          %q = load i32 %p [i32]
          %x = load i32 %q [i32]
          call @show, %x
          return
        end`),
    );
    expect(output).toBe(shown(2));
    expect(assembly).not.toMatch(/\.word.*\+/);
  });
});

describe('the listing', () => {
  it('quotes source lines without being broken by them', () => {
    const source = 'int main(void) { /* é \f \u2028 " # */ return 3; }\n';
    const { stop, compilation } = runC(source);
    expect(stop).toEqual({ kind: 'exit', status: 3 });
    expect(compilation.assembly).toMatch(/\.loc +1 1 +# int main/);
    expect(compilation.assembly).toMatch(/^[\n -~]*$/);
  });

  it('is made without changing the module', () => {
    const module = randomProgram(1, { variables: { i32: 4, i64: 1, f64: 1 }, statements: 40 });
    const before = printModule(module);
    const { assembly } = generate(module, PRESETS.scalar, { optimize: true });
    expect(printModule(module)).toBe(before);
    expect(() => assemble([{ name: 'a.s', text: assembly }], PRESETS.scalar)).not.toThrow();
  });
});

describe('an inner loop', () => {
  function loopOf(kernel: string): string[] {
    const source = `${kernel}\nint main(void) { return 0; }`;
    const { assembly } = runC(source, { machine: PRESETS.scalar }).compilation;
    const [, , body] = /^(kernel\.\w+):\n((?: .*\n)*? +b\w+ .*\1)$/m.exec(assembly)!;
    expect(assembly.slice(0, assembly.indexOf('main:'))).not.toContain('$sp');
    return body.match(/(?<=^ +)[a-z][\w.]*/gm)!;
  }

  // The accesses, the arithmetic, a step for each pointer, and the branch.
  it.each([
    [
      7,
      'void kernel(int n, float *x, float *y) { for (int i = 0; i < n; i++) y[i] = 2.3f * x[i] + 1; }',
    ],
    [
      5,
      'int kernel(int n, int *x) { int m = 0; for (int i = 0; i < n; i++) if (x[i] > m) m = x[i]; return m; }',
    ],
    [
      6,
      'int a[99]; int kernel(void) { int s = 0; for (int i = 0; i < 98; i++) s += a[i] ^ a[i + 1]; return s; }',
    ],
    [
      12,
      'long long kernel(int n, int *x, int *y) { long long s = 0; while (n--) s += (long long)*x++ * *y++; return s; }',
    ],
  ])('takes at most %i instructions and no frame: %s', (count, kernel) => {
    expect(loopOf(kernel).length).toBeLessThanOrEqual(count);
  });
});
