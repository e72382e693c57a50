/* Inputs and reports for the kernels. Each array has GUARD elements before and after the part
   that a kernel is given, and they are filled and reported with it, so a stray store shows. */
#include <stdio.h>

#define GUARD 8
#define GUARDED(n) ((n) + 2 * GUARD)
#define COUNT(array) ((int)(sizeof(array) / sizeof((array)[0])))

static unsigned random_state = 12345;

static inline unsigned next_random(void) {
  random_state = random_state * 1664525u + 1013904223u;
  return random_state >> 8;
}

static inline unsigned checksum(const void *data, unsigned bytes) {
  const unsigned char *p = data;
  unsigned hash = 2166136261u;
  for (unsigned i = 0; i < bytes; i++) hash = (hash ^ p[i]) * 16777619u;
  return hash;
}

/* Values from `low` up to, but not including, `low + span`. */
#define FILL(array, low, span) \
  for (int i_ = 0; i_ < COUNT(array); i_++) (array)[i_] = (int)(next_random() % (span)) + (low)

/* Values between -100 and 100 that use the whole mantissa. */
#define FILL_REAL(array) \
  for (int i_ = 0; i_ < COUNT(array); i_++) (array)[i_] = next_random() / 83886.08 - 100

/* The guard before, the first, the middle, the last and the guard after. */
#define SHOW_AS(f, type, name, array)                                                      \
  printf("%s %08x: " f " [" f " " f " " f "] " f "\n", name, checksum(array, sizeof array), \
         (type)array[GUARD - 1], (type)array[GUARD], (type)array[COUNT(array) / 2],        \
         (type)array[COUNT(array) - GUARD - 1], (type)array[COUNT(array) - GUARD])

#define SHOW(array) SHOW_AS("%d", int, #array, array)
#define SHOW_REAL(array) SHOW_AS("%.17g", double, #array, array)
