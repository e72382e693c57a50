/* Converts a 320 by 220 image from interleaved RGB bytes to interleaved YIQ bytes: a 3x3 matrix
   in Q16 for each pixel, with rounding. I and Q are scaled to fill a byte, with zero at 128. */
#include "../kernels/harness.h"

#define PIXELS (320 * 220)
#define HALF (1 << 15)

void kernel(unsigned char *restrict yiq, const unsigned char *restrict rgb, int pixels) {
  for (int i = 0; i < pixels; i++) {
    int red = rgb[3 * i], green = rgb[3 * i + 1], blue = rgb[3 * i + 2];
    yiq[3 * i] = (19595 * red + 38470 * green + 7471 * blue + HALF) >> 16;
    yiq[3 * i + 1] = 128 + ((32767 * red - 15099 * green - 17668 * blue + HALF) >> 16);
    yiq[3 * i + 2] = 128 + ((13259 * red - 32767 * green + 19508 * blue + HALF) >> 16);
  }
}

static const unsigned char swatches[] = {255, 255, 255, 90, 90, 90, 255, 0, 0, 0, 255, 0};
static const char *const names[] = {"white", "grey", "red", "green"};
static unsigned char rgb[3 * PIXELS], yiq[GUARDED(3 * PIXELS)];

int main(void) {
  for (int i = 0; i < COUNT(rgb); i++) rgb[i] = next_random() >> 16;
  for (int i = 0; i < COUNT(swatches); i++) rgb[i] = swatches[i];
  kernel(yiq + GUARD, rgb, PIXELS);
  SHOW(yiq);

  for (int i = 0; i < COUNT(names); i++) {
    const unsigned char *pixel = yiq + GUARD + 3 * i;
    printf("%s: Y %d I %d Q %d\n", names[i], pixel[0], pixel[1] - 128, pixel[2] - 128);
  }
  return 0;
}
