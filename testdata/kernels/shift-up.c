/* An in-place shift towards higher addresses, which has to run backwards. */
#include "harness.h"

#define N 20000

void kernel(int *x, int n) {
  for (int i = n - 1; i >= 3; i--) x[i] = x[i - 3] ^ i;
}

static int x[GUARDED(N)];

int main(void) {
  FILL(x, 0, 100000);
  kernel(x + GUARD, N);
  SHOW(x);
  return 0;
}
