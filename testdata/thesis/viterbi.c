/* A soft-decision Viterbi decoder for the rate 1/2 code of constraint length 7, over 400 steps.
   Each step does add-compare-select on the 64 states as 32 butterflies, from one buffer of 16-bit
   path metrics into the other, and keeps a byte for each decision. The traceback starts from
   state 0, where the message's tail leaves the encoder. */
#include "../kernels/harness.h"

#define STATES 64
#define BUTTERFLIES (STATES / 2)
#define STEPS 400
#define TAIL 6
#define FIRST_GENERATOR 0117 /* 171 and 133 octal, with the newest bit lowest. */
#define SECOND_GENERATOR 0155
#define UNREACHED (-10000)

/* `symbols` lie in -15..15, so a metric fits 16 bits for 700 steps. `first[j]` and `second[j]`
   are the signs sent on a zero from state j. Both generators tap both ends of the register, so a
   butterfly's other branches send the same or the opposite. Returns the best path's metric. */
int kernel(unsigned char *restrict message, unsigned char (*restrict decisions)[STATES],
           const signed char *symbols, const short *first, const short *second, int steps) {
  short metrics[2][STATES];
  short *old = metrics[0], *next = metrics[1];
  for (int s = 0; s < STATES; s++) old[s] = UNREACHED;
  old[0] = 0;

  for (int t = 0; t < steps; t++) {
    int a = symbols[2 * t], b = symbols[2 * t + 1];
    for (int j = 0; j < BUTTERFLIES; j++) {
      int branch = first[j] * a + second[j] * b;
      int low = old[j], high = old[j + BUTTERFLIES];
      int zero_low = low + branch, zero_high = high - branch;
      int one_low = low - branch, one_high = high + branch;
      next[2 * j] = zero_high > zero_low ? zero_high : zero_low;
      next[2 * j + 1] = one_high > one_low ? one_high : one_low;
      decisions[t][2 * j] = zero_high > zero_low;
      decisions[t][2 * j + 1] = one_high > one_low;
    }
    short *spare = old;
    old = next;
    next = spare;
  }

  int state = 0;
  for (int t = steps - 1; t >= 0; t--) {
    message[t] = state & 1;
    state = (state >> 1) + decisions[t][state] * BUTTERFLIES;
  }
  return old[0];
}

static unsigned char sent[STEPS], decoded[GUARDED(STEPS)], decisions[STEPS][STATES];
static signed char symbols[2 * STEPS];
static short first[BUTTERFLIES], second[BUTTERFLIES];
static int flipped;

static int sign_sent(int taps) {
  int sign = -1;
  for (; taps != 0; taps &= taps - 1) sign = -sign;
  return sign;
}

static int through_noise(int sign) {
  int received = 6 * sign - 9;
  for (int i = 0; i < 2; i++) received += (int)(next_random() / 256 % 10);
  flipped += received * sign < 0;
  return received;
}

int main(void) {
  for (int j = 0; j < BUTTERFLIES; j++) {
    first[j] = sign_sent(2 * j & FIRST_GENERATOR);
    second[j] = sign_sent(2 * j & SECOND_GENERATOR);
  }
  int shifted = 0;
  for (int t = 0; t < STEPS; t++) {
    sent[t] = t < STEPS - TAIL ? next_random() >> 23 : 0;
    shifted = shifted % STATES * 2 + sent[t];
    symbols[2 * t] = through_noise(sign_sent(shifted & FIRST_GENERATOR));
    symbols[2 * t + 1] = through_noise(sign_sent(shifted & SECOND_GENERATOR));
  }
  FILL(decoded, 0, 256);
  int metric = kernel(decoded + GUARD, decisions, symbols, first, second, STEPS);
  SHOW(decoded);
  printf("decisions %08x, metric %d\n", checksum(decisions, sizeof decisions), metric);

  int wrong = 0;
  for (int t = 0; t < STEPS; t++) wrong += decoded[GUARD + t] != sent[t];
  printf("%d of %d symbols arrived flipped, %d of %d bits decoded wrongly\n", flipped, 2 * STEPS,
         wrong, STEPS);
  return wrong != 0;
}
