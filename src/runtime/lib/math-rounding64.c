long long llround(double x) { return __builtin_host_round(x); }
long long llroundf(float x) { return __builtin_host_round(x); }
long long llrint(double x) { return __builtin_host_rint(x); }
long long llrintf(float x) { return __builtin_host_rint(x); }
