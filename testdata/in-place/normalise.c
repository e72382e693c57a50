/* Scales 12,000 vectors of three floats, held as three arrays, to unit length. */
#include <math.h>
#include "../kernels/harness.h"

#define N 12000

void kernel(float *restrict x, float *restrict y, float *restrict z, int n) {
  for (int i = 0; i < n; i++) {
    float scale = 1 / sqrtf(x[i] * x[i] + y[i] * y[i] + z[i] * z[i]);
    x[i] *= scale;
    y[i] *= scale;
    z[i] *= scale;
  }
}

static float x[GUARDED(N)], y[GUARDED(N)], z[GUARDED(N)];

int main(void) {
  FILL_REAL(x);
  FILL_REAL(y);
  FILL_REAL(z);
  kernel(x + GUARD, y + GUARD, z + GUARD, N);
  SHOW_REAL(x);
  SHOW_REAL(y);
  SHOW_REAL(z);
  return 0;
}
