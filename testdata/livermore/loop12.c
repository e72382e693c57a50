/* Livermore kernel 12, first differences. */
#include "inputs.h"

#define N 1000

void kernel(double *step, const double *value, int n) {
  for (int i = 0; i < n; i++) step[i] = value[i + 1] - value[i];
}

static double step[GUARDED(N)], value[N + 1];

int main(void) {
  FILL_REAL(step);
  FILL_REAL(value);
  kernel(step + GUARD, value, N);
  SHOW_REAL(step);
  return 0;
}
