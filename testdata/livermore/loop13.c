/* Livermore kernel 13, particles in cells in two dimensions. A particle is accelerated by the
   field of its cell, moves, drifts, and is counted in a cell that others may share. */
#include "inputs.h"

#define N 1000
#define SIDE 64

typedef struct {
  double x, y, vx, vy;
} Particle;

static double field_x[SIDE][SIDE], field_y[SIDE][SIDE], density[SIDE][SIDE];
static double drift_x[SIDE], drift_y[SIDE];
static int shift_x[SIDE], shift_y[SIDE];

static inline int wrap(int cell) { return cell & (SIDE - 1); }

void kernel(Particle *restrict particles, int n) {
  for (int i = 0; i < n; i++) {
    Particle *p = &particles[i];
    int column = wrap((int)p->x), row = wrap((int)p->y);
    p->vx += field_x[row][column];
    p->vy += field_y[row][column];
    p->x += p->vx;
    p->y += p->vy;
    column = wrap((int)p->x);
    row = wrap((int)p->y);
    p->x += drift_x[column];
    p->y += drift_y[row];
    density[wrap(row + shift_y[row])][wrap(column + shift_x[column])] += 1;
  }
}

static Particle particles[GUARDED(N)];

int main(void) {
  for (int row = 0; row < SIDE; row++) {
    FILL_BETWEEN(field_x[row], -1, 1);
    FILL_BETWEEN(field_y[row], -1, 1);
  }
  FILL_BETWEEN(drift_x, -0.5, 0.5);
  FILL_BETWEEN(drift_y, -0.5, 0.5);
  FILL(shift_x, -1, 3);
  FILL(shift_y, -1, 3);
  for (int i = 0; i < COUNT(particles); i++) {
    double draw[4];
    FILL_BETWEEN(draw, 0, 1);
    particles[i].x = SIDE * draw[0];
    particles[i].y = SIDE * draw[1];
    particles[i].vx = 4 * draw[2] - 2;
    particles[i].vy = 4 * draw[3] - 2;
  }
  kernel(particles + GUARD, N);
  printf("particles %08x: %.17g %.17g\n", checksum(particles, sizeof particles),
         particles[GUARD].x, particles[GUARD].y);
  printf("density %08x\n", checksum(density, sizeof density));
  return 0;
}
