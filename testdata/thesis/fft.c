/* A 1,024-point complex FFT in 16-bit fixed point: radix 2, decimation in frequency, constant
   geometry. Every stage is one loop of n/2 butterflies from one buffer into the other, and halves
   its results so that they cannot overflow. A last pass undoes the bit reversal through a table. */
#include <math.h>
#include "../kernels/harness.h"

#define STAGES 10
#define POINTS (1 << STAGES)
#define TONE 37
#define AMPLITUDE 12000

typedef struct {
  short re, im;
} Complex;

/* `work` holds 2n points. `twiddle[k]` is exp(-2 pi i k / n) in Q15. */
void kernel(Complex *spectrum, const Complex *signal, Complex *work, const Complex *twiddle,
            const unsigned short *reversed, int stages) {
  int n = 1 << stages, half = n / 2;
  const Complex *from = signal;
  for (int stage = 0; stage < stages; stage++) {
    Complex *to = work + (stage & 1) * n;
    for (int k = 0; k < half; k++) {
      int a_re = from[k].re, a_im = from[k].im;
      int b_re = from[k + half].re, b_im = from[k + half].im;
      int turn = k >> stage << stage;
      int w_re = twiddle[turn].re, w_im = twiddle[turn].im;
      int d_re = (a_re - b_re) >> 1, d_im = (a_im - b_im) >> 1;
      to[2 * k].re = (a_re + b_re) >> 1;
      to[2 * k].im = (a_im + b_im) >> 1;
      to[2 * k + 1].re = (d_re * w_re - d_im * w_im + 0x4000) >> 15;
      to[2 * k + 1].im = (d_re * w_im + d_im * w_re + 0x4000) >> 15;
    }
    from = to;
  }
  for (int k = 0; k < n; k++) {
    int place = reversed[k];
    spectrum[k].re = from[place].re;
    spectrum[k].im = from[place].im;
  }
}

static Complex signal[POINTS], spectrum[GUARDED(POINTS)], work[GUARDED(2 * POINTS)];
static Complex twiddle[POINTS];
static unsigned short reversed[POINTS];

/* By halving a right angle, since sqrt is rounded alike everywhere and sin and cos are not. */
static void make_twiddles(void) {
  double cosine = 0, sine = 1;
  for (int parts = 4; parts < POINTS; parts *= 2) {
    cosine = sqrt((1 + cosine) / 2);
    sine /= 2 * cosine;
  }
  double re = 32767, im = 0;
  for (int k = 0; k < POINTS; k++) {
    twiddle[k].re = (short)(re < 0 ? re - 0.5 : re + 0.5);
    twiddle[k].im = (short)(im < 0 ? im - 0.5 : im + 0.5);
    double turned = re * cosine + im * sine;
    im = im * cosine - re * sine;
    re = turned;
  }
}

static int power(int bin) {
  const Complex *z = &spectrum[GUARD + bin];
  return z->re * z->re + z->im * z->im;
}

int main(void) {
  make_twiddles();
  for (int k = 1; k < POINTS; k++) reversed[k] = reversed[k / 2] / 2 + k % 2 * (POINTS / 2);
  for (int t = 0; t < POINTS; t++) {
    const Complex *w = &twiddle[TONE * t % POINTS];
    signal[t].re = w->re * AMPLITUDE / 32767 + (int)(next_random() % 4001) - 2000;
    signal[t].im = -w->im * AMPLITUDE / 32767 + (int)(next_random() % 4001) - 2000;
  }
  kernel(spectrum + GUARD, signal, work + GUARD, twiddle, reversed, STAGES);
  printf("spectrum %08x\n", checksum(spectrum, sizeof spectrum));
  printf("work %08x\n", checksum(work, sizeof work));

  int peak = 0, rest = 0;
  for (int k = 0; k < POINTS; k++)
    if (power(k) > power(peak)) peak = k;
  for (int k = 0; k < POINTS; k++)
    if (k != peak && power(k) > rest) rest = power(k);
  printf("tone of %d in bin %d, found %d in bin %d, no other bin above %d\n", AMPLITUDE, TONE,
         (int)sqrt(power(peak)), peak, (int)sqrt(rest));
  return peak != TONE;
}
