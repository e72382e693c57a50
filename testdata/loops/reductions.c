/* Loops that fold their elements into one value. */
#include "loops.h"

CASE int sum_and_store(int *restrict a, const int *restrict b, int n) {
  int sum = 11;
  for (int i = 0; i < n; i++) { // vector
    sum += a[i] * b[i];
    a[i] -= b[i];
  }
  return sum;
}

CASE unsigned product(const int *a, int n) {
  unsigned result = 3;
  for (int i = 0; i < n; i++) // vector
    result *= (unsigned)a[i] | 1;
  return result;
}

CASE int range(const int *a, int n) {
  int least = a[0], most = a[0];
  for (int i = 1; i < n; i++) { // vector
    if (a[i] < least) least = a[i];
    most = a[i] > most ? a[i] : most;
  }
  return most * 10000 + least;
}

CASE float float_maximum(const float *x, int n) {
  float most = x[0];
  for (int i = 1; i < n; i++) // vector
    if (x[i] > most) most = x[i];
  return most;
}

CASE int conditional(const int *a, const float *x, int n) {
  int sum = 0, count = 0;
  for (int i = 0; i < n; i++) { // vector
    if (x[i] > 10) {
      sum -= a[i];
      count++;
    }
  }
  return sum * 1000 + count;
}

CASE int narrow(const int *a, int n) {
  unsigned char low = 9;
  unsigned short mixed = 0;
  for (int i = 0; i < n; i++) { // vector
    low += a[i];
    mixed ^= a[i] * 37;
  }
  return mixed * 256 + low;
}

/* The maximum occurs many times, none of them early, and the first place counts. */
CASE int index_of_maximum(const int *a, int n) {
  int most = -1, place = -1;
  for (int i = 0; i < n; i++) { // vector
    int key = (a[i] & 15) + i / 200;
    if (key > most) {
      most = key;
      place = i;
    }
  }
  return place;
}

/* The order of the additions shows in the result. */
CASE float float_sum(const float *x, const float *y, int n) {
  float sum = 0;
  for (int i = 0; i < n; i++) sum += x[i] * y[i];
  return sum;
}

CASE int saturating_sum(const int *a, int n) {
  int sum = 0;
  for (int i = 0; i < n; i++) { // scalar
    sum += a[i];
    if (sum > 2000) sum = 2000;
    if (sum < -2000) sum = -2000;
  }
  return sum;
}

CASE int sum_steers_itself(const int *a, int n) {
  int sum = 0;
  for (int i = 0; i < n; i++) // scalar
    if (sum & 4)
      sum += a[i];
    else
      sum -= a[i];
  return sum;
}

/* The extreme itself is in no variable. */
CASE int pivot(const float *x, int stride, int first, int n) {
  int best = first;
  for (int i = first + 1; i < n; i++) // vector
    if (__builtin_fabsf(x[i * stride]) > __builtin_fabsf(x[best * stride])) best = i;
  return best;
}

CASE int last_minimum(const int *a, int n) {
  const int *best = a;
  for (const int *p = a; p < a + n; p++) // vector
    if ((*p & 63) <= (*best & 63)) best = p;
  return best - a;
}

/* What is compared is not what was compared when the place was chosen. */
CASE int moving_target(const int *a, const int *b, int n) {
  int best = 0;
  for (int i = 1; i < n; i++) // scalar
    if (a[i] > b[best]) best = i;
  return best;
}

CASE int shrinking_maximum(int *a, int n) {
  int best = 0;
  for (int i = 1; i < n; i++) { // scalar
    a[best] -= 40;
    if (a[i] > a[best]) best = i;
  }
  return best;
}

void kernel(void) {
  CHECK_VALUE(sum_and_store(A, B, 3 * N));
  CHECK_VALUE(sum_and_store(A, B, 0));
  CHECK_VALUE(product(A, N));
  CHECK_VALUE(range(A, N));
  CHECK_VALUE(range(A, 3));
  CHECK_VALUE(float_maximum(X, N));
  CHECK_VALUE(conditional(A, X, N));
  CHECK_VALUE(narrow(A, N));
  CHECK_VALUE(index_of_maximum(A, N));
  CHECK_VALUE(pivot(X, 3, 5, N / 3));
  CHECK_VALUE(pivot(0, 3, 5, 6));
  CHECK_VALUE(last_minimum(A, N));
  CHECK_VALUE(moving_target(A, B, N));
  CHECK_VALUE(shrinking_maximum(A, N));
  CHECK_VALUE(float_sum(X, Y, N));
  CHECK_VALUE(saturating_sum(A, N));
  CHECK_VALUE(sum_steers_itself(A, N));
}

int main(void) {
  kernel();
  return 0;
}
