/* Loops in which an iteration needs an earlier result, and some that only seem to. */
#include "loops.h"

CASE void first_order(float *x, int n) {
  for (int i = 1; i < n; i++) // scalar
    x[i] += 0.9f * x[i - 1];
}

CASE void second_order(float *x, int n) {
  float older = 0, old = 0;
  for (int i = 0; i < n; i++) { // scalar
    x[i] += 1.2f * old - 0.5f * older;
    older = old;
    old = x[i];
  }
}

CASE void scramble(int *a, int n) {
  unsigned state = 1;
  for (int i = 0; i < n; i++) { // scalar
    state = state * state + (state >> 7) + 12345;
    a[i] = (int)(state >> 1);
  }
}

CASE void prefix_sum(int *restrict a, const int *restrict b, int n) {
  int sum = 0;
  for (int i = 0; i < n; i++) {
    sum += b[i];
    a[i] = sum;
  }
}

CASE void echo(float *x, int n) {
  for (int i = 130; i < n; i++) // vector
    x[i] += 0.6f * x[i - 130];
}

CASE void from_other_array(float *restrict x, const float *restrict y, int n) {
  for (int i = 1; i < n; i++) // vector
    x[i] += 0.9f * y[i - 1];
}

/* A recurrence only when the caller passes one array twice. */
CASE void through_alias(float *x, const float *y, int n) {
  for (int i = 1; i < n; i++) // vector
    x[i] += 0.9f * y[i - 1];
}

CASE void passed_forward(int *restrict a, int *restrict b, int n) {
  for (int i = 1; i < n; i++) { // vector
    a[i] = b[i] * 3;
    b[i] = a[i - 1] + i;
  }
}

void kernel(void) {
  CHECK(first_order(X, N));
  CHECK(second_order(X, N));
  CHECK(scramble(A, N));
  CHECK(prefix_sum(A, B, N));
  CHECK(echo(X, N));
  CHECK(from_other_array(X, Y, N));
  CHECK(through_alias(X, Y, N));
  CHECK(through_alias(X, X, N));
  CHECK(passed_forward(A, B, N));
}

int main(void) {
  kernel();
  return 0;
}
