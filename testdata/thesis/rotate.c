/* Turns a 1,440 by 1,136 image of packed bits (leftmost pixel in the top bit) a quarter turn
   clockwise, in blocks of 8 by 8 pixels. A block's rows are read bottom first into two words,
   transposed by three rounds of exchanges, and written down a column of the result. */
#include "../kernels/harness.h"

#define WIDTH 1440
#define HEIGHT 1136
#define BYTES (WIDTH * HEIGHT / 8)
#define PROBES 2000

/* Exchanges the bits under `mask` with those `distance` places above them. */
static inline unsigned exchange(unsigned word, unsigned mask, int distance) {
  unsigned differing = (word ^ word >> distance) & mask;
  return word ^ differing ^ differing << distance;
}

void kernel(unsigned char *restrict out, const unsigned char *restrict in, int width, int height) {
  int in_pitch = width / 8, out_pitch = height / 8;
  for (int band = 0; band < out_pitch; band++) {
    for (int block = 0; block < in_pitch; block++) {
      const unsigned char *from = in + 8 * band * in_pitch + block;
      unsigned char *to = out + 8 * block * out_pitch + (out_pitch - 1 - band);
      unsigned high = 0, low = 0;
      for (int row = 0; row < 4; row++) {
        low |= (unsigned)from[row * in_pitch] << 8 * row;
        high |= (unsigned)from[(row + 4) * in_pitch] << 8 * row;
      }
      high = exchange(exchange(high, 0x00aa00aa, 7), 0x0000cccc, 14);
      low = exchange(exchange(low, 0x00aa00aa, 7), 0x0000cccc, 14);
      unsigned differing = (high ^ low >> 4) & 0x0f0f0f0f;
      high ^= differing;
      low ^= differing << 4;
      for (int row = 0; row < 4; row++) {
        to[row * out_pitch] = high >> (24 - 8 * row);
        to[(row + 4) * out_pitch] = low >> (24 - 8 * row);
      }
    }
  }
}

static unsigned char image[BYTES], turned[GUARDED(BYTES)];

static int pixel(const unsigned char *bits, int width, int x, int y) {
  return bits[(y * width + x) / 8] >> (7 - x % 8) & 1;
}

int main(void) {
  for (int i = 0; i < BYTES; i++) image[i] = next_random() >> 16;
  kernel(turned + GUARD, image, WIDTH, HEIGHT);
  SHOW(turned);

  int wrong = 0;
  for (int probe = 0; probe < PROBES; probe++) {
    int x = next_random() % WIDTH;
    int y = next_random() % HEIGHT;
    wrong += pixel(image, WIDTH, x, y) != pixel(turned + GUARD, HEIGHT, HEIGHT - 1 - y, x);
  }
  printf("%d of %d sampled pixels are out of place\n", wrong, PROBES);
  return wrong != 0;
}
