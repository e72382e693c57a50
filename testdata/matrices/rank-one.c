/* Adds the outer product of two vectors to a matrix. */
#include "../kernels/harness.h"

#define N 48

void kernel(int n, float a[n][n], const float *x, const float *y) {
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++) a[i][j] += x[i] * y[j];
}

static float a[GUARDED(N * N)], x[GUARDED(N)], y[GUARDED(N)];

int main(void) {
  FILL_REAL(a);
  FILL_REAL(x);
  FILL_REAL(y);
  kernel(N, (void *)(a + GUARD), x + GUARD, y + GUARD);
  SHOW_REAL(a);
  return 0;
}
