#include <stdio.h>

int getchar(void) { return __builtin_host_getchar(); }
int fgetc(FILE *stream) { return stream == stdin ? __builtin_host_getchar() : EOF; }
int getc(FILE *stream) { return fgetc(stream); }
int ungetc(int c, FILE *stream) { return stream == stdin ? __builtin_host_ungetchar(c) : EOF; }
int feof(FILE *stream) { return stream == stdin && __builtin_host_feof(); }

char *fgets(char *line, int size, FILE *stream) {
  int length = 0;
  if (size < 1) return NULL;
  while (length < size - 1) {
    int c = fgetc(stream);
    if (c == EOF && length == 0) return NULL;
    if (c == EOF) break;
    line[length++] = c;
    if (c == '\n') break;
  }
  line[length] = 0;
  return line;
}

size_t fread(void *data, size_t size, size_t count, FILE *stream) {
  size_t done = 0;
  while (done < size * count) {
    int bytes = __builtin_host_read((int)stream - 1, (int)data + done, size * count - done);
    if (bytes <= 0) return done / size;
    done += bytes;
  }
  return size ? count : 0;
}
