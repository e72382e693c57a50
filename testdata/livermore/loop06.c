/* Livermore kernel 6, a general linear recurrence: each value gains a weighted sum of all the
   earlier ones. The order is 64, which makes about 2,000 terms. */
#include "inputs.h"

#define N 64

/* `weight[(lag - 1) * n + i]` is the weight in w[i] of the value `lag` places before it. */
void kernel(double *restrict w, const double *restrict weight, int n) {
  for (int i = 1; i < n; i++)
    for (int lag = 1; lag <= i; lag++) w[i] += weight[(lag - 1) * n + i] * w[i - lag];
}

static double w[GUARDED(N)], weight[N * N];

int main(void) {
  FILL_REAL(w);
  FILL_BETWEEN(weight, -0.1, 0.1);
  kernel(w + GUARD, weight, N);
  SHOW_REAL(w);
  return 0;
}
