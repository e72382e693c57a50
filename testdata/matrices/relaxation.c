/* Eight Jacobi sweeps, back and forth between two grids. */
#include "../kernels/harness.h"

#define N 48

static inline __attribute__((always_inline)) void
sweep(int n, float to[n][n], float from[n][n]) {
  for (int i = 1; i < n - 1; i++)
    for (int j = 1; j < n - 1; j++)
      to[i][j] = 0.25f * (from[i - 1][j] + from[i + 1][j] + from[i][j - 1] + from[i][j + 1]);
}

void kernel(int n, float a[n][n], float b[n][n], int rounds) {
  for (int t = 0; t < rounds; t++) {
    sweep(n, b, a);
    sweep(n, a, b);
  }
}

static float a[GUARDED(N * N)], b[GUARDED(N * N)];

int main(void) {
  FILL_REAL(a);
  FILL_REAL(b);
  kernel(N, (void *)(a + GUARD), (void *)(b + GUARD), 4);
  SHOW_REAL(a);
  return 0;
}
