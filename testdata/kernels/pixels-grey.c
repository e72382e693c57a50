/* Interleaved RGB bytes to grey: loads with a stride of three. */
#include "harness.h"

#define N 18001

void kernel(unsigned char *restrict grey, const unsigned char *restrict rgb, int n) {
  for (int i = 0; i < n; i++)
    grey[i] = (77 * rgb[3 * i] + 150 * rgb[3 * i + 1] + 29 * rgb[3 * i + 2]) >> 8;
}

static unsigned char grey[GUARDED(N)], rgb[GUARDED(3 * N)];

int main(void) {
  FILL(grey, 0, 256);
  FILL(rgb, 0, 256);
  kernel(grey + GUARD, rgb + GUARD, N);
  SHOW(grey);
  return 0;
}
