/* Each iteration needs the result of the one before, so the loop must stay scalar. */
#include "harness.h"

#define N 18000

void kernel(unsigned *x, int n) {
  for (int i = 1; i < n; i++) x[i] = x[i - 1] * 31 + x[i];
}

static unsigned x[GUARDED(N)];

int main(void) {
  FILL(x, 0, 1000);
  kernel(x + GUARD, N);
  SHOW(x);
  return 0;
}
