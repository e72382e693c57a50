/* Loops that split into a recurrence and parts that are vector code. */
#include "loops.h"

CASE void unrelated_parts(int *restrict a, float *restrict x, const float *restrict y, int n) {
  for (int i = 1; i < n; i++) { // vector
    a[i] += a[i - 1] / 2;
    x[i] = x[i] * y[i] + 2;
  }
}

CASE void feeds_recurrence(float *restrict x, float *restrict y, const float *restrict z, int n) {
  for (int i = 1; i < n; i++) { // vector
    y[i] = y[i] * z[i] - z[i] / 3;
    x[i] = x[i - 1] * 0.5f + y[i];
  }
}

CASE void follows_recurrence(int *restrict a, int *restrict b, const int *restrict c, int n) {
  for (int i = 1; i < n; i++) { // vector
    a[i] = a[i - 1] / 3 + c[i];
    b[i] = a[i] * a[i - 1] + b[i] * c[i];
  }
}

CASE void on_both_sides(int *restrict a, int *restrict b, int *restrict c, int n) {
  for (int i = 1; i < n; i++) { // vector
    c[i] = c[i] * 5 - i;
    a[i] = a[i - 1] / 2 + c[i];
    b[i] = (b[i] ^ a[i]) + c[i];
  }
}

/* The condition reads what one part overwrites, and governs both. */
CASE void shared_condition(int *restrict a, int *restrict b, int n) {
  for (int i = 1; i < n; i++) {
    if (b[i] > 0) {
      b[i] = b[i] * 2 - 900;
      a[i] = a[i - 1] / 2 + 40;
    }
  }
}

CASE void one_cycle(int *restrict a, int *restrict b, int *restrict c, int n) {
  for (int i = 1; i < n; i++) { // scalar
    a[i] += c[i - 1] / 2;
    b[i] += a[i] / 2;
    c[i] += b[i] / 2;
  }
}

void kernel(void) {
  CHECK(unrelated_parts(A, X, Y, N));
  CHECK(feeds_recurrence(X, Y, Z, N));
  CHECK(follows_recurrence(A, B, C, N));
  CHECK(on_both_sides(A, B, C, N));
  CHECK(shared_condition(A, B, N));
  CHECK(one_cycle(A, B, C, N));
}

int main(void) {
  kernel();
  return 0;
}
