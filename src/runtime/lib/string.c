#include <stddef.h>

size_t strlen(const char *text) {
  const char *end = text;
  while (*end) end++;
  return end - text;
}

size_t strnlen(const char *text, size_t limit) {
  size_t length = 0;
  while (length < limit && text[length]) length++;
  return length;
}

char *strcpy(char *to, const char *from) {
  char *next = to;
  while ((*next++ = *from++)) continue;
  return to;
}

char *strncpy(char *to, const char *from, size_t size) {
  for (size_t i = 0; i < size; i++)
    if ((to[i] = *from)) from++;
  return to;
}

char *strcat(char *to, const char *from) {
  strcpy(to + strlen(to), from);
  return to;
}

char *strncat(char *to, const char *from, size_t limit) {
  char *next = to + strlen(to);
  while (limit-- && *from) *next++ = *from++;
  *next = 0;
  return to;
}

int strcmp(const char *a, const char *b) {
  while (*a && *a == *b) a++, b++;
  return (unsigned char)*a - (unsigned char)*b;
}

int strncmp(const char *a, const char *b, size_t limit) {
  while (limit && *a && *a == *b) a++, b++, limit--;
  return limit ? (unsigned char)*a - (unsigned char)*b : 0;
}
