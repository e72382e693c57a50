#include <stdarg.h>
#include <stdio.h>

int scanf(const char *format, ...) {
  va_list list;
  va_start(list, format);
  return __builtin_host_scanf((int)format, (int)list);
}

int fscanf(FILE *stream, const char *format, ...) {
  va_list list;
  va_start(list, format);
  return stream == stdin ? __builtin_host_scanf((int)format, (int)list) : EOF;
}

int vsscanf(const char *text, const char *format, va_list list) {
  return __builtin_host_sscanf((int)text, (int)format, (int)list);
}

int sscanf(const char *text, const char *format, ...) {
  va_list list;
  va_start(list, format);
  return vsscanf(text, format, list);
}
