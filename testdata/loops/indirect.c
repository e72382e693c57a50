/* Gathers and scatters. */
#include "loops.h"

static int shuffled[N], repeated[N];

CASE void gather(float *restrict x, const float *restrict y, const int *restrict place, int n) {
  for (int i = 0; i < n; i++) // vector
    x[i] += y[place[i]];
}

CASE void scatter(float *restrict x, const float *restrict y, const int *restrict place, int n) {
  for (int i = 0; i < n; i++) // vector
    x[place[i]] = y[i] * 2;
}

CASE void two_levels(int *restrict a, const int *b, const int *first, const int *second, int n) {
  for (int i = 0; i < n; i++) // vector
    a[i] = b[second[first[i]]];
}

CASE void look_up_in_place(int *restrict a, const int *restrict middle, int n) {
  for (int i = 0; i < n; i++) // vector
    a[i] = middle[a[i] / 8];
}

CASE void guarded_gather(int *restrict a, const int *restrict b, const int *restrict c, int n) {
  for (int i = 0; i < n; i++) // vector
    if (c[i] >= 0 && c[i] < n) a[i] = b[c[i]];
}

CASE int sparse_dot(const int *a, const int *b, const int *place, int n) {
  int sum = 0;
  for (int i = 0; i < n; i++) // vector
    sum += a[i] * b[place[i]];
  return sum;
}

CASE void histogram(int *restrict counts, const int *restrict place, int n) {
  for (int i = 0; i < n; i++) // scalar
    counts[place[i]]++;
}

CASE void gather_from_self(int *restrict a, const int *restrict place, int n) {
  for (int i = 0; i < n; i++) // scalar
    a[i] = a[place[i]] + 1;
}

CASE int chase(const int *next, int n) {
  int at = 0;
  for (int i = 0; i < n; i++) // scalar
    at = next[at];
  return at;
}

void kernel(void) {
  FILL(repeated, 0, 40);
  for (int i = 0; i < N; i++) shuffled[i] = (i * 97 + 5) % N;
  CHECK(gather(X, Y, repeated, N));
  CHECK(scatter(X, Y, shuffled, N));
  CHECK(two_levels(A, B, repeated, shuffled, N));
  CHECK(look_up_in_place(A, B + N, N));
  CHECK(guarded_gather(A, B, C, N));
  CHECK_VALUE(sparse_dot(A, B, shuffled, N));
  CHECK(histogram(A, repeated, N));
  CHECK(gather_from_self(A, shuffled, N));
  CHECK_VALUE(chase(shuffled, N - 2));
}

int main(void) {
  kernel();
  return 0;
}
