/* Usage: programs NAME PASSES. Ordinary scalar code: calls, branches on data, and pointers. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define ITEMS 4096
#define LETTERS 20000

static unsigned state = 1, result;

static unsigned draw(unsigned limit) {
  state = state * 1664525u + 1013904223u;
  return (state >> 8) % limit;
}

static int items[ITEMS], spare[ITEMS];

static int before(int a, int b) { return a <= b; }
int (*order)(int, int) = before;

static void merge_sort(int *list, int n) {
  if (n < 2) return;
  int half = n / 2, left = 0, right = half;
  merge_sort(list, half);
  merge_sort(list + half, n - half);
  for (int i = 0; i < n; i++) {
    int take_left = right == n || (left < half && order(list[left], list[right]));
    spare[i] = list[take_left ? left++ : right++];
  }
  for (int i = 0; i < n; i++) list[i] = spare[i];
}

/* A recursive sort that compares through a function pointer. */
void sort(int pass) {
  for (int i = 0; i < ITEMS; i++) items[i] = draw(1000000);
  merge_sort(items, ITEMS);
  result = result * 31 + items[pass % ITEMS];
}

static char text[LETTERS + 1];

struct word {
  const char *start;
  int count;
  struct word *child[2];
};

static struct word pool[LETTERS / 2];

static int compare(const char *a, const char *b) {
  while (*a == *b && *a > ' ') a++, b++;
  return *a - *b;
}

/* Counts the words of a text in a binary tree. */
void words(int pass) {
  struct word *root = NULL;
  int used = 0;
  text[pass % LETTERS] = 'a' + pass % 5;
  for (const char *at = text; *at; at++) {
    if (*at == ' ' || (at > text && at[-1] != ' ')) continue;
    struct word **link = &root;
    int side;
    while (*link && (side = compare(at, (*link)->start)) != 0) link = &(*link)->child[side > 0];
    if (!*link) *(*link = &pool[used++]) = (struct word){at, 0, {NULL, NULL}};
    (*link)->count++;
  }
  result = result * 31 + used + root->count;
}

static int column[16];

static int is_safe(int row, int place) {
  for (int r = 0; r < row; r++)
    if (column[r] == place || column[r] - place == row - r || place - column[r] == row - r) return 0;
  return 1;
}

static int place_from(int row, int size) {
  if (row == size) return 1;
  int ways = 0;
  for (int place = 0; place < size; place++)
    if (is_safe(row, place)) {
      column[row] = place;
      ways += place_from(row + 1, size);
    }
  return ways;
}

/* Backtracking. */
void queens(int pass) { result = result * 31 + place_from(0, 7 + pass % 2); }

enum { PUSH, LOAD, STORE, ADD, MULTIPLY, SHIFT, LESS, JUMP_IF, HALT };

int code[] = {LOAD, 1,     PUSH, 31,   MULTIPLY, LOAD, 0,    ADD,  LOAD,    1, PUSH, 7,
              SHIFT, ADD,  STORE, 1,   LOAD,     0,    PUSH, 1,    ADD,     STORE, 0, LOAD,
              0,    PUSH,  2000, LESS, JUMP_IF,  0,    HALT};

/* An interpreter for a stack machine. */
void interpret(int pass) {
  unsigned stack[8], variables[2] = {0, result + pass}, *top = stack;
  for (const int *pc = code;;) switch (*pc++) {
      case PUSH: *top++ = *pc++; break;
      case LOAD: *top++ = variables[*pc++]; break;
      case STORE: variables[*pc++] = *--top; break;
      case ADD: top--, top[-1] += *top; break;
      case MULTIPLY: top--, top[-1] *= *top; break;
      case SHIFT: top--, top[-1] >>= *top; break;
      case LESS: top--, top[-1] = top[-1] < *top; break;
      case JUMP_IF: pc = *--top ? code + *pc : pc + 1; break;
      default: result = variables[1]; return;
    }
}

#define SLOTS 8192

static unsigned keys[SLOTS];
static unsigned short codes[SLOTS];

/* Lempel-Ziv-Welch compression, with a hash table. */
void compress(int pass) {
  unsigned prefix = pass % 256, known = 256;
  for (int i = 0; i < SLOTS; i++) keys[i] = 0;
  for (int i = 0; i < LETTERS; i++) {
    unsigned key = prefix << 8 | text[i], slot = key * 2654435761u >> 19;
    while (keys[slot] && keys[slot] != key) slot = (slot + 1) % SLOTS;
    if (keys[slot]) {
      prefix = codes[slot];
      continue;
    }
    if (known < SLOTS / 2) keys[slot] = key, codes[slot] = known++;
    result = result * 31 + prefix;
    prefix = text[i];
  }
}

const struct {
  const char *name;
  void (*run)(int);
} programs[] = {{"sort", sort},           {"words", words},       {"queens", queens},
                {"interpret", interpret}, {"compress", compress}, {NULL, NULL}};

/* With no arguments, it lists the programs. */
int main(int argc, char **argv) {
  for (int i = 0; i < LETTERS; i++) text[i] = draw(5) ? 'a' + draw(6) : ' ';
  for (int k = 0; programs[k].name; k++) {
    if (argc < 3) puts(programs[k].name);
    else if (strcmp(argv[1], programs[k].name) == 0) {
      int passes = atoi(argv[2]);
      for (int pass = 0; pass < passes; pass++) programs[k].run(pass);
      printf("%08x\n", result);
    }
  }
  return 0;
}
