/* Livermore kernel 4, banded linear equations: three unknowns each lose the inner product of a
   stretch of x with every fifth coefficient. */
#include "inputs.h"

#define N 1001

void kernel(double *x, const double *y, int n) {
  int spacing = (n - 7) / 2;
  for (int row = 5; row < n; row += spacing) {
    const double *band = x + row - 5;
    double rest = x[row];
    for (int j = 0; j < n / 5; j++) rest -= band[j] * y[5 * j + 4];
    x[row] = y[4] * rest;
  }
}

static double x[GUARDED(N + N / 5)], y[N];

int main(void) {
  FILL_REAL(x);
  FILL_BETWEEN(y, -1, 1);
  kernel(x + GUARD, y, N);
  SHOW_REAL(x);
  return 0;
}
