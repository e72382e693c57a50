/* Overwrites its own input, so a plain restart would scale an element twice. */
#include "harness.h"

#define N 20005

void kernel(float *x, float factor, int n) {
  for (int i = 0; i < n; i++) x[i] *= factor;
}

static float x[GUARDED(N)];

int main(void) {
  FILL_REAL(x);
  kernel(x + GUARD, 1.7f, N);
  SHOW_REAL(x);
  return 0;
}
