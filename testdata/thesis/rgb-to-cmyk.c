/* Converts a 320 by 220 image from interleaved RGB bytes to interleaved CMYK bytes, in one loop
   that walks both with pointers. Each ink is the complement of a colour, and what the three inks
   have in common is printed in black. */
#include "../kernels/harness.h"

#define PIXELS (320 * 220)

void kernel(unsigned char *cmyk, const unsigned char *rgb, int pixels) {
  for (int i = 0; i < pixels; i++) {
    int cyan = 255 - *rgb++;
    int magenta = 255 - *rgb++;
    int yellow = 255 - *rgb++;
    int black = cyan < magenta ? cyan : magenta;
    if (yellow < black) black = yellow;
    *cmyk++ = cyan - black;
    *cmyk++ = magenta - black;
    *cmyk++ = yellow - black;
    *cmyk++ = black;
  }
}

static const unsigned char swatches[] = {255, 255, 255, 0, 0, 0, 255, 0, 0, 0, 128, 128};
static const char *const names[] = {"white", "black", "red", "teal"};
static unsigned char rgb[3 * PIXELS], cmyk[GUARDED(4 * PIXELS)];

int main(void) {
  for (int i = 0; i < COUNT(rgb); i++) rgb[i] = next_random() >> 16;
  for (int i = 0; i < COUNT(swatches); i++) rgb[i] = swatches[i];
  kernel(cmyk + GUARD, rgb, PIXELS);
  SHOW(cmyk);

  for (int i = 0; i < COUNT(names); i++) {
    const unsigned char *ink = cmyk + GUARD + 4 * i;
    printf("%s: C %d M %d Y %d K %d\n", names[i], ink[0], ink[1], ink[2], ink[3]);
  }
  return 0;
}
