/* Two matrices for the classes that need nests. A spare row lies on either side of each. */
#include "loops.h"

typedef float Row[COLUMNS];

static struct {
  Row p[ROWS + 2], q[ROWS + 2];
} matrices;

/* Values lie in -1..1. */
#define P (matrices.p + 1)
#define Q (matrices.q + 1)

CASE void refill_matrices(void) {
  for (int r = 0; r < ROWS + 2; r++)
    for (int c = 0; c < COLUMNS; c++) {
      matrices.p[r][c] = next_random() / 8388617.0f - 1;
      matrices.q[r][c] = next_random() / 8388617.0f - 1;
    }
}

#define CHECK_NEST(call)                                                             \
  (refill(), refill_matrices(), call, printf("%08x ", checksum(&data, sizeof data)), \
   report(#call, &matrices, sizeof matrices))
