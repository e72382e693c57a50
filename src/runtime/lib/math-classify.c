#define LARGEST 1.7976931348623157e+308

int __isnan(double x) { return x != x; }
int __isinf(double x) { return (x > LARGEST) - (x < -LARGEST); }
int __isfinite(double x) { return __builtin_fabs(x) <= LARGEST; }
int __isunordered(double x, double y) { return x != x || y != y; }
int __islessgreater(double x, double y) { return x < y || x > y; }
