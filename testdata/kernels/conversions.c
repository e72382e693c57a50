/* Conversions among signed, unsigned, float and double. */
#include "harness.h"

#define N 4001

void kernel(int *restrict whole, float *restrict single, double *restrict wide,
            const unsigned *restrict in, int n) {
  for (int i = 0; i < n; i++) {
    whole[i] = (int)(wide[i] * 1000) + (short)single[i];
    single[i] = (float)wide[i] + (float)(in[i] << 8);
    wide[i] = (double)(in[i] << 8) / 3 + (int)(in[i] << 8);
  }
}

static int whole[GUARDED(N)];
static unsigned in[GUARDED(N)];
static float single[GUARDED(N)];
static double wide[GUARDED(N)];

int main(void) {
  FILL(whole, 0, 100);
  FILL(in, 0, 1 << 24);
  FILL_REAL(single);
  FILL_REAL(wide);
  kernel(whole + GUARD, single + GUARD, wide + GUARD, in + GUARD, N);
  SHOW(whole);
  SHOW_REAL(single);
  SHOW_REAL(wide);
  return 0;
}
