/* The inner loop goes down a column, a row apart at each step. */
#include "harness.h"

#define ROWS 130
#define COLUMNS 140

void kernel(int (*matrix)[COLUMNS], int rows) {
  for (int c = 0; c < COLUMNS; c += 7)
    for (int r = 0; r < rows; r++) matrix[r][c] = matrix[r][c] * 3 + c;
}

static int matrix[GUARDED(ROWS * COLUMNS)];

int main(void) {
  FILL(matrix, -1000, 2000);
  kernel((int (*)[COLUMNS])(matrix + GUARD), ROWS);
  SHOW(matrix);
  return 0;
}
