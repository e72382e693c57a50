import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';

// Imports flow one way: each folder may import itself and the folders listed, and no others.
const base = ['diagnostics', 'ir', 'machine'];
const execution = ['diagnostics', 'machine', 'asm', 'sim'];
const toolchain = [
  ...base,
  'runtime',
  'frontend',
  'passes',
  'backend',
  'asm',
  'sim',
  'hardware',
  'verify',
];
const mayImport = {
  diagnostics: [],
  ir: ['diagnostics', 'machine'],
  machine: ['diagnostics'],
  runtime: ['diagnostics', 'machine'],
  frontend: base,
  passes: base,
  backend: [...base, 'passes'],
  asm: ['diagnostics', 'machine'],
  sim: execution,
  hardware: execution,
  verify: execution,
  compiler: toolchain,
  experiment: [...toolchain, 'compiler'],
  report: [...toolchain, 'compiler', 'experiment'],
  cli: [...toolchain, 'compiler', 'experiment', 'report'],
  library: [...toolchain, 'compiler', 'experiment', 'report', 'cli'],
};

const layers = Object.entries(mayImport).map(([folder, allowed]) => {
  const banned = [...Object.keys(mayImport), 'testing'].filter(
    (other) => other !== folder && !allowed.includes(other),
  );
  const pattern = {
    regex: `^(\\.\\./)+(src/)?(${banned.join('|')})/`,
    message: `${folder} may import only: ${allowed.join(', ') || 'itself'}.`,
  };
  return {
    files: [folder === 'passes' ? 'passes/**/*.ts' : `src/${folder}/**/*.ts`],
    ignores: ['**/*.test.ts'],
    rules: {
      'no-restricted-imports': ['error', { patterns: [pattern] }],
      'no-console': 'error',
    },
  };
});

const sharedFields =
  'id value name access targets from operation ordered service scope loop region cases'.split(' ');

export default tseslint.config(
  { ignores: ['dist'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['**/*.ts'],
    ignores: ['**/*.test.ts'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  {
    files: ['passes/**/*.ts', 'src/{ir,backend}/**/*.ts'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector: `BinaryExpression[operator='in'][left.value=/^(${sharedFields.join('|')})$/]`,
          message: 'Values of every kind have this field (src/ir/records.ts). Test the op.',
        },
      ],
    },
  },
  { files: ['bin/*.js'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  { files: ['src/report/browser/*.js'], languageOptions: { globals: globals.browser } },
  layers,
);
