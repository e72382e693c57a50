/* Nests whose inner loop is a recurrence or has a long stride. */
#include "matrices.h"

CASE void down_columns(Row *restrict p, Row *restrict q, int rows, int columns) {
  for (int c = 0; c < columns; c++) // vector
    for (int r = 1; r < rows; r++) p[r][c] = p[r - 1][c] * 0.5f + q[r][c];
}

CASE void along_rows(Row *restrict p, Row *restrict q) {
  for (int r = 0; r < ROWS; r++) // vector
    for (int c = 1; c < COLUMNS; c++) p[r][c] = p[r][c - 1] * q[r][c] + 1;
}

CASE void already_in_order(Row *p, int rows, int columns) {
  for (int r = 1; r < rows; r++)
    for (int c = 1; c < columns; c++) // vector
      p[r][c] += p[r - 1][c - 1] * 0.5f;
}

CASE void column_major(Row *restrict p, Row *restrict q, int rows, int columns) {
  for (int c = 0; c < columns; c++)
    for (int r = 0; r < rows; r++) p[r][c] += q[r][c];
}

CASE void triangle(Row *restrict p, Row *restrict q, int rows) {
  for (int c = 0; c < rows; c++)
    for (int r = c + 1; r < rows; r++) p[r][c] -= p[r - 1][c] * q[r][c];
}

/* Exchanging the loops would read p[r + 1][c - 1] before it is written. */
CASE void opposite_directions(Row *p, int rows, int columns) {
  for (int c = 1; c < columns; c++)    // scalar
    for (int r = 1; r < rows - 1; r++) // scalar
      p[r][c] += (p[r - 1][c] + p[r + 1][c - 1]) * 0.4f;
}

CASE void wavefront(Row *p, int rows, int columns) {
  for (int r = 1; r < rows; r++)      // scalar
    for (int c = 1; c < columns; c++) // scalar
      p[r][c] = (p[r][c - 1] + p[r - 1][c]) * 0.49f;
}

void kernel(void) {
  CHECK_NEST(down_columns(P, Q, ROWS, COLUMNS));
  CHECK_NEST(along_rows(P, Q));
  CHECK_NEST(already_in_order(P, ROWS, COLUMNS));
  CHECK_NEST(column_major(P, Q, ROWS, COLUMNS));
  CHECK_NEST(triangle(P, Q, ROWS));
  CHECK_NEST(opposite_directions(P, ROWS, COLUMNS));
  CHECK_NEST(wavefront(P, ROWS, COLUMNS));
}

int main(void) {
  kernel();
  return 0;
}
