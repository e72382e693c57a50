/* Local variable-length arrays: their sizes, their lifetimes, and the reuse of their room. */
#include <stdio.h>

static int triangle(int n) {
  if (n == 0) return 0;
  int row[n];
  for (int i = 0; i < n; i++) row[i] = i + 1;
  int below = triangle(n - 1);
  return below + row[n - 1] + row[0];
}

static double trace(int n, int m) {
  typedef double Row[m];
  Row a[n], b;
  n = m = 2;
  for (int i = 0; i < 3; i++) a[i][i] = b[i] = i + 0.5;
  printf("%d %d %d\n", (int)sizeof a, (int)sizeof *a, (int)((char *)(&b + 1) - (char *)b));
  return a[0][0] + a[1][1] + a[2][2] + b[2];
}

/* Each turn takes over a megabyte, so the room must be used again. */
static int turns(int n) {
  int sum = 0, again = 20;
  for (int k = 1; k <= 20; k++) {
    char outer[n + k];
    outer[n + k - 1] = k;
    {
      _Alignas(64) char inner[k];
      inner[0] = 100;
      sum += (unsigned long)inner % 64 + inner[0];
    }
    if (k % 2) continue;
    sum += triangle(3);
    sum += outer[n + k - 1];
  }
top:;
  char last[n];
  last[0] = again;
  if (--again) goto top;
  return sum + last[0];
}

int main(void) {
  int n = 3, total = 0;
  printf("%d %g\n", triangle(10), trace(3, 5));
  char once[n++];
  for (int k = 0; k < 10; k++) total += turns(1 << 20);
  printf("%d %d %d\n", total, n, (int)sizeof once);
  return 0;
}
