/* Livermore kernel 3, an inner product. */
#include "inputs.h"

#define N 1001

double kernel(const double *x, const double *y, int n) {
  double sum = 0;
  for (int i = 0; i < n; i++) sum += x[i] * y[i];
  return sum;
}

static double x[N], y[N];

int main(void) {
  FILL_REAL(x);
  FILL_REAL(y);
  printf("%.17g\n", kernel(x, y, N));
  return 0;
}
