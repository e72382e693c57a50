/* Branches inside a loop. */
#include "loops.h"

CASE void nested(int *restrict a, int *restrict b, const int *restrict c, int n) {
  for (int i = 0; i < n; i++) { // vector
    if (c[i] > 0) {
      if (a[i] > b[i])
        a[i] -= b[i];
      else
        b[i] -= a[i];
    } else if (c[i] < -500) {
      a[i] = b[i] = i;
    }
  }
}

CASE void short_circuit(float *restrict x, const float *restrict y, const int *restrict c, int n) {
  for (int i = 0; i < n; i++) // vector
    if ((c[i] > 0 && y[i] < 30) || x[i] < -80) x[i] *= y[i];
}

CASE void forward_gotos(int *restrict a, int *restrict b, const int *restrict c, int n) {
  for (int i = 0; i < n; i++) { // vector
    if (c[i] < -300) goto low;
    a[i] += c[i];
    if (a[i] > 400) goto done;
  low:
    b[i] = a[i] * 2;
  done:
    a[i] ^= b[i];
  }
}

CASE void skip(int *restrict a, const int *restrict b, int n) {
  for (int i = 0; i < n; i++) { // vector
    if (b[i] & 1) continue;
    a[i] += b[i];
  }
}

CASE void choose(int *restrict a, const int *restrict b, const int *restrict c, int n) {
  for (int i = 0; i < n; i++) { // vector
    switch (c[i] & 7) {
      case 0:
        a[i] += b[i];
        break;
      case 1:
      case 2:
        a[i] *= 3;
        /* fall through */
      case 5:
        a[i] -= b[i];
        break;
      default:
        a[i] = i;
    }
  }
}

CASE void invariant_condition(float *restrict x, const float *restrict y, int add, int n) {
  for (int i = 0; i < n; i++) { // vector
    if (add)
      x[i] += y[i];
    else
      x[i] /= 3;
  }
}

/* Nothing may be stored past the exit. */
CASE int early_exit(int *restrict a, const int *restrict b, int n) {
  int i;
  for (i = 0; i < n; i++) {
    if (i > 100 && b[i] > 900) break;
    a[i] = b[i];
  }
  return i;
}

CASE void condition_on_last_store(int *a, int n) {
  for (int i = 1; i < n; i++) // scalar
    if (a[i - 1] > a[i]) a[i] = -a[i] / 2;
}

void kernel(void) {
  CHECK(nested(A, B, C, N));
  CHECK(short_circuit(X, Y, C, N));
  CHECK(forward_gotos(A, B, C, N));
  CHECK(skip(A, B, N));
  CHECK(choose(A, B, C, N));
  CHECK(invariant_condition(X, Y, 0, N));
  CHECK(invariant_condition(X, Y, 1, N));
  CHECK_VALUE(early_exit(A, B, N));
  CHECK(condition_on_last_store(A, N));
}

int main(void) {
  kernel();
  return 0;
}
