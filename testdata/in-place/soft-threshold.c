/* Shrinks 36,000 float coefficients towards zero, and clears those within the threshold. */
#include "../kernels/harness.h"

#define N 36000

void kernel(float *x, int n, float threshold) {
  for (int i = 0; i < n; i++) {
    if (x[i] > threshold)
      x[i] -= threshold;
    else if (x[i] < -threshold)
      x[i] += threshold;
    else
      x[i] = 0;
  }
}

static float x[GUARDED(N)];

int main(void) {
  FILL_REAL(x);
  kernel(x + GUARD, N, 20.5f);
  SHOW_REAL(x);
  return 0;
}
