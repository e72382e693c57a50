/* Livermore kernel 11, a running sum: a recurrence. */
#include "inputs.h"

#define N 1001

void kernel(double *total, const double *term, int n) {
  total[0] = term[0];
  for (int i = 1; i < n; i++) total[i] = total[i - 1] + term[i];
}

static double total[GUARDED(N)], term[N];

int main(void) {
  FILL_REAL(total);
  FILL_REAL(term);
  kernel(total + GUARD, term, N);
  SHOW_REAL(total);
  return 0;
}
