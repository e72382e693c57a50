#include <string.h>

void *memmove(void *to, const void *from, size_t size) {
  unsigned char *target = to;
  const unsigned char *source = from;
  size_t ahead = (size_t)to - (size_t)from;
  if (ahead >= size && -ahead >= size) return memcpy(to, from, size);
  if (ahead >= size) {
    for (size_t i = 0; i < size; i++) target[i] = source[i];
  } else {
    while (size--) target[size] = source[size];
  }
  return to;
}

int memcmp(const void *left, const void *right, size_t size) {
  const unsigned char *a = left, *b = right;
  for (size_t i = 0; i < size; i++)
    if (a[i] != b[i]) return a[i] - b[i];
  return 0;
}

void *memchr(const void *data, int value, size_t size) {
  const unsigned char *bytes = data;
  for (size_t i = 0; i < size; i++)
    if (bytes[i] == (unsigned char)value) return (void *)(bytes + i);
  return NULL;
}

void bzero(void *to, size_t size) { memset(to, 0, size); }
void bcopy(const void *from, void *to, size_t size) { memmove(to, from, size); }
