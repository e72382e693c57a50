/* Livermore kernel 14, particles in cells in one dimension, as three loops: gather the field at
   each particle, push the particles, and share their charge between neighbouring cells. */
#include "inputs.h"

#define N 1001
#define CELLS 2048

static double field[CELLS], slope[CELLS];
static double corner[N], felt[N], felt_slope[N], fraction[N];
static int cell[N];

void kernel(double *restrict position, double *restrict velocity, double *restrict charge,
            const double *restrict grid, double flux, int n) {
  for (int i = 0; i < n; i++) {
    int home = (int)grid[i];
    position[i] = velocity[i] = 0;
    corner[i] = home;
    felt[i] = field[home];
    felt_slope[i] = slope[home];
  }
  for (int i = 0; i < n; i++) {
    velocity[i] += felt[i] + (position[i] - corner[i]) * felt_slope[i];
    double moved = position[i] + velocity[i] + flux;
    int whole = (int)moved;
    fraction[i] = moved - whole;
    cell[i] = whole & (CELLS - 1);
    position[i] = cell[i] + fraction[i];
  }
  for (int i = 0; i < n; i++) {
    charge[cell[i]] += 1 - fraction[i];
    charge[cell[i] + 1] += fraction[i];
  }
}

static double position[GUARDED(N)], velocity[GUARDED(N)], charge[GUARDED(CELLS + 1)], grid[N];

int main(void) {
  FILL_REAL(position);
  FILL_REAL(velocity);
  FILL_BETWEEN(charge, 0, 1);
  FILL_BETWEEN(field, 0, 10);
  FILL_BETWEEN(slope, -1, 0);
  FILL_BETWEEN(grid, 0, CELLS);
  kernel(position + GUARD, velocity + GUARD, charge + GUARD, grid, 0.25, N);
  SHOW_REAL(position);
  SHOW_REAL(velocity);
  SHOW_REAL(charge);
  return 0;
}
