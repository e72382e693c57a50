/* Adds the product of two matrices to a third, a row at a time. */
#include "../kernels/harness.h"

#define N 48

void kernel(int n, float c[n][n], float a[n][n], float b[n][n]) {
  for (int i = 0; i < n; i++)
    for (int k = 0; k < n; k++)
      for (int j = 0; j < n; j++) c[i][j] += a[i][k] * b[k][j];
}

static float a[GUARDED(N * N)], b[GUARDED(N * N)], c[GUARDED(N * N)];

int main(void) {
  FILL_REAL(a);
  FILL_REAL(b);
  FILL_REAL(c);
  kernel(N, (void *)(c + GUARD), (void *)(a + GUARD), (void *)(b + GUARD));
  SHOW_REAL(c);
  return 0;
}
