/* Every element is on a page of its own, so one full vector overflows a small TLB. */
#include "harness.h"

#define N 70
#define STRIDE 1031

void kernel(int *restrict sparse, int *restrict dense, int n) {
  for (int i = 0; i < n; i++) dense[i] = sparse[i * STRIDE] + 1;
  for (int i = 0; i < n; i++) sparse[i * STRIDE] += dense[i];
}

static int sparse[GUARDED((N - 1) * STRIDE + 1)], dense[GUARDED(N)];

int main(void) {
  FILL(dense, 0, 1000);
  for (int i = 0; i < N; i++) sparse[GUARD + i * STRIDE] = next_random();
  kernel(sparse + GUARD, dense + GUARD, N);
  SHOW(sparse);
  SHOW(dense);
  return 0;
}
