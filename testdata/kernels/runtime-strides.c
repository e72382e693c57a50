/* Strides known only at run time: positive, negative and zero, on either side. */
#include "harness.h"

#define N 10000

void kernel(int *to, int to_stride, const int *from, int from_stride, int n) {
  for (int i = 0; i < n; i++) to[i * to_stride] = from[i * from_stride] + i;
}

static int to[GUARDED(N)], from[GUARDED(N)];
static const int strides[][2] = {{1, 1}, {3, -2}, {-1, 5}, {2, 0}, {0, 7}, {0, 0}, {-49, 49}};

int main(void) {
  FILL(to, 0, 100000);
  FILL(from, 0, 100000);
  for (int k = 0; k < COUNT(strides); k++) {
    int s = strides[k][0], t = strides[k][1];
    int n = s == -49 ? 200 : 1400;
    kernel(to + GUARD + (s < 0 ? N - 1 : 0), s, from + GUARD + (t < 0 ? N - 1 : 0), t, n);
    SHOW(to);
  }
  return 0;
}
