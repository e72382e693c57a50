/* Livermore kernel 5, elimination below the diagonal of a tridiagonal system: a recurrence. */
#include "inputs.h"

#define N 1001

void kernel(double *restrict x, const double *right, const double *pivot, int n) {
  for (int i = 1; i < n; i++) x[i] = pivot[i] * (right[i] - x[i - 1]);
}

static double x[GUARDED(N)], right[N], pivot[N];

int main(void) {
  FILL_REAL(x);
  FILL_REAL(right);
  FILL_BETWEEN(pivot, 0.1, 0.9);
  kernel(x + GUARD, right, pivot, N);
  SHOW_REAL(x);
  return 0;
}
