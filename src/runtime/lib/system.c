#include <stddef.h>

int read(int descriptor, void *data, size_t size) {
  return __builtin_host_read(descriptor, (int)data, size);
}

int write(int descriptor, const void *data, size_t size) {
  return __builtin_host_write(descriptor, (int)data, size);
}

void *sbrk(int bytes) { return (void *)__builtin_host_try_sbrk(bytes); }

/* The program is alone on its machine, with an empty environment. */
char *getenv(const char *name) { return NULL; }
int sched_yield(void) { return 0; }
