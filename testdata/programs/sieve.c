/* The sieve of Eratosthenes: stores whose stride changes at each prime. */
#include <stdio.h>

#define LIMIT 100000

static char composite[LIMIT];

int main(void) {
  int count = 0, last = 0, widest = 0;
  for (int p = 2; p * p < LIMIT; p++)
    if (!composite[p])
      for (int multiple = p * p; multiple < LIMIT; multiple += p) composite[multiple] = 1;
  for (int p = 2; p < LIMIT; p++) {
    if (composite[p]) continue;
    if (count++ > 0 && p - last > widest) widest = p - last;
    last = p;
  }
  printf("%d primes, the last %d, the widest gap %d\n", count, last, widest);
  return 0;
}
