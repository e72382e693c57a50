#include <errno.h>

double strtod(const char *text, char **end) {
  return __builtin_host_strtod((int)text, (int)end, (int)&errno);
}

float strtof(const char *text, char **end) {
  return __builtin_host_strtof((int)text, (int)end, (int)&errno);
}

double atof(const char *text) { return strtod(text, 0); }
