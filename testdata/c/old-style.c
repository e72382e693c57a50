/* C89 habits: no headers, no prototypes, implicit int. */

static count = 2;
double scale();
extern char *greeting();

narrow(c, s, extra) char c; unsigned short s; { return c + s + extra; }

main() {
  register i;
  auto total = 0;
  for (i = 0; i < count; i++) total += narrow(300, -1, i);
  printf("%d %g %s\n", total, scale(3, 1.5f), greeting());
  report(total);
  if (count-- > 1) return main();
  exit(0);
}

double scale(n, factor) float factor; { return n * factor; }
char *greeting() { return "hello"; }
void report(value) { printf("%d\n", value); };
