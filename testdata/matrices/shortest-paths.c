/* The distances between all pairs of nodes, by Floyd and Warshall. */
#include "../kernels/harness.h"

#define N 48

void kernel(int n, int d[n][n]) {
  for (int k = 0; k < n; k++)
    for (int i = 0; i < n; i++) {
      int to_k = d[i][k];
      for (int j = 0; j < n; j++)
        if (to_k + d[k][j] < d[i][j]) d[i][j] = to_k + d[k][j];
    }
}

static int d[GUARDED(N * N)];

int main(void) {
  FILL(d, 1, 1000);
  kernel(N, (void *)(d + GUARD));
  SHOW(d);
  return 0;
}
