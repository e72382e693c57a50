/* Trip counts around the edges of a 64-element strip, and below zero. */
#include "harness.h"

#define N 200

void kernel(int *restrict out, int *restrict sum, const int *restrict in, int n) {
  for (int i = 0; i < n; i++) out[i] = in[i] - n;
  for (int i = 0; i < n; i++) sum[i] += in[i];
}

static int out[GUARDED(N)], sum[GUARDED(N)], in[GUARDED(N)];
static const int counts[] = {-5, 0, 1, 2, 63, 64, 65, 127, 128, 129, N};

int main(void) {
  FILL(out, 0, 1000);
  FILL(sum, 0, 1000);
  FILL(in, 1, 1000);
  for (int k = 0; k < COUNT(counts); k++) {
    kernel(out + GUARD, sum + GUARD, in + GUARD, counts[k]);
    printf("n = %d\n", counts[k]);
    SHOW(out);
    SHOW(sum);
  }
  return 0;
}
