// What is evaluated, how often, and what counts as true.
#include <stdio.h>

static int calls, cell = 10, table[8] = {0, 10, 20, 30, 40, 50, 60, 70};
static int *find(void) { calls++; return &cell; }
static int bump(void) { cell += 100; return 1; }
static int note(int value) { printf("[%d]", value); return value; }

int main(void) {
  *find() += 1;
  (*find())++;
  --*find();
  printf("%d %d\n", calls, cell);
  cell += bump();
  printf("%d\n", cell);

  int *p = table, n = 3, i = 0;
  p += n;
  printf("%d", *p);
  p -= 2LL;
  printf(" %d %d %d %d\n", *p, 2[p], (int)(p - table), (int)(table - p));
  struct triple { char c[3]; } triples[5], *t = triples;
  t += n;
  printf("%d %d\n", (int)((char *)t - (char *)triples), (int)(triples - t));
  table[i++] += 5;
  printf("%d %d\n", i, table[0]);

  volatile double zero = 0;
  double nan = zero / zero;
  float narrow = nan;
  printf("%d %d %d %d %d", nan ? 1 : 0, !nan, nan && narrow, (_Bool)narrow, (0.0 / 0.0) ? 1 : 0);
  printf(" %d %d %d %d %d\n", nan == nan, nan != nan, nan < 1, nan >= 1, !(nan > 1));
  if (-zero) puts("minus zero is true");
  if (1LL << 40) puts("a high bit is true");
  long long high = 1LL << 32;
  printf("%d %d %d\n", high ? 1 : 0, !high, (_Bool)high);

  printf("%d", (int)sizeof(i++));
  printf(" %d %d %d\n", (int)sizeof note(1), (int)sizeof(1, table), i);
  i = note(0) && note(1);
  i = note(2) || note(3);
  i = (note(0) || note(4)) && !(note(5) && note(0)) ? note(6) : note(7);
  i = note(8) ?: note(9);
  i ? (void)note(10) : (void)0;
  printf(" %d\n", ({ int square = i * i; square + 1; }));
  if (__builtin_expect(i == 8, 0)) puts("expected");
  return 0;
}
