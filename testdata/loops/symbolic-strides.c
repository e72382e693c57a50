/* Strides and offsets known only at run time, where they may be negative or zero. */
#include "loops.h"

CASE void strided_load(int *restrict a, const int *restrict b, int stride, int n) {
  for (int i = 0; i < n; i++) // vector
    a[i] = b[i * stride] + i;
}

CASE void strided_store(int *restrict a, const int *restrict b, int stride, int n) {
  for (int i = 0; i < n; i++) // vector
    a[i * stride] = b[i];
}

CASE void strided_update(int *restrict a, const int *restrict b, int stride, int n) {
  for (int i = 0; i < n; i++) // vector
    a[i * stride] += b[i];
}

CASE void counter_step(int *a, int start, int step, int n) {
  for (int i = start; i < n; i += step) // vector
    a[i] = a[i] * 2 - i;
}

CASE void two_strides(int *to, int to_stride, const int *from, int from_stride, int n) {
  for (int i = 0; i < n; i++) { // vector
    *to += *from;
    to += to_stride;
    from += from_stride;
  }
}

CASE void one_stride_ahead(int *a, int stride, int n) {
  for (int i = 0; i < n; i++) // vector
    a[i * stride] = a[(i + 1) * stride] + 1;
}

CASE void one_stride_behind(int *a, int stride, int n) {
  for (int i = 1; i < n; i++) // scalar
    a[i * stride] += a[(i - 1) * stride] / 2;
}

void kernel(void) {
  CHECK(strided_load(A, B, 3, N));
  CHECK(strided_load(A, B + 2 * N, -2, N));
  CHECK(strided_load(A, B, 0, N));
  CHECK(strided_store(A, B, 2, N));
  CHECK(strided_store(A, B, 0, N));
  CHECK(strided_update(A + 3 * N - 1, B, -3, N));
  CHECK(strided_update(A, B, 0, N));
  CHECK(counter_step(A, 2, 5, 3 * N));
  CHECK(two_strides(A, 3, B + N, -1, N));
  CHECK(two_strides(A, 2, A, 1, N));
  CHECK(one_stride_ahead(A, 2, N));
  CHECK(one_stride_ahead(A, 0, N));
  CHECK(one_stride_behind(A, 3, N));
}

int main(void) {
  kernel();
  return 0;
}
