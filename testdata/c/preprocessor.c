// Macro replacement, conditions and pragmas.
#include <stdio.h>
#include "preprocessor.h"
#define HEADER "preprocessor.h"
#include HEADER
#pragma no such pragma
_Pragma("another")

#define TEXT(...) #__VA_ARGS__
#define SHOW(...) puts(TEXT(__VA_ARGS__))
#define JOIN(a, b) a##b
#define JOIN3(a, b, c) [a ## b ## c]
#define self (self + 1)
#define ping pong ping
#define pong ping pong
#define call(f) f(2)
#define wrap(x) <x>
#define later(x) x * next
#define next(x) later(x)
#define EMPTY
#define log(format, ...) print(format, ##__VA_ARGS__)
#define option(a, ...) f(a __VA_OPT__(,) __VA_ARGS__)
#define named(rest...) g(rest)
#define LONG_\
NAME 1 + \
  2

int main(void) {
  SHOW(self, ping);
  SHOW(call(wrap) wrap wrap (wrap(1)) wrap EMPTY (3));
  SHOW(later(1)(2)(3));
  SHOW(JOIN(wr, ap)(4) JOIN(1, e3) JOIN(<, <=) JOIN(EMPTY, x));
  SHOW(JOIN3(, , ) JOIN3(a, , c) JOIN3(, b, ) JOIN3(, , c));
  SHOW(log("a") log("b", 1, (2, 3)) option(1, 2) named(1, 2));
  SHOW(  spaces   /* and comments */ "a\n\\" '"'
    LONG_NAME);
  printf("%d %d\n", __LINE__, FROM_HEADER);
#if -1 > 0u && (2 || 1 / 0) && 'a' == 97 && !undefined && defined EMPTY && !defined(absent)
  puts("first");
#elif 1 / 0
#endif
#if 0
  it's not C, and #this isn't a directive
#if garbage (
#else
#endif
#elif (1 ? -1 : 0u) >> 63 == 1 && 0x7fffffffff > 1 << 31
  puts("second");
#else
#error not reached
#endif
#line 500 "other.c"
  printf("%s %d\n", __FILE__, __LINE__);
  int digraphs<:2:> = <%1, 2%>;
  return digraphs<:1:> - 2;
}
