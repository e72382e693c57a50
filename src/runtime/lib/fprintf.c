#include <stdarg.h>
#include <stdio.h>

int vfprintf(FILE *stream, const char *format, va_list list) {
  return __builtin_host_printf((int)stream - 1, (int)format, (int)list);
}

int vprintf(const char *format, va_list list) { return vfprintf(stdout, format, list); }

int fprintf(FILE *stream, const char *format, ...) {
  va_list list;
  va_start(list, format);
  return vfprintf(stream, format, list);
}

int fputs(const char *text, FILE *stream) { return fprintf(stream, "%s", text) < 0 ? EOF : 1; }

int fputc(int c, FILE *stream) {
  unsigned char byte = c;
  return __builtin_host_write((int)stream - 1, (int)&byte, 1) < 0 ? EOF : byte;
}

int putc(int c, FILE *stream) { return fputc(c, stream); }

size_t fwrite(const void *data, size_t size, size_t count, FILE *stream) {
  return __builtin_host_write((int)stream - 1, (int)data, size * count) > 0 ? count : 0;
}
