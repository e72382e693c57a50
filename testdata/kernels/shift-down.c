/* Each iteration overwrites what the one before it read. */
#include "harness.h"

#define N 20000

void kernel(int *x, int n) {
  for (int i = 0; i < n - 1; i++) x[i] = x[i + 1] + 1;
}

static int x[GUARDED(N)];

int main(void) {
  FILL(x, 0, 100000);
  kernel(x + GUARD, N);
  SHOW(x);
  return 0;
}
