double exp(double x) { return __builtin_host_exp(x); }
float expf(float x) { return __builtin_host_exp(x); }
double exp2(double x) { return __builtin_host_exp2(x); }
float exp2f(float x) { return __builtin_host_exp2(x); }
double expm1(double x) { return __builtin_host_expm1(x); }
float expm1f(float x) { return __builtin_host_expm1(x); }
double log(double x) { return __builtin_host_log(x); }
float logf(float x) { return __builtin_host_log(x); }
double log2(double x) { return __builtin_host_log2(x); }
float log2f(float x) { return __builtin_host_log2(x); }
double log10(double x) { return __builtin_host_log10(x); }
float log10f(float x) { return __builtin_host_log10(x); }
double log1p(double x) { return __builtin_host_log1p(x); }
float log1pf(float x) { return __builtin_host_log1p(x); }
double pow(double x, double y) { return __builtin_host_pow(x, y); }
float powf(float x, float y) { return __builtin_host_pow(x, y); }
double cbrt(double x) { return __builtin_host_cbrt(x); }
float cbrtf(float x) { return __builtin_host_cbrt(x); }
