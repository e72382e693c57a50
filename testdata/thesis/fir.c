/* A 35-tap low-pass FIR filter over 4,000 16-bit samples, with Q15 coefficients, rounding and
   saturation. Direct form: each output is one sum over the taps, and the input starts with the
   34 samples of history. */
#include <stdlib.h>
#include "../kernels/harness.h"

#define SAMPLES 4000
#define TAPS 35
#define MIDDLE (TAPS / 2)

void kernel(short *restrict y, const short *restrict x, const short *restrict h, int n, int taps) {
  for (int i = 0; i < n; i++) {
    int sum = 0x4000;
    for (int k = 0; k < taps; k++) sum += h[k] * x[i + taps - 1 - k];
    sum >>= 15;
    if (sum > 32767) sum = 32767;
    if (sum < -32768) sum = -32768;
    y[i] = sum;
  }
}

static short input[TAPS - 1 + SAMPLES], output[GUARDED(SAMPLES)], coefficients[TAPS];

static int slow_wave(int t) { return 20 * abs(t % 1000 - 500) - 5000; }

int main(void) {
  /* A triangular window whose weights add up to one. */
  for (int k = 0; k < TAPS; k++)
    coefficients[k] = 32768 * (MIDDLE + 1 - abs(k - MIDDLE)) / ((MIDDLE + 1) * (MIDDLE + 1));
  FILL(output, 0, 1000);
  FILL(input, -100, 201);
  for (int t = 0; t < COUNT(input); t++) input[t] += slow_wave(t) + (t % 2 ? 9000 : -9000);
  kernel(output + GUARD, input, coefficients, SAMPLES, TAPS);
  SHOW(output);

  int worst = 0;
  for (int t = 0; t < SAMPLES; t++) {
    int error = abs(output[GUARD + t] - slow_wave(t + MIDDLE));
    if (error > worst) worst = error;
  }
  printf("a whistle of 9000 is removed: the output is within %d of the slow wave\n", worst);
  return worst > 300;
}
