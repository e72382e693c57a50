/* The distance and direction of dependences through memory. */
#include "loops.h"

CASE void read_ahead(int *restrict a, const int *restrict b, int n) {
  for (int i = 0; i < n; i++) // vector
    a[i] = a[i + 1] + b[i];
}

CASE void read_behind(int *restrict a, const int *restrict b, int n) {
  for (int i = 1; i < n; i++) // scalar
    a[i] = a[i - 1] / 2 + b[i];
}

CASE void downwards_read_behind(int *restrict a, const int *restrict b, int n) {
  for (int i = n - 1; i > 0; i--) // vector
    a[i] = a[i - 1] / 2 + b[i];
}

CASE void downwards_read_ahead(int *restrict a, const int *restrict b, int n) {
  for (int i = n - 1; i >= 0; i--) // scalar
    a[i] = a[i + 1] / 2 + b[i];
}

CASE void long_distance(int *a, int n) {
  for (int i = 0; i < n; i++) // vector
    a[i + 150] = a[i] * 3 + 1;
}

/* Right only with vectors of at most 9 elements. */
CASE void short_distance(int *a, int n) {
  for (int i = 0; i < n; i++) a[i + 9] = a[i] + i;
}

CASE void odd_from_even(int *a, int n) {
  for (int i = 0; i < n; i++) // vector
    a[2 * i + 3] = a[2 * i] - 7;
}

CASE void unknown_distance(int *a, int distance, int n) {
  for (int i = 0; i < n; i++) // vector
    a[i + distance] = a[i] + 5;
}

/* The subscripts cross in the middle: the second half reads what the first half wrote. */
CASE void crossing(int *a, int n) {
  for (int i = 0; i < n; i++) a[i] = a[n - 1 - i] + i;
}

/* The element that every iteration reads is overwritten on the way. */
CASE void fixed_element(int *a, int n) {
  for (int i = 0; i < n; i++) a[i] = a[n / 2] + i;
}

void kernel(void) {
  CHECK(read_ahead(A, B, N));
  CHECK(read_behind(A, B, N));
  CHECK(downwards_read_behind(A, B, N));
  CHECK(downwards_read_ahead(A, B, N));
  CHECK(long_distance(A, 2 * N));
  CHECK(short_distance(A, N));
  CHECK(odd_from_even(A, N));
  CHECK(unknown_distance(A, N, N));
  CHECK(unknown_distance(A, 63, N));
  CHECK(unknown_distance(A, 1, N));
  CHECK(unknown_distance(A, 0, N));
  CHECK(unknown_distance(A, -1, N));
  CHECK(crossing(A, N));
  CHECK(fixed_element(A, N));
}

int main(void) {
  kernel();
  return 0;
}
