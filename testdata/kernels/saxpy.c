/* y = a x + y in single precision, through pointers that might overlap. */
#include "harness.h"

#define N 10007

void kernel(int n, float a, const float *x, float *y) {
  for (int i = 0; i < n; i++) y[i] = a * x[i] + y[i];
}

static float x[GUARDED(N)], y[GUARDED(N)];

int main(void) {
  FILL_REAL(x);
  FILL_REAL(y);
  kernel(N, 2.3f, x + GUARD, y + GUARD);
  SHOW_REAL(x);
  SHOW_REAL(y);
  return 0;
}
