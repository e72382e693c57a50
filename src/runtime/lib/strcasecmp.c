#include <ctype.h>
#include <stddef.h>

int strncasecmp(const char *a, const char *b, size_t limit) {
  for (; limit; a++, b++, limit--) {
    int difference = tolower((unsigned char)*a) - tolower((unsigned char)*b);
    if (difference || !*a) return difference;
  }
  return 0;
}

int strcasecmp(const char *a, const char *b) { return strncasecmp(a, b, (size_t)-1); }
