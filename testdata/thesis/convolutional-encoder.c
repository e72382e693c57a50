/* A rate 1/2 convolutional encoder of constraint length 7 (generators 171 and 133 octal) on 4,096
   bits, held one to a byte. It is written as a filter modulo 2 over the input, which starts with
   the six bits of history, and not as a shift register. The two outputs are interleaved. */
#include "../kernels/harness.h"

#define BITS 4096
#define CONSTRAINT 7
#define HISTORY (CONSTRAINT - 1)
#define FIRST_GENERATOR 0171
#define SECOND_GENERATOR 0133

void kernel(unsigned char *restrict code, const unsigned char *restrict bits, int n) {
  for (int i = 0; i < n; i++) {
    int first = 0, second = 0;
    for (int k = 0; k < CONSTRAINT; k++) {
      if (FIRST_GENERATOR >> k & 1) first ^= bits[i + k];
      if (SECOND_GENERATOR >> k & 1) second ^= bits[i + k];
    }
    code[2 * i] = first;
    code[2 * i + 1] = second;
  }
}

static unsigned char message[HISTORY + BITS], code[GUARDED(2 * BITS)];

static int parity(int word) {
  word ^= word >> 4;
  word ^= word >> 2;
  return (word ^ word >> 1) & 1;
}

int main(void) {
  FILL(code, 0, 256);
  for (int i = 0; i < BITS; i++) message[HISTORY + i] = next_random() >> 23;
  kernel(code + GUARD, message, BITS);
  SHOW(code);

  int shifted = 0, wrong = 0;
  for (int i = 0; i < BITS; i++) {
    shifted = shifted >> 1 | message[HISTORY + i] << HISTORY;
    wrong += code[GUARD + 2 * i] != parity(shifted & FIRST_GENERATOR);
    wrong += code[GUARD + 2 * i + 1] != parity(shifted & SECOND_GENERATOR);
  }
  printf("%d of %d code bits differ from a shift register's\n", wrong, 2 * BITS);
  return wrong != 0;
}
