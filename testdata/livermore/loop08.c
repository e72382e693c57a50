/* Livermore kernel 8, alternating-direction integration of three coupled fields on a narrow grid.
   A step couples their central differences along y, and diffuses each field along x. */
#include "inputs.h"

#define ROWS 500
#define COLUMNS 4

typedef double Grid[ROWS][COLUMNS];

/* Index 0 of a field is the present and index 1 the next time level. */
static Grid u[2], v[2], w[2];
static double du[GUARDED(ROWS)], dv[GUARDED(ROWS)], dw[GUARDED(ROWS)];

static inline double curvature(const double *point) { return point[1] - 2 * point[0] + point[-1]; }

void kernel(double *restrict du, double *restrict dv, double *restrict dw,
            const double *restrict a, double sigma, int rows) {
  for (int x = 1; x < COLUMNS - 1; x++) {
    for (int y = 1; y < rows - 1; y++) {
      du[y] = u[0][y + 1][x] - u[0][y - 1][x];
      dv[y] = v[0][y + 1][x] - v[0][y - 1][x];
      dw[y] = w[0][y + 1][x] - w[0][y - 1][x];
      u[1][y][x] =
          u[0][y][x] + a[0] * du[y] + a[1] * dv[y] + a[2] * dw[y] + sigma * curvature(&u[0][y][x]);
      v[1][y][x] =
          v[0][y][x] + a[3] * du[y] + a[4] * dv[y] + a[5] * dw[y] + sigma * curvature(&v[0][y][x]);
      w[1][y][x] =
          w[0][y][x] + a[6] * du[y] + a[7] * dv[y] + a[8] * dw[y] + sigma * curvature(&w[0][y][x]);
    }
  }
}

int main(void) {
  static double coupling[9];
  FILL_BETWEEN(coupling, -0.2, 0.2);
  for (int y = 0; y < ROWS; y++) {
    FILL_REAL(u[0][y]);
    FILL_REAL(v[0][y]);
    FILL_REAL(w[0][y]);
  }
  kernel(du + GUARD, dv + GUARD, dw + GUARD, coupling, 0.15, ROWS);
  printf("fields %08x %08x %08x\n", checksum(u, sizeof u), checksum(v, sizeof v),
         checksum(w, sizeof w));
  SHOW_REAL(du);
  SHOW_REAL(dv);
  SHOW_REAL(dw);
  return 0;
}
