#include <stdarg.h>

int printf(const char *format, ...) {
  va_list list;
  va_start(list, format);
  return __builtin_host_printf(1, (int)format, (int)list);
}

/* The address of one argument is a va_list that holds it. */
int puts(const char *text) { return __builtin_host_printf(1, (int)"%s\n", (int)&text); }
