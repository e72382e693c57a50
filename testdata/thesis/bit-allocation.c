/* Shares a budget of bits among the 512 carriers of a DSL modem by water filling. A carrier gets
   one bit for each 3 dB by which its signal-to-noise ratio (16-bit fixed point) clears the water
   level, up to a limit. Each pass allocates at one level and moves the level by the excess, until
   the budget is met. */
#include "../kernels/harness.h"

#define CARRIERS 512
#define BUDGET 3000
#define MOST_BITS 12
#define MOST_PASSES 64
#define STEP_SHIFT 9 /* 512 units are 3 dB. */

/* Returns the number of passes. */
int kernel(short *bits, const short *snr, int carriers, int budget) {
  int level = 0;
  for (int c = 0; c < carriers; c++)
    if (snr[c] > level) level = snr[c];

  int passes = 0, excess;
  do {
    int total = 0;
    for (int c = 0; c < carriers; c++) {
      int margin = snr[c] - level;
      int count = margin < 0 ? 0 : margin >> STEP_SHIFT;
      if (count > MOST_BITS) count = MOST_BITS;
      bits[c] = count;
      total += count;
    }
    excess = total - budget;
    /* Half the step that would be exact if every carrier were in use, so that it settles. */
    level += excess * (1 << STEP_SHIFT) / (2 * carriers) + (excess > 0) - (excess < 0);
    passes++;
  } while (excess != 0 && passes < MOST_PASSES);
  return passes;
}

static short snr[GUARDED(CARRIERS)], bits[GUARDED(CARRIERS)];

int main(void) {
  FILL(bits, 0, 1000);
  FILL(snr, 9000, 1500);
  /* The line weakens the higher carriers. */
  for (int c = 0; c < CARRIERS; c++) snr[GUARD + c] -= 16 * c;
  int passes = kernel(bits + GUARD, snr + GUARD, CARRIERS, BUDGET);
  SHOW(bits);

  int total = 0;
  for (int c = 0; c < CARRIERS; c++) total += bits[GUARD + c];
  printf("%d of %d bits allocated in %d passes\n", total, BUDGET, passes);
  return total != BUDGET;
}
