#include <math.h>

int __signbit(double x) {
  union { double value; int words[2]; } bits;
  bits.value = x;
  return bits.words[1] < 0;
}

int __fpclassify(double x, double least_normal) {
  if (isnan(x)) return FP_NAN;
  if (isinf(x)) return FP_INFINITE;
  if (x == 0) return FP_ZERO;
  return fabs(x) < least_normal ? FP_SUBNORMAL : FP_NORMAL;
}

double copysign(double x, double y) { return __signbit(y) ? -fabs(x) : fabs(x); }
float copysignf(float x, float y) { return copysign(x, y); }
double ldexp(double x, int power) { return __builtin_host_ldexp(x, power); }
float ldexpf(float x, int power) { return ldexp(x, power); }
double scalbn(double x, int power) { return ldexp(x, power); }
float scalbnf(float x, int power) { return ldexp(x, power); }
double logb(double x) { return __builtin_host_logb(x); }
float logbf(float x) { return logb(x); }
double nextafter(double x, double y) { return __builtin_host_nextafter(x, y); }

float nextafterf(float x, float y) {
  union { float value; int word; } bits;
  if (isnan(x) || isnan(y)) return x + y;
  if (x == y) return y;
  if (x == 0) return y > 0 ? 1.40129846e-45F : -1.40129846e-45F;
  bits.value = x;
  bits.word += (y > x) == (x > 0) ? 1 : -1;
  return bits.value;
}

double frexp(double x, int *power) {
  *power = x != 0 && isfinite(x) ? (int)logb(x) + 1 : 0;
  return ldexp(x, -*power);
}

float frexpf(float x, int *power) { return frexp(x, power); }

double modf(double x, double *whole) {
  *whole = __builtin_host_trunc(x);
  return copysign(isinf(x) ? 0 : x - *whole, x);
}

float modff(float x, float *whole) {
  double wide_whole;
  float fraction = modf(x, &wide_whole);
  *whole = wide_whole;
  return fraction;
}
