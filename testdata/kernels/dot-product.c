/* An integer sum, which may be reordered, and a float sum, which may not. */
#include "harness.h"

#define N 8000

float kernel(int *total, const short *a, const short *b, const float *x, int n) {
  int sum = 0;
  for (int i = 0; i < n; i++) sum += a[i] * b[i];
  *total = sum;
  float squares = 0;
  for (int i = 0; i < n; i++) squares += x[i] * x[i];
  return squares;
}

static short a[GUARDED(N)], b[GUARDED(N)];
static float x[GUARDED(N)];

int main(void) {
  FILL(a, -300, 600);
  FILL(b, -300, 600);
  FILL_REAL(x);
  int total;
  float squares = kernel(&total, a + GUARD, b + GUARD, x + GUARD, N);
  printf("%d %.9g\n", total, squares);
  return 0;
}
