/* A byte copy between arrays that cannot overlap. */
#include "harness.h"

#define N 50001

void kernel(unsigned char *restrict to, const unsigned char *restrict from, int n) {
  for (int i = 0; i < n; i++) to[i] = from[i];
}

static unsigned char to[GUARDED(N)], from[GUARDED(N)];

int main(void) {
  FILL(to, 0, 256);
  FILL(from, 0, 256);
  kernel(to + GUARD, from + GUARD, N);
  SHOW(to);
  SHOW(from);
  return 0;
}
