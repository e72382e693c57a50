#include <stdarg.h>
#include <stdio.h>

int vscanf(const char *format, va_list list) {
  return __builtin_host_scanf((int)format, (int)list);
}

int vfscanf(FILE *stream, const char *format, va_list list) {
  return stream == stdin ? vscanf(format, list) : EOF;
}

int scanf(const char *format, ...) {
  va_list list;
  va_start(list, format);
  return vscanf(format, list);
}

int fscanf(FILE *stream, const char *format, ...) {
  va_list list;
  va_start(list, format);
  return vfscanf(stream, format, list);
}

int vsscanf(const char *text, const char *format, va_list list) {
  return __builtin_host_sscanf((int)text, (int)format, (int)list);
}

int sscanf(const char *text, const char *format, ...) {
  va_list list;
  va_start(list, format);
  return vsscanf(text, format, list);
}
