/* Volatile accesses happen once each and in order, so these loops stay scalar. */
#include "harness.h"

#define N 9000

volatile unsigned port;

void kernel(unsigned *out, volatile unsigned *in, int n) {
  for (int i = 0; i < n; i++) out[i] = in[i] + 1;
  for (int i = 0; i < n; i++) port += out[i];
}

static unsigned out[GUARDED(N)], in[GUARDED(N)];

int main(void) {
  FILL(out, 0, 1000);
  FILL(in, 0, 100000);
  kernel(out + GUARD, in + GUARD, N);
  SHOW(out);
  printf("%u\n", port);
  return 0;
}
