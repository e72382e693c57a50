/* Autocorrelation of 1,024 16-bit samples at 32 lags, in fixed point. Each lag is one sum over
   the samples, with every product scaled down first so that 32 bits hold the total. */
#include "../kernels/harness.h"

#define SAMPLES 1024
#define LAGS 32
#define SCALE 10
#define PERIOD 24

void kernel(short *correlation, const short *x, int samples, int lags, int scale) {
  for (int lag = 0; lag < lags; lag++) {
    int sum = 0;
    for (int i = 0; i < samples - lag; i++) sum += (x[i] * x[i + lag]) >> scale;
    correlation[lag] = (short)(sum >> 16);
  }
}

static short signal[GUARDED(SAMPLES)], correlation[GUARDED(LAGS)];

int main(void) {
  FILL(correlation, 0, 1000);
  FILL(signal, -6000, 12000);
  for (int i = 0; i < SAMPLES; i++) signal[GUARD + i] += (i % PERIOD - PERIOD / 2) * 2000;
  kernel(correlation + GUARD, signal + GUARD, SAMPLES, LAGS, SCALE);
  SHOW(correlation);

  int peak = 4;
  for (int lag = 4; lag < LAGS; lag++)
    if (correlation[GUARD + lag] > correlation[GUARD + peak]) peak = lag;
  printf("sawtooth of period %d, peak at lag %d\n", PERIOD, peak);
  return peak != PERIOD;
}
