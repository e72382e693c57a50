/* Livermore kernel 1, a fragment of hydrodynamics: each result mixes two neighbours of z. */
#include "inputs.h"

#define N 1001

void kernel(double *restrict x, const double *y, const double *z, double q, double r, double t,
            int n) {
  for (int i = 0; i < n; i++) {
    double mixed = r * z[i + 10] + t * z[i + 11];
    x[i] = q + y[i] * mixed;
  }
}

static double x[GUARDED(N)], y[N], z[N + 11];

int main(void) {
  FILL_REAL(x);
  FILL_REAL(y);
  FILL_REAL(z);
  kernel(x + GUARD, y, z, 0.3, 1.1, -0.7, N);
  SHOW_REAL(x);
  return 0;
}
