/* Pointers of different element sizes into the same bytes. */
#include "harness.h"

#define N 6000

void kernel(int *wide, const unsigned char *narrow, int n) {
  for (int i = 0; i < n; i++) wide[i] = narrow[i] * 257 + 1;
}

static int x[GUARDED(2 * N)];

int main(void) {
  FILL(x, 0, 1 << 24);
  unsigned char *bytes = (unsigned char *)(x + GUARD);
  kernel(x + GUARD, bytes + 4 * N, N);
  SHOW(x);
  kernel(x + GUARD, bytes + 3 * N, N);
  SHOW(x);
  kernel(x + GUARD, bytes + 100, N);
  SHOW(x);
  return 0;
}
