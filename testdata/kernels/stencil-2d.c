/* A five-point stencil over the inside of a grid. */
#include "harness.h"

#define ROWS 70
#define COLUMNS 150

void kernel(int (*restrict out)[COLUMNS], int (*restrict in)[COLUMNS], int rows) {
  for (int r = 1; r < rows - 1; r++)
    for (int c = 1; c < COLUMNS - 1; c++)
      out[r][c] = 4 * in[r][c] - in[r - 1][c] - in[r + 1][c] - in[r][c - 1] - in[r][c + 1];
}

static int out[GUARDED(ROWS * COLUMNS)], in[GUARDED(ROWS * COLUMNS)];

int main(void) {
  FILL(out, 0, 1000);
  FILL(in, -500, 1000);
  kernel((int (*)[COLUMNS])(out + GUARD), (int (*)[COLUMNS])(in + GUARD), ROWS);
  SHOW(out);
  return 0;
}
