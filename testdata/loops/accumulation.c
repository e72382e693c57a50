/* Nests that add into memory again and again, through pointers that may overlap. */
#include "loops.h"

CASE void product(int n, int c[n][n], int a[n][n], int b[n][n]) {
  for (int i = 0; i < n; i++)
    for (int k = 0; k < n; k++)
      for (int j = 0; j < n; j++) c[i][j] += a[i][k] * b[k][j] >> 12; // vector
}

CASE void cleared_sums(float *y, const float *a, const float *x, int rows, int columns) {
  for (int r = 0; r < rows; r++) { // vector
    y[r] = 0;
    for (int c = 0; c < columns; c++) y[r] += a[r * columns + c] * x[c];
  }
}

CASE void scaled_sums(int *y, const int *a, int rows, int columns) {
  for (int r = 0; r < rows; r++) { // vector
    y[r] *= 3;
    for (int c = 0; c < columns; c++) y[r] += a[c * rows + r];
  }
}

/* Each sum wraps when it is stored. */
CASE void narrow_sums(short *y, const int *a, int rows, int columns) {
  for (int r = 0; r < rows; r++) { // vector
    y[r] = 1;
    for (int c = 0; c < columns; c++) y[r] = y[r] / 2 + a[c * rows + r] * 99;
  }
}

CASE void two_totals(int *sum, int *squares, const int *a, int n) {
  for (int i = 0; i < n; i++) { // vector
    *sum += a[i] & 255;
    *squares += (a[i] & 255) * (a[i] & 255);
  }
}

/* The row may not be touched at all, and then it need not exist. */
CASE void seldom(int *row, const int *weight, int wanted, int rounds, int n) {
  for (int k = 0; k < rounds; k++)
    if (weight[k] > wanted)
      for (int j = 0; j < n; j++) row[j] += weight[k] ^ j; // vector
}

CASE void backwards(unsigned char *row, const int *weight, int rounds, int n) {
  for (int k = 0; k < rounds; k++)
    for (int j = n - 1; j >= 0; j--) row[j] = row[j] * 3 + weight[k]; // vector
}

/* Only the bounds of j show that the loop leaves m[i][k] alone. */
CASE void eliminate(int n, unsigned m[n][n]) {
  for (int k = 0; k < n; k++)
    for (int i = k + 1; i < n; i++) {
      m[i][k] ^= m[k][k];
      for (int j = k + 1; j < n; j++) m[i][j] -= m[i][k] * m[k][j]; // vector
    }
}

int main(void) {
  CHECK(eliminate(17, (void *)A));
  CHECK(product(17, (void *)C, (void *)A, (void *)B));
  CHECK(product(9, (void *)A, (void *)(A + 40), (void *)B));
  CHECK(product(9, (void *)A, (void *)B, (void *)A));
  CHECK(cleared_sums(X, Y, Z, 70, 4));
  CHECK(cleared_sums(X, Y, Z, 70, 0));
  CHECK(cleared_sums(X, Y, Z, 3, 90));
  CHECK(cleared_sums(X + 2, Y, X, 20, 12));
  CHECK(scaled_sums(C, A, 70, 11));
  CHECK(scaled_sums(A + 100, A, 70, 11));
  CHECK(narrow_sums((short *)C, A, 70, 11));
  CHECK(two_totals(B, C, A, N));
  CHECK(two_totals(B, B, A, N));
  CHECK(two_totals(A + 100, C, A, N));
  CHECK(seldom(C, A, 0, 30, 70));
  CHECK(seldom(0, A, 1000, 30, 70));
  CHECK(backwards((unsigned char *)C + 1, A, 30, 131));
  CHECK(backwards((unsigned char *)A + 1, A, 30, 131));
  CHECK(backwards(0, A, 30, 0));
  return 0;
}
