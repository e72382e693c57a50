// Promotions, conversions and the types of constants, folded and at run time.
#include <stdio.h>

#define KIND(x) _Generic((x), int: "int", unsigned: "unsigned", long: "long", \
  unsigned long: "ulong", long long: "llong", unsigned long long: "ullong", float: "float", \
  double: "double", default: "other")
#define TO(v) printf("%d %d %d %d %d %d %u %lld %llu %.9g %.17g\n", (_Bool)(v), (signed char)(v), \
  (unsigned char)(v), (short)(v), (unsigned short)(v), (int)(v), (unsigned)(v), (long long)(v), \
  (unsigned long long)(v), (float)(v), (double)(v))
#define BOTH(type, value) do { volatile type v = (type)(value); TO(v); TO((type)(value)); } while (0)

enum positive { ONE = 1 };
enum negative { MINUS = -1, NEXT };
enum __attribute__((packed)) small { SMALL = 200 };
enum large { LARGE = 0x100000000 };

int main(void) {
  BOTH(char, -100);
  BOTH(unsigned char, 200);
  BOTH(short, -30000);
  BOTH(unsigned short, 65280);
  BOTH(int, -16777217);
  BOTH(unsigned, 4000000001u);
  BOTH(long long, -0x123456789abcdef);
  BOTH(unsigned long long, 0x8000008000000001);
  BOTH(float, 100.75f);
  BOTH(double, 0.5);

  printf("%s %s %s %s\n", KIND(2147483648), KIND(0x80000000), KIND(1L + 1u), KIND(1LL + 1u));
  printf("%s %s %s %s\n", KIND('a'), KIND((short)1 << 2LL), KIND(1.0f * 2), KIND(1 ? 1 : 2.0));
  printf("%s %s %s\n", KIND((enum positive)1), KIND((enum negative)1), KIND(ONE));
  printf("%d %d %d\n", (int)sizeof(enum small), (int)sizeof(enum large), NEXT);
  printf("%d %d %d %d\n", -1 < 1u, -1 < 1LL, -7 / 2, -7 % 2);
  printf("%d %d %d %d %d\n", '\377', '\x41', '\n', 'ab', L'é');
  printf("%a %a %a %a\n", 0x1.8p-3, 1.0000000596046447753906251f, 1e-45f, 0x1p-1074);
  printf("%d %d %d\n", (int)sizeof "é\u00e9", (int)sizeof L"ab", (int)sizeof("a" "bc"));

  unsigned char byte = 250;
  signed char small = 127;
  _Bool flag = 0;
  short half = 3;
  byte += 10;
  small++;
  flag--;
  flag += 2;
  half *= 2.5;
  printf("%d %d %d %d", byte, small, flag, half);
  byte = 200;
  byte /= -3;
  half = -1;
  half >>= 1u;
  printf(" %d %d %d %d\n", byte, half, ~byte, (small = 300));

  volatile long long a = -0x1234567890LL;
  volatile unsigned long long b = 0xfedcba9876543210;
  printf("%lld %lld %lld %lld\n", a * 1000, a / 77, a % 77, a >> 35);
  printf("%llu %llu %llx %d\n", b / 12345, b % 12345, b >> 4 ^ b << 36, a < b);
  printf("%lld %llu %u\n", (long long)(a * 1.5), (unsigned long long)(b * 0.75), (unsigned)(a * -0.05));
  return 0;
}
