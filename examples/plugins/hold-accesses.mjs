// An exception mechanism between `serial` and `rename`. Only loads and stores can fault, so the
// control processor waits for those, and lets vector arithmetic overlap. Try:
//   rmark measure examples/blend.c --kernel blend --fault random:20000 --plugin examples/plugins/hold-accesses.mjs

/** An access that faults resumes from the element that it had reached. */
const ELEMENT_NUMBER_BYTES = 4;

/** @type {import('restart-markers').Plugin} */
export default {
  schema: 1,
  mechanisms: [
    {
      name: 'hold-accesses',
      summary: 'issues nothing until a vector load or store has finished',
      machines: ['vector'],
      keepsState: true,
      bufferBytes: () => ELEMENT_NUMBER_BYTES,
      savedBytes: () => ELEMENT_NUMBER_BYTES,
      join: (run) => ({
        afterVector({ access }) {
          if (access) run.waitUntil(run.vectorIdleAt);
        },
        enterHandler() {
          // Older arithmetic has to finish, for the registers to be precise.
          run.waitUntil(run.vectorIdleAt);
          return 0;
        },
      }),
    },
  ],
};
