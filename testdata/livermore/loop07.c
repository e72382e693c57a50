/* Livermore kernel 7, a fragment of an equation of state: nested polynomials in q, r and t. */
#include "inputs.h"

#define N 995

void kernel(double *x, const double *u, const double *y, const double *z, double q, double r,
            double t, int n) {
  for (int i = 0; i < n; i++) {
    double here = u[i] + r * (z[i] + r * y[i]);
    double near = u[i + 3] + r * (u[i + 2] + r * u[i + 1]);
    double far = u[i + 6] + q * (u[i + 5] + q * u[i + 4]);
    x[i] = here + t * (near + t * far);
  }
}

static double x[GUARDED(N)], u[N + 6], y[N], z[N];

int main(void) {
  FILL_REAL(x);
  FILL_REAL(u);
  FILL_REAL(y);
  FILL_REAL(z);
  kernel(x + GUARD, u, y, z, 0.3, 0.7, -0.4, N);
  SHOW_REAL(x);
  return 0;
}
