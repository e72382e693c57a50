/* The source of the .s files here. They stay as they are when the compiler changes. */
#define N 1500
#define SIDE 40

unsigned char bytes[3 * N], grey[N];
short samples[N];
unsigned words[SIDE * SIDE], other[SIDE * SIDE];
float x[N], y[N];
double u[N], v[N];

static unsigned state = 1;

unsigned draw(unsigned limit) {
  state = state * 1664525u + 1013904223u;
  return (state >> 8) % limit;
}

unsigned ways(unsigned n) { return n < 2 ? 1 : ways(n - 1) + ways(n - 2); }

unsigned kernel(int pass) {
  unsigned sum = 0;
  for (int i = 0; i < N; i++) grey[i] = (77 * bytes[3 * i] + 29 * bytes[3 * i + 2] + pass) >> 7;
  for (int i = 0; i < N; i++) y[i] = x[i] * 0.75f + grey[i];
  for (int i = 0; i < N; i++) v[i] = u[i] * y[i] + pass;
  for (int i = 0; i < N; i++)
    if (samples[i] > 100) other[i] = words[grey[i]] + (int)v[i];
  for (int r = 0; r < SIDE; r++)
    for (int i = 0; i < SIDE; i++) words[i * SIDE + r] = other[r * SIDE + i] ^ pass;
  for (int i = 0; i < N; i++) sum += words[i] >> 3;
  return sum + ways(9);
}

int main(void) {
  unsigned sum = 0;
  for (int i = 0; i < 3 * N; i++) bytes[i] = draw(256);
  for (int i = 0; i < N; i++) {
    samples[i] = (int)draw(2000) - 1000;
    x[i] = draw(1000) / 7.0f;
    u[i] = draw(1000) / 9.0;
  }
  for (int pass = 0; pass < 6; pass++) sum = sum * 31 + kernel(pass);
  return sum % 101;
}
