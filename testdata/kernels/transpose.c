/* Reads rows and writes columns of sizes known only at run time. */
#include "harness.h"

#define ROWS 90
#define COLUMNS 101

void kernel(float *restrict to, const float *restrict from, int rows, int columns) {
  for (int r = 0; r < rows; r++)
    for (int c = 0; c < columns; c++) to[c * rows + r] = from[r * columns + c];
}

static float to[GUARDED(ROWS * COLUMNS)], from[GUARDED(ROWS * COLUMNS)];

int main(void) {
  FILL_REAL(to);
  FILL_REAL(from);
  kernel(to + GUARD, from + GUARD, ROWS, COLUMNS);
  SHOW_REAL(to);
  return 0;
}
