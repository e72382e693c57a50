/* With a stride of zero, every iteration adds to the same element. */
#include "harness.h"

#define N 18000

void kernel(int *x, int stride, int n) {
  for (int i = 0; i < n; i++) x[i * stride] += i;
}

static int x[GUARDED(N)];

int main(void) {
  FILL(x, 0, 100000);
  kernel(x + GUARD, 9, N / 9);
  kernel(x + GUARD + N - 1, -4, N / 4);
  kernel(x + GUARD, 0, 300);
  SHOW(x);
  return 0;
}
