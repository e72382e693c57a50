/* A three-point stencil: one input read at three offsets. */
#include "harness.h"

#define N 10000

void kernel(float *restrict out, const float *restrict in, int n) {
  for (int i = 1; i < n - 1; i++) out[i] = 0.25f * in[i - 1] + 0.5f * in[i] + 0.25f * in[i + 1];
}

static float out[GUARDED(N)], in[GUARDED(N)];

int main(void) {
  FILL_REAL(out);
  FILL_REAL(in);
  kernel(out + GUARD, in + GUARD, N);
  SHOW_REAL(out);
  return 0;
}
