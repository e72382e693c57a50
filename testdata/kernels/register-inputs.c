/* Pointers and a counter that the loop advances are still needed after it. */
#include "harness.h"

#define N 10001

int kernel(int *restrict to, const int *restrict from, int n) {
  int *start = to;
  int tag = 5;
  while (n > 0) {
    *to++ = *from++ + tag;
    tag += 2;
    n--;
  }
  return (int)(to - start) + tag + from[-1];
}

static int to[GUARDED(N)], from[GUARDED(N)];

int main(void) {
  FILL(to, 0, 1000);
  FILL(from, 0, 1000);
  printf("%d\n", kernel(to + GUARD, from + GUARD, N));
  SHOW(to);
  return 0;
}
