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
