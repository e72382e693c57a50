/* A negative stride, then a reversal in place whose two ends approach each other. */
#include "harness.h"

#define N 18001

void kernel(short *to, short *from, int n) {
  for (int i = 0; i < n; i++) to[i] = from[n - 1 - i];
  for (int i = 0; i < n / 2; i++) {
    short held = from[i];
    from[i] = from[n - 1 - i];
    from[n - 1 - i] = held;
  }
}

static short to[GUARDED(N)], from[GUARDED(N)];

int main(void) {
  FILL(to, -30000, 60000);
  FILL(from, -30000, 60000);
  kernel(to + GUARD, from + GUARD, N);
  SHOW(to);
  SHOW(from);
  return 0;
}
