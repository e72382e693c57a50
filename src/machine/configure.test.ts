import { describe, expect, test } from 'vitest';
import { InputError, UsageError } from '../diagnostics/errors.ts';
import { configureMachine, parseMachineFile } from './configure.ts';
import { parameterValue } from './machine.ts';
import { PRESETS } from './presets.ts';
import { PARAMETERS } from './schema.ts';

const { vmips, scalar } = PRESETS;
const parse = (text) => parseMachineFile({ name: 'm.json', text });

test.each(Object.values(PRESETS))(
  '$name is valid, and survives being written to a file',
  (preset) => {
    expect(configureMachine(preset, [])).toEqual(preset);
    expect(parse(JSON.stringify({ schema: 1, ...preset }))).toEqual(preset);
  },
);

test('every parameter has a description, and a value on a preset', () => {
  for (const [key, description] of PARAMETERS) {
    expect(description, key).not.toBe('');
    expect(
      parameterValue({ ...PRESETS.vliw, ...PRESETS.pipelined, ...vmips }, key),
      key,
    ).toBeDefined();
  }
});

describe('settings', () => {
  test('set nested values of each type, the last winning, and leave the preset alone', () => {
    const settings = ['vector.startup.add=3', 'vector.chaining=false', 'tlb.refill=off'];
    expect(configureMachine(vmips, ['vector.startup.add=9', ...settings])).toMatchObject({
      vector: { startup: { add: 3, multiply: 7 }, chaining: false },
      tlb: { refill: 'off' },
    });
    expect(vmips.vector.startup.add).toBe(6);
  });

  test('are checked together', () => {
    const { cache } = configureMachine(vmips, ['cache.ways=3', 'cache.bytes=3072']);
    expect(cache.bytes).toBe(3072);
  });

  test.each([
    ['vector.lane=2', "did you mean 'vector.lanes'"],
    ['lanes=2', "did you mean 'vector.lanes'"],
    ['__proto__.x=1', 'unknown machine parameter'],
    ['vector=1', 'a group of parameters'],
    ['vector.lanes', 'KEY=VALUE'],
    ['vector.lanes=', 'from 1 to 256, not ""'],
    ['vector.registers=3', 'from 4 to 64, not 3'],
    ['vector.length=257', 'from 1 to 256'],
    ['vector.length=1.5', 'whole number'],
    ['vector.chaining=1', 'true or false'],
    ['memory.pageSize=128', 'power of two from 256'],
    ['memory.pageSize=3000', 'power of two'],
    ['cache.ways=3', 'cache.ways x cache.lineBytes (96)'],
    ['cache.missCycles=1', 'at least cache.hitCycles (2)'],
  ])('%s is refused', (setting, message) => {
    expect(() => configureMachine(vmips, [setting])).toThrow(UsageError);
    expect(() => configureMachine(vmips, [setting])).toThrow(message);
  });

  test('cannot reach a vector unit that is not there', () => {
    expect(() => configureMachine(scalar, ['vector.lanes=2'])).toThrow('has no vector unit');
  });
});

describe('a machine file', () => {
  const head = '{ "schema": 1, "extends": "vmips",\n';

  test('changes only what it names', () => {
    const vector = { ...vmips.vector, lanes: 8 };
    expect(parse(`${head}"vector": { "lanes": 8 } }`)).toEqual({
      ...vmips,
      name: 'm.json',
      vector,
    });
  });

  test('can drop the vector unit', () => {
    expect(parse(`${head}"name": "scalar", "vector": null }`)).toEqual(scalar);
  });

  test.each([
    [
      `${head}"tlb": { "entrys": 4 } }`,
      "m.json:2:10: error: unknown machine parameter 'tlb.entrys'; did you mean 'tlb.entries'?",
    ],
    [
      `${head}"tlb": { "entries": "4" } }`,
      'm.json:2:21: error: tlb.entries must be a whole number',
    ],
    [
      `${head}"tlb": { "entries": [4] } }`,
      'm.json:2:21: error: tlb.entries must be a single value',
    ],
    [`${head}"tlb": 4 }`, 'm.json:2:8: error: tlb must be an object'],
    [`${head}"tlb": {}, "tlb": {} }`, 'm.json:2:12: error: tlb is given twice'],
    [`${head}"tlb" {} }`, 'm.json:2:7: error: invalid JSON: colon expected'],
    ['{ "schema": 2 }', 'm.json:1:13: error: this version reads only "schema": 1'],
    ['{ "extends": "vmips" }', 'needs "schema": 1'],
    ['{ "schema": 1, "extends": "vmip" }', "did you mean 'vmips'?"],
    ['{ "schema": 1 }', 'cache is missing; give it, or add "extends"'],
    ['[]', 'one JSON object'],
    ['', 'invalid JSON'],
  ])('%j is refused', (text, message) => {
    expect(() => parse(text)).toThrow(InputError);
    expect(() => parse(text)).toThrow(message);
  });
});

test('a machine has a vector unit or VLIW slots, never both', () => {
  const file = { schema: 1, extends: 'vmips', vliw: PRESETS.vliw.vliw };
  expect(() => parse(JSON.stringify(file))).toThrow(/not both/);
  expect(parse(JSON.stringify({ ...file, vector: null })).vliw).toEqual(PRESETS.vliw.vliw);
  expect(() => configureMachine(vmips, ['vliw.model=LEQ'])).toThrow(/has no VLIW slots/);
  expect(configureMachine(PRESETS.vliw, ['vliw.model=LEQ']).vliw.model).toBe('LEQ');
});
