/* Interleaved pairs, each overwritten with a value that needs both of its halves. */
#include "harness.h"

#define N 2501

void kernel(double *restrict z, const double *restrict w, int n) {
  for (int i = 0; i < 2 * n; i += 2) {
    double real = z[i] * w[i] - z[i + 1] * w[i + 1];
    z[i + 1] = z[i] * w[i + 1] + z[i + 1] * w[i];
    z[i] = real;
  }
}

static double z[GUARDED(2 * N)], w[GUARDED(2 * N)];

int main(void) {
  FILL_REAL(z);
  FILL_REAL(w);
  kernel(z + GUARD, w + GUARD, N);
  SHOW_REAL(z);
  return 0;
}
