/* Loops that go wrong if a mask, or the order of stores, is lost in a restart. */
#include <stdlib.h>
#include "loops.h"

#define TABLE 100
#define PAGE_WORDS 1024

static int repeated[N], far_or_near[N];

CASE void masked_strided_load(int *restrict a, const int *restrict b, const int *c, int n) {
  for (int i = 0; i < n; i++) // vector
    if (c[i] > 0) a[i] += b[3 * i + 1];
}

/* The load takes what the iteration before stored, but the store does not need the load. */
CASE void stride_3_forwarded(int *restrict a, int *restrict c, int n) {
  for (int i = 0; i < n; i++) { // vector
    a[3 * i + 3] = c[i] * 2;
    c[i] = a[3 * i] + 1;
  }
}

CASE void stride_3_recurrence(int *a, int n) {
  for (int i = 0; i < 3 * n; i += 3) // scalar
    a[i + 3] += a[i] / 2;
}

/* The last store to each place must win. */
CASE void repeated_scatter(int *restrict a, const int *restrict b, const int *place, int n) {
  for (int i = 0; i < n; i++) // vector
    a[place[i]] = b[i];
}

CASE void masked_division(int *restrict a, int *restrict b, const int *restrict c, int n) {
  for (int i = 0; i < n; i++) { // vector
    int divisor = c[i] / 400;
    if (divisor != 0) {
      a[i] /= divisor;
      b[i] %= divisor;
    }
  }
}

/* The table ends long before the loop does. */
CASE void hidden_past_end(int *restrict a, const int *restrict table, const int *wanted, int n) {
  for (int i = 0; i < n; i++) // vector
    if (wanted[i]) a[i] += table[i];
}

/* The hidden elements reach more than a megabyte past the table. */
CASE void hidden_pages(int *restrict a, const int *restrict table, const int *wanted, int n) {
  for (int i = 0; i < n; i++) // vector
    if (wanted[i]) a[i] += table[i * PAGE_WORDS];
}

/* Every element is hidden, and there is no table. */
CASE void hidden_null(int *restrict a, const int *restrict table, const int *c, int n) {
  for (int i = 0; i < n; i++) // vector
    a[i] += c[i] > 1000 ? table[i] : 1;
}

CASE void hidden_gather(int *restrict a, const int *restrict table, const int *place, int n) {
  for (int i = 0; i < n; i++) // vector
    if (place[i] < TABLE) a[i] += table[place[i]];
}

void kernel(void) {
  static int wanted[N];
  int words = 2 * PAGE_WORDS + 1;
  int *block = malloc(words * sizeof(int));
  for (int i = 0; i < words; i++) block[i] = i * 7 + 1;
  FILL(repeated, 0, 23);
  for (int i = 0; i < N; i++) far_or_near[i] = i % 3 ? i % TABLE : 0x4000000 + i * PAGE_WORDS;

  CHECK(masked_strided_load(A, B, C, N));
  CHECK(stride_3_forwarded(A, C, N));
  CHECK(stride_3_recurrence(A, N));
  CHECK(repeated_scatter(A, B, repeated, N));
  CHECK(masked_division(A, B, C, N));
  for (int i = 0; i < N; i++) wanted[i] = i < TABLE && i % 5 != 0;
  CHECK(hidden_past_end(A, block + words - TABLE, wanted, N));
  for (int i = 0; i < N; i++) wanted[i] = i < 3;
  CHECK(hidden_pages(A, block, wanted, N));
  CHECK(hidden_null(A, NULL, C, N));
  CHECK(hidden_gather(A, block, far_or_near, N));
  free(block);
}

int main(void) {
  kernel();
  return 0;
}
