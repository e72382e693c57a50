/* Mixes two 16-bit signals with a fixed-point gain, clipping at both ends. */
#include "harness.h"

#define N 12001

void kernel(short *out, const short *left, const unsigned short *right, int gain, int n) {
  for (int i = 0; i < n; i++) {
    int mixed = (left[i] * gain + (right[i] - 32768) * 200) >> 8;
    if (mixed > 32767) mixed = 32767;
    if (mixed < -32768) mixed = -32768;
    out[i] = mixed;
  }
}

static short out[GUARDED(N)], left[GUARDED(N)];
static unsigned short right[GUARDED(N)];

int main(void) {
  FILL(out, 0, 100);
  FILL(left, -32768, 65536);
  FILL(right, 0, 65536);
  kernel(out + GUARD, left + GUARD, right + GUARD, 300, N);
  SHOW(out);
  return 0;
}
