/* gcc computes with a bit-field wider than int in the field's own width. */
#include <stdio.h>

struct {
  unsigned long long u40 : 40, u33 : 33, u64 : 64;
  long long s40 : 40, s48 : 48;
} x = {0xffffffffff, 0x1ffffffff, 1, -1, -2};

#define SHOW(e) printf("%s = %llx\n", #e, (unsigned long long)(e))

int main(int argc, char **argv) {
  SHOW(x.u40 + 1);
  SHOW(x.u40 * x.u33);
  SHOW(x.u40 << 8);
  SHOW(x.u33 + x.u33 >> 1);
  SHOW(-x.u40);
  SHOW(~x.u33);
  SHOW(+x.u33 + 1);
  SHOW(x.u40 == -1);
  SHOW(x.u40 == x.s40);
  SHOW(x.u40 > x.s48);
  SHOW(x.s40 < 1u);
  SHOW(x.u40 / -1);
  SHOW(x.u40 + x.u64);
  SHOW(x.u40 + 1LL);
  SHOW(x.u40 + 1.0);
  SHOW(argc ? -1 : x.u33);
  SHOW(x.u40 %= -2);
  SHOW((x.u33 = 0) - 1);
  return 0;
}
