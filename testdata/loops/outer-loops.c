/* Nests whose outer loop is the one to vectorise: the inner is short, or keeps an order. */
#include "matrices.h"

CASE void three_channels(int *restrict a, const int *restrict b, int n) {
  for (int i = 0; i < n; i++) // vector
    for (int k = 0; k < 3; k++) a[3 * i + k] += b[i] * (k + 2);
}

CASE void five_taps(float *restrict x, const float *restrict y, const float *restrict h, int n) {
  for (int i = 0; i < n; i++) { // vector
    float sum = 0;
    for (int k = 0; k < 5; k++) sum += h[k] * y[i + k];
    x[i] = sum;
  }
}

CASE void horner(float *restrict x, const float *restrict coefficient, int terms, int n) {
  for (int i = 0; i < n; i++) { // vector
    float t = x[i] / 100, value = 0;
    for (int k = 0; k < terms; k++) value = value * t + coefficient[k];
    x[i] = value;
  }
}

CASE void column_sums(float *restrict x, Row *restrict p, int rows, int columns) {
  for (int c = 0; c < columns; c++) { // vector
    float sum = 0;
    for (int r = 0; r < rows; r++) sum += p[r][c];
    x[c] = sum;
  }
}

CASE void count_bits(int *a, int n) {
  for (int i = 0; i < n; i++) { // vector
    int count = 0;
    for (int bit = 0; bit < 8; bit++)
      if (a[i] >> bit & 1) count++;
    a[i] = count;
  }
}

/* The inner loop's length differs from element to element. */
CASE void count_digits(int *a, int n) {
  for (int i = 0; i < n; i++) {
    int digits = 0;
    for (int rest = a[i]; rest != 0; rest /= 10) digits++;
    a[i] = digits;
  }
}

CASE void feedback_taps(float *x, int n) {
  for (int i = 3; i < n; i++) { // scalar
    float sum = x[i];
    for (int k = 1; k <= 3; k++) sum += 0.25f * x[i - k];
    x[i] = sum;
  }
}

void kernel(void) {
  CHECK(three_channels(A, B, N));
  CHECK(five_taps(X, Y, Z, N));
  CHECK(horner(X, Y, 11, N));
  CHECK(horner(X, Y, 0, N));
  CHECK_NEST(column_sums(X, P, ROWS, COLUMNS));
  CHECK(count_bits(A, N));
  CHECK(count_digits(A, N));
  CHECK(feedback_taps(X, N));
}

int main(void) {
  kernel();
  return 0;
}
