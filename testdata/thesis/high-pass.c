/* A 3x3 high-pass filter on a 520 by 390 grey image of bytes, row by row into a second image.
   The nine Q8 weights are an argument. Results are centred on mid-grey and clamped, and the
   border is left alone. */
#include <stdlib.h>
#include "../kernels/harness.h"

#define WIDTH 520
#define HEIGHT 390
#define EDGE 200

void kernel(unsigned char *restrict out, const unsigned char *restrict in, int width, int height,
            const short *restrict weight) {
  for (int y = 1; y < height - 1; y++) {
    const unsigned char *row = in + y * width, *above = row - width, *below = row + width;
    for (int x = 1; x < width - 1; x++) {
      int sum = weight[0] * above[x - 1] + weight[1] * above[x] + weight[2] * above[x + 1] +
                weight[3] * row[x - 1] + weight[4] * row[x] + weight[5] * row[x + 1] +
                weight[6] * below[x - 1] + weight[7] * below[x] + weight[8] * below[x + 1];
      int grey = 128 + (sum >> 8);
      out[y * width + x] = grey < 0 ? 0 : grey > 255 ? 255 : grey;
    }
  }
}

static const short weights[9] = {-56, -56, -56, -56, 448, -56, -56, -56, -56};
static unsigned char image[WIDTH * HEIGHT], filtered[GUARDED(WIDTH * HEIGHT)];

int main(void) {
  /* Dark on the left and light on the right, with some grain. */
  for (int y = 0; y < HEIGHT; y++)
    for (int x = 0; x < WIDTH; x++)
      image[y * WIDTH + x] = (x < EDGE ? 20 : 215) + (next_random() >> 21);
  kernel(filtered + GUARD, image, WIDTH, HEIGHT, weights);
  SHOW(filtered);

  const unsigned char *row = filtered + GUARD + HEIGHT / 2 * WIDTH;
  printf("edge before column %d, strong response in columns", EDGE);
  for (int x = 1; x < WIDTH - 1; x++)
    if (abs(row[x] - 128) > 32) printf(" %d", x);
  printf("\n");
  return 0;
}
