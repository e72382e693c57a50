/* Replaces each of 40,000 integers by the step to the next, which is overwritten in turn. */
#include "../kernels/harness.h"

#define N 40000

void kernel(int *x, int n) {
  for (int i = 0; i < n - 1; i++) x[i] = x[i + 1] - x[i];
}

static int x[GUARDED(N)];

int main(void) {
  FILL(x, -1000000, 2000001);
  kernel(x + GUARD, N);
  SHOW(x);
  return 0;
}
