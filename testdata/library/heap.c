#include <malloc.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct item { int key, order; };

static int by_key(const void *a, const void *b) {
  return ((const struct item *)a)->key - ((const struct item *)b)->key;
}

static int by_letter(const void *a, const void *b) { return *(const char *)a - *(const char *)b; }

static unsigned char *blocks[50];
static int sizes[50];

int main(void) {
  int damaged = 0, misaligned = 0;
  for (int step = 0; step < 1000; step++) {
    int i = rand() % 50, size = rand() % (step % 50 ? 200 : 70000) + 1, kind = rand() % 4;
    for (int j = 0; j < sizes[i]; j++) damaged += blocks[i][j] != i;
    if (step % 300 == 100) sbrk(3);
    if (kind != 0) free(blocks[i]);
    if (kind == 0) {
      blocks[i] = realloc(blocks[i], size);
      for (int j = 0; j < size && j < sizes[i]; j++) damaged += blocks[i][j] != i;
    } else if (kind == 1) {
      blocks[i] = calloc(size, 1);
      for (int j = 0; j < size; j++) damaged += blocks[i][j] != 0;
    } else {
      blocks[i] = kind == 2 ? malloc(size) : memalign(256, size);
    }
    misaligned += (uintptr_t)blocks[i] % (kind == 3 ? 256 : 8) != 0;
    memset(blocks[i], i, sizes[i] = size);
  }
  printf("damaged %d, misaligned %d\n", damaged, misaligned);

  /* Far more than the machine's memory, unless freed blocks are merged and used again. */
  int failed = 0;
  for (int i = 1; i <= 500; i++) {
    void *volatile block = malloc(i * 20000);
    failed += !block;
    free(block);
  }
  volatile size_t huge = -1;
  void *aligned;
  printf("%d %d %d\n", failed, !malloc(huge), !calloc(huge / 2, 4));
  printf("%d", posix_memalign(&aligned, 24, 1));
  printf(" %d", posix_memalign(&aligned, 4096, 1));
  printf(" %d\n", (int)((uintptr_t)aligned % 4096));

  struct item items[20], wanted = {3}, absent = {9};
  srand(4000000000U);
  for (int i = 0; i < 20; i++) items[i].key = rand() % 5, items[i].order = i;
  qsort(items, 20, sizeof *items, by_key);
  for (int i = 0; i < 20; i++) printf("%d:%d ", items[i].key, items[i].order);
  struct item *found = bsearch(&wanted, items, 20, sizeof *items, by_key);
  printf("%d %d\n", found->key, !bsearch(&absent, items, 20, sizeof *items, by_key));
  char letters[] = "restartmarkers";
  qsort(letters, strlen(letters), 1, by_letter);
  puts(letters);
  return 0;
}
