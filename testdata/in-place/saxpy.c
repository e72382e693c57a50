/* Adds a multiple of one vector of 20,000 floats to another. */
#include "../kernels/harness.h"

#define N 20000

void kernel(float *restrict y, const float *restrict x, float a, int n) {
  for (int i = 0; i < n; i++) y[i] += a * x[i];
}

static float x[GUARDED(N)], y[GUARDED(N)];

int main(void) {
  FILL_REAL(x);
  FILL_REAL(y);
  kernel(y + GUARD, x + GUARD, 1.7f, N);
  SHOW_REAL(y);
  return 0;
}
