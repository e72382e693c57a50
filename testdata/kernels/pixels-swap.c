/* Swaps two channels of RGBA pixels in place, walking a pointer. */
#include "harness.h"

#define N 18001

void kernel(unsigned char *pixel, int n) {
  while (n-- > 0) {
    unsigned char red = pixel[0];
    pixel[0] = pixel[2];
    pixel[2] = red;
    pixel += 4;
  }
}

static unsigned char image[GUARDED(4 * N)];

int main(void) {
  FILL(image, 0, 256);
  kernel(image + GUARD, N);
  SHOW(image);
  return 0;
}
