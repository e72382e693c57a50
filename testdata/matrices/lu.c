/* Factors a matrix into two triangles, in place and without pivoting. */
#include "../kernels/harness.h"

#define N 48

void kernel(int n, double a[n][n]) {
  for (int k = 0; k < n; k++)
    for (int i = k + 1; i < n; i++) {
      a[i][k] /= a[k][k];
      for (int j = k + 1; j < n; j++) a[i][j] -= a[i][k] * a[k][j];
    }
}

static double a[GUARDED(N * N)];

int main(void) {
  FILL_REAL(a);
  for (int i = 0; i < N; i++) a[GUARD + i * N + i] += 100 * N;
  kernel(N, (void *)(a + GUARD));
  SHOW_REAL(a);
  return 0;
}
