/* Three streams in global arrays, with a trip count known at compile time. */
#include "harness.h"

#define N 4000

double a[GUARDED(N)], b[GUARDED(N)], c[GUARDED(N)];

void kernel(double scale) {
  for (int i = GUARD; i < GUARD + N; i++) a[i] = b[i] + scale * c[i];
}

int main(void) {
  FILL_REAL(a);
  FILL_REAL(b);
  FILL_REAL(c);
  kernel(3.1);
  SHOW_REAL(a);
  return 0;
}
