/* Paints a 200 by 130 RGBA image over an RGB one, rounding to the nearest level. */
#include "../kernels/harness.h"

#define PIXELS (200 * 130)

void kernel(unsigned char *restrict rgb, const unsigned char *restrict rgba, int pixels) {
  for (int i = 0; i < pixels; i++) {
    int alpha = rgba[4 * i + 3];
    for (int c = 0; c < 3; c++) {
      int mixed = alpha * rgba[4 * i + c] + (255 - alpha) * rgb[3 * i + c] + 128;
      rgb[3 * i + c] = (mixed + (mixed >> 8)) >> 8;
    }
  }
}

static unsigned char canvas[GUARDED(3 * PIXELS)], overlay[4 * PIXELS];

int main(void) {
  FILL(canvas, 0, 256);
  FILL(overlay, 0, 256);
  kernel(canvas + GUARD, overlay, PIXELS);
  SHOW(canvas);
  return 0;
}
