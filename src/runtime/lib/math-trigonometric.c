double sin(double x) { return __builtin_host_sin(x); }
float sinf(float x) { return __builtin_host_sin(x); }
double cos(double x) { return __builtin_host_cos(x); }
float cosf(float x) { return __builtin_host_cos(x); }
double tan(double x) { return __builtin_host_tan(x); }
float tanf(float x) { return __builtin_host_tan(x); }
double asin(double x) { return __builtin_host_asin(x); }
float asinf(float x) { return __builtin_host_asin(x); }
double acos(double x) { return __builtin_host_acos(x); }
float acosf(float x) { return __builtin_host_acos(x); }
double atan(double x) { return __builtin_host_atan(x); }
float atanf(float x) { return __builtin_host_atan(x); }
double atan2(double x, double y) { return __builtin_host_atan2(x, y); }
float atan2f(float x, float y) { return __builtin_host_atan2(x, y); }
double hypot(double x, double y) { return __builtin_host_hypot(x, y); }
float hypotf(float x, float y) { return __builtin_host_hypot(x, y); }
