/* Livermore kernel 10, difference predictors: a new value enters the table of backward
   differences, of orders 0 to 9, that each record keeps. */
#include "inputs.h"

#define N 501
#define RECORD 25
#define FIRST 4
#define ORDER 9

void kernel(double (*records)[RECORD], double (*fresh)[RECORD], int n) {
  for (int i = 0; i < n; i++) {
    double value = fresh[i][FIRST];
    for (int k = FIRST; k < FIRST + ORDER; k++) {
      double difference = value - records[i][k];
      records[i][k] = value;
      value = difference;
    }
    records[i][FIRST + ORDER] = value;
  }
}

static double records[GUARDED(N * RECORD)], fresh[N][RECORD];

int main(void) {
  FILL_REAL(records);
  for (int i = 0; i < N; i++) FILL_REAL(fresh[i]);
  kernel((double (*)[RECORD])(records + GUARD), fresh, N);
  SHOW_REAL(records);
  return 0;
}
