/* gcc's built-in functions on bits. The machine has no instruction for most of them. */

int __popcount32(unsigned x) {
  x -= x >> 1 & 0x55555555;
  x = (x & 0x33333333) + (x >> 2 & 0x33333333);
  return (x + (x >> 4) & 0x0f0f0f0f) * 0x01010101 >> 24;
}

int __clz32(unsigned x) {
  x |= x >> 1;
  x |= x >> 2;
  x |= x >> 4;
  x |= x >> 8;
  return __popcount32(~(x | x >> 16));
}

int __ctz32(unsigned x) { return __popcount32(~x & (x - 1)); }
int __popcount64(unsigned long long x) { return __popcount32(x) + __popcount32(x >> 32); }
int __clz64(unsigned long long x) { return x >> 32 ? __clz32(x >> 32) : 32 + __clz32(x); }
int __ctz64(unsigned long long x) { return (unsigned)x ? __ctz32(x) : 32 + __ctz32(x >> 32); }

unsigned short __bswap16(unsigned short x) { return x << 8 | x >> 8; }
unsigned __bswap32(unsigned x) { return (unsigned)__bswap16(x) << 16 | __bswap16(x >> 16); }

unsigned long long __bswap64(unsigned long long x) {
  return (unsigned long long)__bswap32(x) << 32 | __bswap32(x >> 32);
}
