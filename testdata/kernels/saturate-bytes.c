/* Unsigned bytes that saturate, beside signed bytes that wrap. */
#include "harness.h"

#define N 20011

void kernel(unsigned char *restrict sum, signed char *restrict wrapped,
            const unsigned char *restrict in, int n) {
  for (int i = 0; i < n; i++) {
    int total = sum[i] + in[i];
    sum[i] = total > 255 ? 255 : total;
    wrapped[i] = (signed char)(wrapped[i] * 3 + in[i]) >> 1;
  }
}

static unsigned char sum[GUARDED(N)], in[GUARDED(N)];
static signed char wrapped[GUARDED(N)];

int main(void) {
  FILL(sum, 0, 256);
  FILL(in, 0, 256);
  FILL(wrapped, -128, 256);
  kernel(sum + GUARD, wrapped + GUARD, in + GUARD, N);
  SHOW(sum);
  SHOW(wrapped);
  return 0;
}
