double floor(double x) { return __builtin_host_floor(x); }
float floorf(float x) { return __builtin_host_floor(x); }
double ceil(double x) { return __builtin_host_ceil(x); }
float ceilf(float x) { return __builtin_host_ceil(x); }
double trunc(double x) { return __builtin_host_trunc(x); }
float truncf(float x) { return __builtin_host_trunc(x); }
double round(double x) { return __builtin_host_round(x); }
float roundf(float x) { return __builtin_host_round(x); }
double rint(double x) { return __builtin_host_rint(x); }
float rintf(float x) { return __builtin_host_rint(x); }
double fmod(double x, double y) { return __builtin_host_fmod(x, y); }
float fmodf(float x, float y) { return __builtin_host_fmod(x, y); }
double remainder(double x, double y) { return __builtin_host_remainder(x, y); }
float remainderf(float x, float y) { return __builtin_host_remainder(x, y); }
double nearbyint(double x) { return rint(x); }
float nearbyintf(float x) { return rint(x); }
long lround(double x) { return round(x); }
long lroundf(float x) { return round(x); }
long lrint(double x) { return rint(x); }
long lrintf(float x) { return rint(x); }
