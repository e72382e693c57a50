/* Livermore kernel 9, integrating predictors: the first of each record of 25 values becomes a
   weighted sum of ten of the others. */
#include "inputs.h"

#define N 1001
#define RECORD 25

void kernel(double (*restrict records)[RECORD], const double *restrict weight, double step, int n) {
  for (int i = 0; i < n; i++) {
    double *record = records[i];
    double sum = weight[6] * record[12];
    for (int k = 5; k >= 0; k--) sum += weight[k] * record[6 + k];
    record[0] = sum + step * (record[4] + record[5]) + record[2];
  }
}

static double records[GUARDED(N * RECORD)], weight[7];

int main(void) {
  FILL_REAL(records);
  FILL_BETWEEN(weight, -1, 1);
  kernel((double (*)[RECORD])(records + GUARD), weight, 0.05, N);
  SHOW_REAL(records);
  return 0;
}
