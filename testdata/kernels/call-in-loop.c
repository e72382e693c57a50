/* A loop that prints must not be replayed; the loop before it can be. */
#include "harness.h"

#define N 9000

void kernel(int *restrict out, const int *restrict in, int n) {
  for (int i = 0; i < n; i++) out[i] = in[i] * 5;
  for (int i = 0; i < n; i++) {
    out[i] += i;
    if (out[i] % 1500 == 0) printf("%d at %d\n", out[i], i);
  }
}

static int out[GUARDED(N)], in[GUARDED(N)];

int main(void) {
  FILL(out, 0, 1000);
  FILL(in, 0, 100000);
  kernel(out + GUARD, in + GUARD, N);
  SHOW(out);
  return 0;
}
