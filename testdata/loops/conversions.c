/* Changes of type, and abs, min, max, sqrt and rounding. */
#include <math.h>
#include <stdlib.h>
#include "loops.h"

static double doubles[GUARDED(N)];
static signed char bytes[GUARDED(N)];
static unsigned short halves[GUARDED(N)];

CASE void int_and_float(int *restrict a, float *restrict x, int n) {
  for (int i = 0; i < n; i++) { // vector
    int truncated = (int)x[i];
    x[i] = (float)(a[i] * 100003);
    a[i] = truncated;
  }
}

CASE void to_double(double *restrict d, const float *restrict x, const int *restrict a, int n) {
  for (int i = 0; i < n; i++) // vector
    d[i] = x[i] / 7.0 + (unsigned)a[i];
}

CASE void from_double(float *restrict x, int *restrict a, const double *restrict d, int n) {
  for (int i = 0; i < n; i++) { // vector
    x[i] = (float)(d[i] / 3);
    a[i] = (int)((unsigned)(fabs(d[i]) * 0.9) >> 1);
  }
}

CASE void to_bytes(signed char *restrict to, const int *restrict a, int n) {
  for (int i = 0; i < n; i++) // vector
    to[i] = (signed char)a[i] / 3 + ((unsigned char)a[i] >> 2);
}

CASE void widen(unsigned short *restrict to, const signed char *restrict from, int n) {
  for (int i = 0; i < n; i++) // vector
    to[i] = from[i] * 300;
}

CASE void absolute(int *restrict a, float *restrict x, int n) {
  for (int i = 0; i < n; i++) { // vector
    a[i] = abs(a[i] - 100);
    x[i] = fabsf(x[i]) - 1;
  }
}

CASE void order_pairs(float *restrict x, float *restrict y, int *restrict a, int n) {
  for (int i = 0; i < n; i++) { // vector
    float low = x[i] < y[i] ? x[i] : y[i], high = x[i] > y[i] ? x[i] : y[i];
    x[i] = low;
    y[i] = high;
    a[i] = (unsigned)a[i] < 500u ? a[i] : 500;
  }
}

CASE void roots(float *restrict x, float *restrict y, int n) {
  for (int i = 0; i < n; i++) { // vector
    if (x[i] > 0) x[i] = sqrtf(x[i]);
    y[i] = (float)sqrt(y[i] * y[i] + 0.1);
  }
}

/* The sum is truncated at every step, so it is no sum of truncated terms. */
CASE int truncated_sum(const float *x, int n) {
  int sum = 0;
  for (int i = 0; i < n; i++) // scalar
    sum += x[i];
  return sum;
}

/* Ties, their neighbours, and the numbers from which a float or a double has no fraction. */
static const double EDGES[] = {0, 1e-310, 0.3, 0.49999999999999994, 0.49999997f, 0.5, 0.7, 1, 1.5, 2.5,
                               0x1p23 - 1.5, 0x1p23 - 0.5, 0x1p23, 0x1p23 + 1, 0x1p52 - 1.5,
                               0x1p52 - 0.5, 0x1p52, 0x1p52 + 1, 1e30, INFINITY};
#define EDGE_COUNT (sizeof EDGES / sizeof *EDGES)

CASE void round_doubles(double (*restrict out)[5], const double *restrict x, double sign, int n) {
  for (int i = 0; i < n; i++) { // vector
    double v = sign * x[i];
    out[i][0] = floor(v), out[i][1] = ceil(v), out[i][2] = trunc(v);
    out[i][3] = round(v), out[i][4] = rint(v);
  }
}

CASE void round_floats(float (*restrict out)[5], const double *restrict x, double sign, int n) {
  for (int i = 0; i < n; i++) { // vector
    float v = sign * x[i];
    out[i][0] = floorf(v), out[i][1] = ceilf(v), out[i][2] = truncf(v);
    out[i][3] = roundf(v), out[i][4] = rintf(v);
  }
}

void kernel(void) {
  CHECK(int_and_float(A, X, N));
  CHECK_IN(doubles, to_double(doubles + GUARD, X, A, N));
  CHECK(from_double(X, A, doubles + GUARD, N));
  CHECK_IN(bytes, to_bytes(bytes + GUARD, A, N));
  CHECK_IN(halves, widen(halves + GUARD, bytes + GUARD, N));
  CHECK(absolute(A, X, N));
  CHECK(order_pairs(X, Y, A, N));
  CHECK(roots(X, Y, N));
  CHECK_VALUE(truncated_sum(X, N));
  for (int sign = -1; sign <= 1; sign += 2) {
    CHECK_IN(doubles, round_doubles((void *)doubles, EDGES, sign, EDGE_COUNT));
    CHECK(round_floats((void *)X, EDGES, sign, EDGE_COUNT));
  }
}

int main(void) {
  kernel();
  return 0;
}
