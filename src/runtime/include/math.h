#pragma once
#define M_E 2.7182818284590452354
#define M_LOG2E 1.4426950408889634074
#define M_LOG10E 0.43429448190325182765
#define M_LN2 0.69314718055994530942
#define M_LN10 2.30258509299404568402
#define M_PI 3.14159265358979323846
#define M_PI_2 1.57079632679489661923
#define M_PI_4 0.78539816339744830962
#define M_1_PI 0.31830988618379067154
#define M_2_PI 0.63661977236758134308
#define M_2_SQRTPI 1.12837916709551257390
#define M_SQRT2 1.41421356237309504880
#define M_SQRT1_2 0.70710678118654752440
#define INFINITY (1.0F / 0.0F)
#define NAN (0.0F / 0.0F)
#define HUGE_VAL (1.0 / 0.0)
#define HUGE_VALF INFINITY
#define FP_NAN 0
#define FP_INFINITE 1
#define FP_ZERO 2
#define FP_SUBNORMAL 3
#define FP_NORMAL 4
#define isnan(x) __isnan(x)
#define isinf(x) __isinf(x)
#define isfinite(x) __isfinite(x)
#define isnormal(x) (fpclassify(x) == FP_NORMAL)
#define signbit(x) __signbit(x)
#define fpclassify(x) __fpclassify(x, sizeof(x) == 4 ? 1.17549435e-38F : 2.2250738585072014e-308)
#define isunordered(x, y) __isunordered(x, y)
#define islessgreater(x, y) __islessgreater(x, y)
#define isless(x, y) ((x) < (y))
#define islessequal(x, y) ((x) <= (y))
#define isgreater(x, y) ((x) > (y))
#define isgreaterequal(x, y) ((x) >= (y))
/* A long double is a double. */
#define sqrtl sqrt
#define cbrtl cbrt
#define fabsl fabs
#define floorl floor
#define ceill ceil
#define roundl round
#define fmodl fmod
#define powl pow
#define expl exp
#define logl log
#define log10l log10
#define sinl sin
#define cosl cos
#define tanl tan
#define asinl asin
#define acosl acos
#define atanl atan
#define atan2l atan2
typedef float float_t;
typedef double double_t;
int __isnan(double), __isinf(double), __isfinite(double), __signbit(double);
int __fpclassify(double, double), __isunordered(double, double), __islessgreater(double, double);
double sin(double), cos(double), tan(double), asin(double), acos(double), atan(double);
double exp(double), exp2(double), expm1(double), log(double), log2(double), log10(double);
double log1p(double), cbrt(double), sinh(double), cosh(double), tanh(double), asinh(double);
double acosh(double), atanh(double), erf(double), erfc(double), tgamma(double), lgamma(double);
double floor(double), ceil(double), trunc(double), round(double), rint(double), sqrt(double);
double fabs(double), nearbyint(double), logb(double), atan2(double, double);
double hypot(double, double), pow(double, double), fmod(double, double);
double remainder(double, double), fmin(double, double), fmax(double, double);
double fdim(double, double), copysign(double, double), nextafter(double, double);
double ldexp(double, int), scalbn(double, int), frexp(double, int *), modf(double, double *);
double fma(double, double, double);
float sinf(float), cosf(float), tanf(float), asinf(float), acosf(float), atanf(float);
float expf(float), exp2f(float), expm1f(float), logf(float), log2f(float), log10f(float);
float log1pf(float), cbrtf(float), sinhf(float), coshf(float), tanhf(float), asinhf(float);
float acoshf(float), atanhf(float), erff(float), erfcf(float), tgammaf(float), lgammaf(float);
float floorf(float), ceilf(float), truncf(float), roundf(float), rintf(float), sqrtf(float);
float fabsf(float), nearbyintf(float), logbf(float), atan2f(float, float);
float hypotf(float, float), powf(float, float), fmodf(float, float), remainderf(float, float);
float fminf(float, float), fmaxf(float, float), fdimf(float, float), copysignf(float, float);
float nextafterf(float, float), ldexpf(float, int), scalbnf(float, int), frexpf(float, int *);
float modff(float, float *), fmaf(float, float, float);
long lround(double), lroundf(float), lrint(double), lrintf(float);
long long llround(double), llroundf(float), llrint(double), llrintf(float);
