/* Calls of the first four become single instructions; these bodies serve function pointers. */
double sqrt(double x) { return __builtin_sqrt(x); }
float sqrtf(float x) { return __builtin_sqrtf(x); }
double fabs(double x) { return __builtin_fabs(x); }
float fabsf(float x) { return __builtin_fabsf(x); }

/* A NaN loses to a number. */
double fmin(double x, double y) { return (y < x) | (x != x) ? y : x; }
float fminf(float x, float y) { return (y < x) | (x != x) ? y : x; }
double fmax(double x, double y) { return (y > x) | (x != x) ? y : x; }
float fmaxf(float x, float y) { return (y > x) | (x != x) ? y : x; }
double fdim(double x, double y) { return x <= y ? 0 : x - y; }
float fdimf(float x, float y) { return x <= y ? 0 : x - y; }

double fma(double x, double y, double z) {
  double operands[3] = {x, y, z};
  return __builtin_host_fma((int)operands);
}

float fmaf(float x, float y, float z) {
  double operands[3] = {x, y, z};
  return __builtin_host_fmaf((int)operands);
}
