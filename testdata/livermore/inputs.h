/* The usual harness, with inputs small enough that recurrences neither overflow nor die away. */
#include "../kernels/harness.h"

/* Values between `low` and `high` that use the whole mantissa. */
#define FILL_BETWEEN(array, low, high)      \
  for (int i_ = 0; i_ < COUNT(array); i_++) \
  (array)[i_] = (low) + ((high) - (low)) * (next_random() / 16777259.0)
