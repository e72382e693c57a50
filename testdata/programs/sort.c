/* Recursion, function pointers and data-dependent branches: two sorts that must agree. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define N 3000

static void merge_sort(int *items, int *spare, int n) {
  if (n < 2) return;
  int half = n / 2, left = 0, right = half;
  merge_sort(items, spare, half);
  merge_sort(items + half, spare, n - half);
  for (int i = 0; i < n; i++) {
    int take_left = right == n || (left < half && items[left] <= items[right]);
    spare[i] = items[take_left ? left++ : right++];
  }
  for (int i = 0; i < n; i++) items[i] = spare[i];
}

static void shell_sort(int *items, int n, int (*before)(int, int)) {
  for (int gap = n / 2; gap > 0; gap /= 2)
    for (int i = gap; i < n; i++) {
      int item = items[i], j = i;
      for (; j >= gap && before(item, items[j - gap]); j -= gap) items[j] = items[j - gap];
      items[j] = item;
    }
}

static int less(int a, int b) { return a < b; }

int main(void) {
  int *first = malloc(N * sizeof(int)), *second = malloc(N * sizeof(int));
  int *spare = calloc(N, sizeof(int));
  unsigned state = 7;
  for (int i = 0; i < N; i++) {
    state = state * 22695477u + 1;
    first[i] = (int)(state >> 12) - 500000;
  }
  memcpy(second, first, N * sizeof(int));
  merge_sort(first, spare, N);
  shell_sort(second, N, less);
  printf("%s\n", memcmp(first, second, N * sizeof(int)) == 0 ? "agree" : "differ");
  for (int i = 0; i < N; i += N / 6) printf("%5d: %+8d\n", i, first[i]);
  free(first);
  free(second);
  free(spare);
  return 0;
}
