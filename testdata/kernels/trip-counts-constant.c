/* The same edges with counts known at compile time, and other forms of loop test. */
#include "harness.h"

#define N 200

void kernel(int *x) {
  for (int i = 0; i < 0; i++) x[i] += 1;
  for (int i = 0; i < 1; i++) x[i] += 10;
  for (int i = 0; i < 63; i++) x[i] += 100;
  for (int i = 0; i <= 63; i++) x[i] += 1000;
  for (unsigned i = 0; i != 65; i++) x[i] += 10000;
  for (int i = 1; i < N; i += 3) x[i] += 100000;
  for (unsigned char i = N; i > 0; i--) x[i - 1] += 1000000;
}

static int x[GUARDED(N)];

int main(void) {
  FILL(x, 0, 10);
  kernel(x + GUARD);
  SHOW(x);
  for (int i = 61; i < 67; i++) printf("%d\n", x[GUARD + i]);
  return 0;
}
