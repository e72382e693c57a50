/* y = a x + y in double precision, through restrict pointers. */
#include "harness.h"

#define N 5003

void kernel(int n, double a, const double *restrict x, double *restrict y) {
  for (int i = 0; i < n; i++) y[i] += a * x[i];
}

static double x[GUARDED(N)], y[GUARDED(N)];

int main(void) {
  FILL_REAL(x);
  FILL_REAL(y);
  kernel(N, -0.37, x + GUARD, y + GUARD);
  SHOW_REAL(x);
  SHOW_REAL(y);
  return 0;
}
