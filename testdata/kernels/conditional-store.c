/* A store that only some iterations make. */
#include "harness.h"

#define N 10000

void kernel(float *restrict out, const float *restrict in, float limit, int n) {
  for (int i = 0; i < n; i++)
    if (in[i] > limit) out[i] = in[i] - limit;
}

static float out[GUARDED(N)], in[GUARDED(N)];

int main(void) {
  FILL_REAL(out);
  FILL_REAL(in);
  kernel(out + GUARD, in + GUARD, 12.5f, N);
  SHOW_REAL(out);
  return 0;
}
