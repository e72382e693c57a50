/* Loops that are vector code only once statements move, or an early load breaks a cycle. */
#include "loops.h"

CASE void use_before_definition(int *restrict a, int *restrict b, const int *restrict c, int n) {
  for (int i = 1; i < n; i++) { // vector
    a[i] = b[i - 1] ^ i;
    b[i] = c[i] * 7;
  }
}

CASE void old_value_read_late(int *restrict a, int *restrict b, const int *restrict c, int n) {
  for (int i = 0; i < n; i++) { // vector
    a[i] = c[i] - 4;
    b[i] = a[i + 1] * 2;
  }
}

CASE void split_node(float *restrict x, float *restrict y, const float *restrict z, int n) {
  for (int i = 0; i < n; i++) { // vector
    x[i] = y[i] - z[i];
    y[i] = (x[i] + x[i + 1]) * 0.5f;
  }
}

CASE void stores_overtake(int *restrict a, const int *restrict b, const int *restrict c, int n) {
  for (int i = 0; i < n; i++) { // vector
    a[i] = b[i];
    if (c[i] > 0) a[i + 1] = c[i];
  }
}

CASE void chain_of_three(int *restrict a, int *restrict b, int *restrict c, int n) {
  for (int i = 2; i < n; i++) { // vector
    a[i] += b[i - 2];
    b[i] = c[i - 1] * 3;
    c[i] -= i;
  }
}

CASE void true_cycle(int *restrict a, int *restrict b, int n) {
  for (int i = 1; i < n; i++) { // scalar
    a[i] = b[i - 1] / 2 + a[i];
    b[i] = a[i] ^ 21;
  }
}

void kernel(void) {
  CHECK(use_before_definition(A, B, C, N));
  CHECK(old_value_read_late(A, B, C, N));
  CHECK(split_node(X, Y, Z, N));
  CHECK(stores_overtake(A, B, C, N));
  CHECK(chain_of_three(A, B, C, N));
  CHECK(true_cycle(A, B, N));
}

int main(void) {
  kernel();
  return 0;
}
