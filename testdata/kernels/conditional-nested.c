/* Nested conditions in place, one of which hides a zero divisor. */
#include "harness.h"

#define N 9000

void kernel(int *restrict x, const int *restrict divisor, int n) {
  for (int i = 0; i < n; i++) {
    if (divisor[i] != 0) {
      if (x[i] < 0 && divisor[i] > 1) x[i] = -x[i] % divisor[i];
      else x[i] /= divisor[i];
    } else if (x[i] & 1) {
      x[i] = i;
    }
  }
}

static int x[GUARDED(N)], divisor[GUARDED(N)];

int main(void) {
  FILL(x, -50000, 100000);
  FILL(divisor, -3, 9);
  kernel(x + GUARD, divisor + GUARD, N);
  SHOW(x);
  return 0;
}
