#include <errno.h>
#include <float.h>
#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

static void say(const char *format, ...) {
  va_list list, again;
  va_start(list, format);
  va_copy(again, list);
  printf("%d:", vsnprintf(NULL, 0, format, again));
  vprintf(format, list);
  va_end(list);
}

int main(void) {
  static const char *const texts[] = {" -12x", "0x", "0X1f", "077", "z", "2147483648", "-2147483648",
                                      "-9223372036854775809", "18446744073709551616"};
  for (int i = 0; i < 9; i++) {
    char *end;
    errno = 0;
    long value = strtol(texts[i], &end, 0);
    printf("%ld %d %d ", value, (int)(end - texts[i]), errno);
    printf("%lu %lld %llu\n", strtoul(texts[i], NULL, 16), strtoll(texts[i], NULL, 0), strtoull(texts[i], NULL, 10));
  }
  char *end, word[8], line[40];
  double d = strtod("0x1.8p1 rest", &end);
  printf("%g%s %d %g %.9g\n", d, end, atoi("42"), atof("-1e-3"), strtof("0.1", NULL));
  int a, count = sscanf("7 2.5 abcdefgh", "%d %lf %3s", &a, &d, word);
  sprintf(line, "%d %d %g %s", count, a, d, word);
  say("%s %" PRId64 " %c %f %" PRIx32 "\n", line, INT64_MIN, 'c', 1.5F, UINT32_MAX);
  printf("%d %ld %llu %a %a %a %a\n", INT_MIN, LONG_MAX, ULLONG_MAX, DBL_MIN, DBL_EPSILON, FLT_MAX, FLT_MIN);
  printf("%d %d %d %ld\n", rand(), abs(-3), div(-7, 2).rem, ldiv(-7, 2).quot);
  srand48(5);
  printf("%.17g\n", drand48());

  volatile double x = 0.7, zero = 0;
  printf("%.17g %.17g %.17g %.17g %.17g\n", sin(x), exp(x), pow(x, 1.3), atan2(x, -2), sqrt(x));
  printf("%.6g %.6g %.6g %.6g\n", cosf(x), logf(x), powf(x, 3), fabsf(-x));
  printf("%g %g %g %ld %g %g\n", floor(-x), ceil(-x), fmod(5, x), lround(-2.5), fmin(NAN, x), fmax(x, 1));
  d = frexp(48 * x, &a);
  printf("%g %d %g %g %a %a\n", d, a, ldexp(x, 4), copysign(x, -zero), fma(x, 10, -7), nextafterf(1, 0));
  printf("%d %d %d %d %Lg %lld\n", isless(x, 1), isgreaterequal(x, NAN), islessgreater(x, zero), isunordered(x, NAN), powl(2, 3), lldiv(-7, 2).rem);
  printf("%g ", modf(-3.25, &d));
  printf("%g %d %d %d %d %d\n", d, !!isnan(zero / zero), !!isinf(HUGE_VAL), isfinite(INFINITY), !!signbit(-zero), isnormal(1e-40F));
  fputs("done", stdout);
  fwrite("!?", 1, 1, stdout);
  putc('\n', stdout);
  return 0;
}
