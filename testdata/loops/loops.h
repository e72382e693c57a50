/* Data and reports for the classes of loop. CHECK gives a call fresh inputs and prints one
   checksum of all of them, guards included.

   A comment ends the line of a loop's keyword. "vector": the loop's iterations should become
   vector elements; after distribution, for at least one part; where that takes a run-time check,
   whenever the check passes. "scalar": they must not, because each needs the one before. A loop
   without a comment may go either way. */
#include "../kernels/harness.h"

#define N 331
#define ROWS 67
#define COLUMNS 75
#define CASE static __attribute__((noinline))

static struct {
  int a[GUARDED(3 * N)], b[GUARDED(3 * N)], c[GUARDED(N)];
  float x[GUARDED(N)], y[GUARDED(N)], z[GUARDED(N)];
} data;

/* Integers lie in -1000..1000 and floats in -100..100. A and B are long enough for stride 3. */
#define A (data.a + GUARD)
#define B (data.b + GUARD)
#define C (data.c + GUARD)
#define X (data.x + GUARD)
#define Y (data.y + GUARD)
#define Z (data.z + GUARD)

CASE void refill(void) {
  FILL(data.a, -1000, 2001);
  FILL(data.b, -1000, 2001);
  FILL(data.c, -1000, 2001);
  FILL_REAL(data.x);
  FILL_REAL(data.y);
  FILL_REAL(data.z);
}

CASE void report(const char *call, const void *object, unsigned bytes) {
  printf("%08x %s\n", checksum(object, bytes), call);
}

#define CHECK(call) (refill(), call, report(#call, &data, sizeof data))

/* For a call that also returns a number. */
#define CHECK_VALUE(call) \
  (refill(), printf("%.17g ", (double)(call)), report(#call, &data, sizeof data))

/* For a call that writes an object of its own file. */
#define CHECK_IN(object, call) (refill(), call, report(#call, &(object), sizeof(object)))
