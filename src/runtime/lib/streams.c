/* Only the three standard streams exist, and the host does all their buffering. */
#include <errno.h>
#include <stdio.h>

FILE *fopen(const char *name, const char *mode) {
  errno = EACCES;
  return NULL;
}

int fclose(FILE *stream) { return 0; }
int fflush(FILE *stream) { return 0; }
int ferror(FILE *stream) { return 0; }
int setvbuf(FILE *stream, char *buffer, int mode, size_t size) { return 0; }
void setbuf(FILE *stream, char *buffer) {}
int fileno(FILE *stream) { return (int)stream - 1; }

/* The standard streams behave as pipes do, which have no position. */
long ftell(FILE *stream) {
  errno = ESPIPE;
  return -1;
}

int fseek(FILE *stream, long offset, int origin) { return ftell(stream); }
void rewind(FILE *stream) { ftell(stream); }
