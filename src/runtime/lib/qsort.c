/* A stable merge sort, so that equal elements end in the order in which glibc leaves them. */
#include <stdlib.h>

typedef int (*comparison)(const void *, const void *);

/* Elements are too small for memcpy's vector loops to pay. */
static void copy(char *to, const char *from, size_t size) {
  const char *end = from + size;
  if (((size_t)to | (size_t)from | size) % 4 == 0) {
    for (; from != end; to += 4, from += 4) *(int *)to = *(const int *)from;
  } else {
    while (from != end) *to++ = *from++;
  }
}

static void merge_sort(char *base, size_t count, size_t size, comparison compare, char *spare) {
  if (count < 2) return;
  char *middle = base + count / 2 * size, *end = base + count * size;
  merge_sort(base, count / 2, size, compare, spare);
  merge_sort(middle, count - count / 2, size, compare, spare);
  char *left = base, *right = middle, *next = spare;
  for (; left != middle; next += size) {
    int from_left = right == end || compare(left, right) <= 0;
    copy(next, from_left ? left : right, size);
    if (from_left) left += size;
    else right += size;
  }
  copy(base, spare, next - spare);
}

/* Needs no memory, for when there is none. */
static void insertion_sort(char *base, size_t count, size_t size, comparison compare) {
  for (size_t i = 1; i < count; i++) {
    for (char *at = base + i * size; at != base && compare(at - size, at) > 0; at -= size) {
      for (char *byte = at; byte != at + size; byte++) {
        char held = *byte;
        *byte = *(byte - size);
        *(byte - size) = held;
      }
    }
  }
}

void qsort(void *base, size_t count, size_t size, comparison compare) {
  char *spare = malloc(count * size);
  if (spare) merge_sort(base, count, size, compare, spare);
  else insertion_sort(base, count, size, compare);
  free(spare);
}

void *bsearch(const void *key, const void *base, size_t count, size_t size, comparison compare) {
  size_t low = 0, high = count;
  while (low < high) {
    size_t middle = (low + high) / 2;
    char *element = (char *)base + middle * size;
    int order = compare(key, element);
    if (order == 0) return element;
    if (order < 0) high = middle;
    else low = middle + 1;
  }
  return NULL;
}
