/* Livermore kernel 2, from incomplete Cholesky conjugate gradients: cyclic reduction. Each level
   eliminates every other unknown, and stores the half that remains after itself in x. */
#include "inputs.h"

#define N 1024

void kernel(double *x, const double *v, int n) {
  int level = 0;
  for (int size = n; size > 1; size /= 2) {
    int next = level + size;
    for (int j = 0; j < size / 2; j++) {
      int odd = level + 2 * j + 1;
      x[next + j] = x[odd] - v[odd] * x[odd - 1] - v[odd + 1] * x[odd + 1];
    }
    level = next;
  }
}

static double x[GUARDED(2 * N)], v[2 * N];

int main(void) {
  FILL_REAL(x);
  FILL_BETWEEN(v, -0.5, 0.5);
  kernel(x + GUARD, v, N);
  SHOW_REAL(x);
  return 0;
}
