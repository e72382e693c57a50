/* Cross-fades two images. Try: rmark measure examples/blend.c --kernel blend */
#include <stdio.h>

#define PIXELS (320 * 240)

void blend(unsigned char *out, const unsigned char *a, const unsigned char *b, int weight, int n) {
  for (int i = 0; i < n; i++) out[i] = (a[i] * weight + b[i] * (256 - weight)) >> 8;
}

static unsigned char first[PIXELS], second[PIXELS], result[PIXELS];

int main(void) {
  for (int i = 0; i < PIXELS; i++) {
    first[i] = i % 320;
    second[i] = i / 320;
  }
  blend(result, first, second, 96, PIXELS);

  unsigned checksum = 0;
  for (int i = 0; i < PIXELS; i++) checksum = checksum * 31 + result[i];
  printf("checksum %08x\n", checksum);
  return 0;
}
