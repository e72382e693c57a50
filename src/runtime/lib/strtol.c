#include <errno.h>
#include <limits.h>

typedef unsigned long long wide;

static int digit_value(char c) {
  if (c >= '0' && c <= '9') return c - '0';
  c |= 32;
  return c >= 'a' && c <= 'z' ? c - 'a' + 10 : 36;
}

/* Gives the result's bits. `largest` is the greatest value of its type. */
static wide parse(const char *text, char **end, int base, wide largest, int is_signed) {
  if (end) *end = (char *)text;
  if (base < 0 || base == 1 || base > 36) {
    errno = EINVAL;
    return 0;
  }
  while (*text == ' ' || (*text >= '\t' && *text <= '\r')) text++;
  int negative = *text == '-';
  if (negative || *text == '+') text++;
  int has_prefix = text[0] == '0' && (text[1] | 32) == 'x' && digit_value(text[2]) < 16;
  if (base == 0) base = has_prefix ? 16 : *text == '0' ? 8 : 10;
  if (base == 16 && has_prefix) text += 2;

  wide limit = largest + (is_signed && negative), value = 0;
  int overflowed = 0;
  for (int digit; (digit = digit_value(*text)) < base; text++) {
    /* Below 2^58 the next step cannot wrap, which spares nearly every number the division. */
    if (value >> 58 && value > (limit - digit) / base) overflowed = 1;
    value = value * base + digit;
    if (end) *end = (char *)text + 1;
  }
  if (!overflowed && value <= limit) return negative ? -value : value;
  errno = ERANGE;
  return is_signed && negative ? -limit : limit;
}

long strtol(const char *text, char **end, int base) { return parse(text, end, base, LONG_MAX, 1); }

unsigned long strtoul(const char *text, char **end, int base) {
  return parse(text, end, base, ULONG_MAX, 0);
}

long long strtoll(const char *text, char **end, int base) {
  return parse(text, end, base, LLONG_MAX, 1);
}

wide strtoull(const char *text, char **end, int base) {
  return parse(text, end, base, ULLONG_MAX, 0);
}

long long strtoimax(const char *text, char **end, int base) { return strtoll(text, end, base); }
wide strtoumax(const char *text, char **end, int base) { return strtoull(text, end, base); }
int atoi(const char *text) { return strtol(text, 0, 10); }
long atol(const char *text) { return strtol(text, 0, 10); }
long long atoll(const char *text) { return strtoll(text, 0, 10); }
