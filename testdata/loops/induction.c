/* Induction variables: several at once, pointers, and their values after the loop. */
#include "loops.h"

CASE void three_counters(int *restrict a, const int *restrict b, int n) {
  int to = 1, from = 3 * n - 1;
  for (int i = 0; i < n; i++) { // vector
    a[to] = b[from] + i;
    to += 2;
    from -= 3;
  }
}

CASE void walk_pointers(int *to, const int *from, const int *end) {
  while (from != end) // vector
    *to++ = *from++ * 3;
}

CASE int several_increments(int *restrict a, const int *restrict b, int n) {
  int *to = a;
  while (n-- > 0) { // vector
    int first = *b++;
    int second = *b++;
    *to++ = first + second;
    *to++ = first - second;
    *to++ = first * second;
  }
  return (int)(to - a);
}

CASE int last_values(int *restrict a, const int *restrict b, int n) {
  int i, level = 17, last = -1;
  for (i = 0; i < n; i += 3) { // vector
    last = b[i] + level;
    a[i] = last;
    level += 5;
  }
  return last * 10000 + level + i;
}

CASE void same_step_on_both_paths(int *restrict a, const int *restrict b, int n) {
  int j = 0;
  for (int i = 0; i < n; i++) { // vector
    if (b[i] < 0)
      a[j++] = -b[i];
    else
      a[j++] = b[i] + i;
  }
}

CASE void narrow_counter(int *a, int n) {
  unsigned char phase = 200;
  for (int i = 0; i < n; i++) { // vector
    a[i] += phase;
    phase += 3;
  }
}

CASE void growing_step(int *a, int n) {
  int triangle = 0;
  for (int i = 0; i < n; i++) {
    triangle += i;
    a[i] = triangle;
  }
}

/* Every addition rounds, so this is not start + i * step. */
CASE void float_counter(float *x, int n) {
  float t = 0.3f;
  for (int i = 0; i < n; i++) {
    x[i] = t;
    t += 0.1f;
  }
}

CASE int step_from_data(const int *b, int n) {
  int j = 0;
  for (int i = 0; i < n; i++) // scalar
    j += 1 + (b[j] & 1);
  return j;
}

void kernel(void) {
  CHECK(three_counters(A, B, N));
  CHECK(walk_pointers(A, B, B + N));
  CHECK(walk_pointers(A + N, A + N + 2, A + 2 * N));
  CHECK_VALUE(several_increments(A, B, N));
  CHECK_VALUE(last_values(A, B, 3 * N - 1));
  CHECK_VALUE(last_values(A, B, 0));
  CHECK(same_step_on_both_paths(A, B, N));
  CHECK(narrow_counter(A, N));
  CHECK(growing_step(A, N));
  CHECK(float_counter(X, N));
  CHECK_VALUE(step_from_data(B, N));
}

int main(void) {
  kernel();
  return 0;
}
