/* Amplifies 80,000 16-bit samples by a Q12 gain, with rounding and saturation. */
#include "../kernels/harness.h"

#define N 80000

void kernel(short *samples, int n, int gain) {
  for (int i = 0; i < n; i++) {
    int louder = (samples[i] * gain + 2048) >> 12;
    if (louder > 32767) louder = 32767;
    if (louder < -32768) louder = -32768;
    samples[i] = louder;
  }
}

static short samples[GUARDED(N)];

int main(void) {
  FILL(samples, -25000, 50001);
  kernel(samples + GUARD, N, 6500);
  SHOW(samples);
  return 0;
}
