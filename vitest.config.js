import { defineConfig } from 'vitest/config';

// Files named *.external.test.ts need outside programs (gcc, qemu, SPIM) and run on their own.
const external = '**/*.external.test.ts';
const timeouts = { testTimeout: 120_000, hookTimeout: 120_000 };

export default defineConfig({
  test: {
    // The default leaves a core idle, which on two cores is half of them.
    maxWorkers: '100%',
    projects: [
      {
        test: {
          name: 'unit',
          include: ['**/*.test.ts'],
          exclude: [external, 'node_modules'],
          isolate: false,
          ...timeouts,
        },
      },
      { test: { name: 'external', include: [external], exclude: ['node_modules'], ...timeouts } },
    ],
  },
});
