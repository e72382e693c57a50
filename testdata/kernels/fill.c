/* Stores and no loads: a constant, then the index. */
#include "harness.h"

#define N 10003

void kernel(int *constant, int *ramp, int value, int n) {
  for (int i = 0; i < n; i++) constant[i] = value;
  for (int i = 0; i < n; i++) ramp[i] = 3 * i - value;
}

static int constant[GUARDED(N)], ramp[GUARDED(N)];

int main(void) {
  FILL(constant, 0, 1000);
  FILL(ramp, 0, 1000);
  kernel(constant + GUARD, ramp + GUARD, -77, N);
  SHOW(constant);
  SHOW(ramp);
  return 0;
}
