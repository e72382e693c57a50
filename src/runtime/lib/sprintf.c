#include <stdarg.h>
#include <stddef.h>

int vsnprintf(char *text, size_t size, const char *format, va_list list) {
  return __builtin_host_snprintf((int)text, size, (int)format, (int)list);
}

int vsprintf(char *text, const char *format, va_list list) {
  return vsnprintf(text, (size_t)-1, format, list);
}

int snprintf(char *text, size_t size, const char *format, ...) {
  va_list list;
  va_start(list, format);
  return vsnprintf(text, size, format, list);
}

int sprintf(char *text, const char *format, ...) {
  va_list list;
  va_start(list, format);
  return vsprintf(text, format, list);
}
