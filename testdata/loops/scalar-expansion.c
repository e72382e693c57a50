/* Scalars that need one value for each iteration. */
#include "loops.h"

static int latest;

CASE void temporary_reused(float *restrict x, float *restrict y, int n) {
  float t;
  for (int i = 0; i < n; i++) { // vector
    t = x[i] + y[i];
    x[i] = t * t;
    t = y[i] - 3;
    y[i] = t * x[i];
  }
}

CASE void set_on_both_paths(int *restrict a, const int *restrict b, int n) {
  int t;
  for (int i = 0; i < n; i++) { // vector
    if (b[i] > a[i])
      t = b[i] - a[i];
    else
      t = b[i] * 2;
    a[i] = t + i;
  }
}

CASE int previous_element(int *restrict a, const int *restrict b, int n) {
  int previous = 77;
  for (int i = 0; i < n; i++) { // vector
    int current = b[i] * 3;
    a[i] = current - previous;
    previous = current;
  }
  return previous;
}

CASE void two_back_in_place(float *x, int n) {
  float older = 1, old = 2;
  for (int i = 0; i < n; i++) { // vector
    float current = x[i];
    x[i] = older + 2 * old + current;
    older = old;
    old = current;
  }
}

CASE int global_temporary(int *restrict a, const int *restrict b, int n) {
  for (int i = 0; i < n; i++) { // vector
    latest = a[i] + b[i];
    a[i] = latest * 2;
  }
  return latest;
}

CASE int last_match(const int *b, int floor, int n) {
  int found = -1;
  for (int i = 0; i < n; i++) // vector
    if (b[i] > floor) found = i;
  return found;
}

/* The value is held over any number of iterations. */
CASE void sample_and_hold(int *restrict a, const int *restrict b, int n) {
  int held = 0;
  for (int i = 0; i < n; i++) {
    if (b[i] > 600) held = b[i];
    a[i] = held;
  }
}

CASE void previous_result(int *a, int n) {
  int previous = 77;
  for (int i = 0; i < n; i++) { // scalar
    a[i] -= previous / 2;
    previous = a[i];
  }
}

void kernel(void) {
  CHECK(temporary_reused(X, Y, N));
  CHECK(set_on_both_paths(A, B, N));
  CHECK_VALUE(previous_element(A, B, N));
  CHECK(two_back_in_place(X, N));
  CHECK_VALUE(global_temporary(A, B, N));
  printf("latest %d\n", latest);
  CHECK_VALUE(last_match(B, 950, N));
  CHECK_VALUE(last_match(B, 1000, N));
  CHECK(sample_and_hold(A, B, N));
  CHECK(previous_result(A, N));
}

int main(void) {
  kernel();
  return 0;
}
