/* Two pointers into one array, at distances either side of zero and of a vector. */
#include "harness.h"

#define N 3000
#define REACH 3100

void kernel(unsigned *to, const unsigned *from, int n) {
  for (int i = 0; i < n; i++) to[i] = 3 * from[i] + 1;
}

static unsigned x[GUARDED(N + 2 * REACH)];
static const int distances[] = {0, 1, -1, 2, 63, 64, 65, -64, N - 1, N, 1 - N, -N};

int main(void) {
  FILL(x, 0, 100000);
  for (int k = 0; k < COUNT(distances); k++) {
    kernel(x + GUARD + REACH + distances[k], x + GUARD + REACH, N);
    printf("distance %d: ", distances[k]);
    SHOW(x);
  }
  return 0;
}
