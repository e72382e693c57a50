// A pass that maps the first page of each array before a region starts. A TLB miss there is
// precise and cheap; inside the region it would cost a restart. Try, with and without the plugin:
//   rmark measure examples/blend.c --kernel blend --plugin examples/plugins/first-pages.mjs

/** The pointers that an address is a sum of. They are known everywhere in the function. */
function pointersIn(address) {
  if (address.isPointer) return [address];
  return address.op === 'add' ? address.operands.flatMap(pointersIn) : [];
}

/** @type {import('restart-markers').Plugin} */
export default {
  schema: 1,
  passes: [
    {
      name: 'first-pages',
      summary: 'Maps the first page of each array ahead of a region',
      after: 'regions',
      run(fn, settings) {
        // Hardware refills the TLB without a restart.
        if (settings.parameter('tlb.refill') !== 'software') return;
        for (const { begin, instructions } of fn.regions()) {
          const addresses = instructions.flatMap(({ address }) => address ?? []);
          const pointers = new Map(addresses.flatMap(pointersIn).map((each) => [each.name, each]));
          for (const [name, pointer] of pointers) {
            fn.insert(begin, 'prefetch', [pointer]);
            fn.remark(begin, `the first page of '${name}' is mapped ahead`);
          }
        }
      },
    },
  ],
};
