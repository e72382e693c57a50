/* Usage: kernels NAME PASSES. Each pass depends on the one before, so no compiler can skip any. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define N 16384
#define SIDE 128
#define ORDER 32
#define TAPS 16

unsigned char bytes[3 * N], grey[N];
short samples[N + TAPS], taps[TAPS];
unsigned words[N], other[N], counts[256];
float x[N], y[N];
double a[ORDER][ORDER], b[ORDER][ORDER], c[ORDER][ORDER];

void copy(int pass) {
  for (int i = 0; i < N; i++) grey[i] = bytes[i] + pass;
  bytes[pass % N] = grey[N - 1];
}

void saxpy(int pass) {
  float factor = pass & 1 ? 0.75f : -0.5f;
  for (int i = 0; i < N; i++) y[i] += factor * x[i];
}

void stencil(int pass) {
  unsigned *from = pass & 1 ? words : other, *to = pass & 1 ? other : words;
  for (int r = 1; r < SIDE - 1; r++)
    for (int i = r * SIDE + 1; i < (r + 1) * SIDE - 1; i++)
      to[i] = 4 * from[i] - from[i - 1] - from[i + 1] - from[i - SIDE] - from[i + SIDE] + pass;
}

void pixels(int pass) {
  for (int i = 0; i < N; i++)
    grey[i] = (77 * bytes[3 * i] + 150 * bytes[3 * i + 1] + 29 * bytes[3 * i + 2]) >> 8;
  bytes[pass % N] += grey[pass % N];
}

void fir(int pass) {
  for (int i = 0; i < N / 8; i++) {
    int sum = 0;
    for (int k = 0; k < TAPS; k++) sum += samples[i + k] * taps[k];
    words[i] += sum >> 4;
  }
  taps[pass % TAPS] ^= 1;
}

void matmul(int pass) {
  for (int i = 0; i < ORDER; i++)
    for (int j = 0; j < ORDER; j++) {
      double sum = 0;
      for (int k = 0; k < ORDER; k++) sum += a[i][k] * b[k][j];
      c[i][j] += sum;
    }
  a[pass % ORDER][0] += 0.5;
}

void transpose(int pass) {
  for (int r = 0; r < SIDE; r++)
    for (int i = 0; i < SIDE; i++) other[i * SIDE + r] += words[r * SIDE + i] ^ pass;
}

void histogram(int pass) {
  for (int i = 0; i < N; i++) counts[(bytes[i] + pass) & 255]++;
}

void clip(int pass) {
  for (int i = 0; i < N; i++) {
    int level = samples[i] * 3 + pass % 64;
    if (level > 2000) words[i] += 2000;
    else if (level < -2000) words[i] -= 2000;
    else words[i] += level;
  }
}

void crc(int pass) {
  unsigned value = words[0] + pass;
  for (int i = 0; i < N / 8; i++) {
    value ^= bytes[i];
    for (int bit = 0; bit < 8; bit++) value = value >> 1 ^ (value & 1 ? 0xedb88320u : 0);
  }
  words[0] = value;
}

const struct {
  const char *name;
  void (*run)(int);
} kernels[] = {
    {"copy", copy},           {"saxpy", saxpy},   {"stencil", stencil},     {"pixels", pixels},
    {"fir", fir},             {"matmul", matmul}, {"transpose", transpose}, {"histogram", histogram},
    {"clip", clip},           {"crc", crc},       {NULL, NULL},
};

static unsigned state = 1;

static unsigned draw(unsigned limit) {
  state = state * 1664525u + 1013904223u;
  return (state >> 8) % limit;
}

static void fill(void) {
  for (int i = 0; i < 3 * N; i++) bytes[i] = draw(256);
  for (int i = 0; i < TAPS; i++) taps[i] = draw(100);
  for (int i = 0; i < N; i++) {
    samples[i] = (int)draw(2000) - 1000;
    words[i] = draw(100000);
    x[i] = draw(1000) / 7.0f;
  }
  for (int i = 0; i < ORDER * ORDER; i++) {
    a[i / ORDER][i % ORDER] = draw(1000) / 7.0;
    b[i / ORDER][i % ORDER] = draw(1000) / 9.0;
  }
}

static unsigned checksum(const void *data, unsigned size) {
  unsigned hash = 0;
  for (unsigned i = 0; i < size; i++) hash = hash * 31 + ((const unsigned char *)data)[i];
  return hash;
}

#define SUM(array) checksum(array, sizeof array)

/* With no arguments, it lists the kernels. */
int main(int argc, char **argv) {
  fill();
  for (int k = 0; kernels[k].name; k++) {
    if (argc < 3) puts(kernels[k].name);
    else if (strcmp(argv[1], kernels[k].name) == 0) {
      int passes = atoi(argv[2]);
      for (int pass = 0; pass < passes; pass++) kernels[k].run(pass);
      printf("%08x\n", SUM(grey) + SUM(words) + SUM(other) + SUM(counts) + SUM(y) + SUM(c));
    }
  }
  return 0;
}
