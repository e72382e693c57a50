/* Changes the contrast (Q8) and brightness of a 500 by 375 grey image, row by row. */
#include "../kernels/harness.h"

#define WIDTH 500
#define HEIGHT 375

void kernel(unsigned char *image, int width, int height, int contrast, int brightness) {
  for (int y = 0; y < height; y++) {
    unsigned char *row = image + y * width;
    for (int x = 0; x < width; x++) {
      int grey = (((row[x] - 128) * contrast) >> 8) + 128 + brightness;
      row[x] = grey < 0 ? 0 : grey > 255 ? 255 : grey;
    }
  }
}

static unsigned char image[GUARDED(WIDTH * HEIGHT)];

int main(void) {
  FILL(image, 0, 256);
  kernel(image + GUARD, WIDTH, HEIGHT, 330, 12);
  SHOW(image);
  return 0;
}
