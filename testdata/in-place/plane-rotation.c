/* Applies a Givens rotation to two vectors of 10,000 doubles, and overwrites both. */
#include "../kernels/harness.h"

#define N 10000

void kernel(double *x, double *y, int n, double cosine, double sine) {
  for (int i = 0; i < n; i++) {
    double turned = cosine * x[i] + sine * y[i];
    y[i] = cosine * y[i] - sine * x[i];
    x[i] = turned;
  }
}

static double x[GUARDED(N)], y[GUARDED(N)];

int main(void) {
  FILL_REAL(x);
  FILL_REAL(y);
  kernel(x + GUARD, y + GUARD, N, 0.8, 0.6);
  SHOW_REAL(x);
  SHOW_REAL(y);
  return 0;
}
