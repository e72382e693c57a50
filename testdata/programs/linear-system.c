/* Gaussian elimination with pivoting: short in-place loops over rows that might be the same. */
#include <math.h>
#include <stdio.h>

#define N 40

static double a[N][N + 1], x[N];

static void eliminate(int column) {
  int pivot = column;
  for (int r = column + 1; r < N; r++)
    if (fabs(a[r][column]) > fabs(a[pivot][column])) pivot = r;
  for (int c = 0; c <= N; c++) {
    double held = a[column][c];
    a[column][c] = a[pivot][c];
    a[pivot][c] = held;
  }
  for (int r = column + 1; r < N; r++) {
    double factor = a[r][column] / a[column][column];
    for (int c = column; c <= N; c++) a[r][c] -= factor * a[column][c];
  }
}

int main(void) {
  unsigned state = 99;
  for (int r = 0; r < N; r++)
    for (int c = 0; c <= N; c++) {
      state = state * 69069u + 5;
      a[r][c] = (state >> 16) / 6553.6 - 5;
    }
  for (int column = 0; column < N; column++) eliminate(column);
  double squares = 0;
  for (int r = N - 1; r >= 0; r--) {
    double rest = a[r][N];
    for (int c = r + 1; c < N; c++) rest -= a[r][c] * x[c];
    x[r] = rest / a[r][r];
    squares += x[r] * x[r];
  }
  printf("%.17g %.17g\nlength %.17g\n", x[0], x[N - 1], sqrt(squares));
  return 0;
}
