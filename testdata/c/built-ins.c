/* gcc's built-in functions, alloca, and the empty asm statement that benchmarks use as a barrier. */
int printf(const char *, ...);

static int chain(int n) {
  int *first = __builtin_alloca(n * sizeof *first), *last = first;
  for (int i = 0; i < n; i++) first[i] = i;
  for (int i = 0; i < 3; i++) *(last = __builtin_alloca(4)) = n;
  char *large = __builtin_alloca(500000);
  large[499999] = 1;
  return (n > 1 ? chain(n - 1) : 0) + first[n - 1] + *last + large[499999];
}

int main(void) {
  static volatile unsigned long long values[] = {1, 0x80000000, 0xf0f00100, 0x12345678000000};
  for (int i = 0; i < 4; i++) {
    unsigned long long x = values[i];
    __asm__ volatile("" : : : "memory");
    printf("%d %d %d ", __builtin_clz(x), __builtin_ctz(x), __builtin_popcountl(x));
    printf("%d %d %d ", __builtin_clzll(x), __builtin_ctzll(x << 8), __builtin_popcountll(x));
    printf("%x %x %llx\n", __builtin_bswap16(x), __builtin_bswap32(x), __builtin_bswap64(x));
  }
  int sum = 0;
  for (int i = 0; i < 20; i++) sum += chain(3);
  asm("");
  printf("%d %d\n", sum, (int)__builtin_strlen("four"));
  return 0;
}
