/* The 48-bit generator that POSIX specifies. */
static unsigned long long state;

static unsigned long long next(void) {
  return state = (state * 0x5DEECE66DULL + 11) & 0xFFFFFFFFFFFFULL;
}

void srand48(long seed) { state = (unsigned long long)(unsigned)seed << 16 | 0x330E; }
long lrand48(void) { return next() >> 17; }
double drand48(void) { return next() / 281474976710656.0; }
