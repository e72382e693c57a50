/* An array of structs, with fields of several sizes updated in place. */
#include "harness.h"

#define N 4001

struct particle {
  float position, velocity;
  int bounces;
  short age;
  unsigned char flags, colour;
};

void kernel(struct particle *p, float step, int n) {
  for (int i = 0; i < n; i++) {
    p[i].position += p[i].velocity * step;
    p[i].age++;
    p[i].bounces += p[i].flags & 3;
  }
}

static struct particle particles[GUARDED(N)];

int main(void) {
  for (int i = 0; i < COUNT(particles); i++) {
    particles[i].position = next_random() / 1000.0f;
    particles[i].velocity = next_random() / 70000.0f;
    particles[i].age = i;
    particles[i].flags = next_random();
  }
  kernel(particles + GUARD, 0.01f, N);
  printf("%08x\n", checksum(particles, sizeof particles));
  for (int i = GUARD + N - 2; i <= GUARD + N; i++)
    printf("%.9g %d %d\n", particles[i].position, particles[i].age, particles[i].bounces);
  return 0;
}
