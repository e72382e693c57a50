/* Rounding is plain arithmetic, so that a loop which rounds can be vectorised. From WHOLE on, every
   number is an integer, so adding it rounds a smaller magnitude to the nearest one, ties to even. */
#define WHOLE(x) (sizeof(x) == sizeof(float) ? 0x1p23f : 0x1p52f)

/* `result` makes the magnitude from n, the integer nearest to size. Zeros and NaNs stay as they are. */
#define ROUNDED(real, fabs, result) \
  real size = fabs(x), n = size + WHOLE(x) - WHOLE(x), magnitude = result; \
  return (size > 0) & (size < WHOLE(x)) ? (x < 0 ? -magnitude : magnitude) : x

#define DOWN (n > size ? n - 1 : n)
#define UP (n < size ? n + 1 : n)
#define AWAY (size - n == 0.5f ? n + 1 : n)

double floor(double x) { ROUNDED(double, __builtin_fabs, x < 0 ? UP : DOWN); }
float floorf(float x) { ROUNDED(float, __builtin_fabsf, x < 0 ? UP : DOWN); }
double ceil(double x) { ROUNDED(double, __builtin_fabs, x < 0 ? DOWN : UP); }
float ceilf(float x) { ROUNDED(float, __builtin_fabsf, x < 0 ? DOWN : UP); }
double trunc(double x) { ROUNDED(double, __builtin_fabs, DOWN); }
float truncf(float x) { ROUNDED(float, __builtin_fabsf, DOWN); }
double round(double x) { ROUNDED(double, __builtin_fabs, AWAY); }
float roundf(float x) { ROUNDED(float, __builtin_fabsf, AWAY); }
double rint(double x) { ROUNDED(double, __builtin_fabs, n); }
float rintf(float x) { ROUNDED(float, __builtin_fabsf, n); }
double nearbyint(double x) { return rint(x); }
float nearbyintf(float x) { return rintf(x); }
long lround(double x) { return round(x); }
long lroundf(float x) { return roundf(x); }
long lrint(double x) { return rint(x); }
long lrintf(float x) { return rintf(x); }

double fmod(double x, double y) { return __builtin_host_fmod(x, y); }
float fmodf(float x, float y) { return __builtin_host_fmod(x, y); }
double remainder(double x, double y) { return __builtin_host_remainder(x, y); }
float remainderf(float x, float y) { return __builtin_host_remainder(x, y); }
