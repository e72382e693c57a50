// Designators, omitted braces, overriding, address constants and compound literals.
#include <stdio.h>

struct point { int x, y; };
struct shape { char name[6]; struct point corner[2]; union { int sides; float radius; }; int last; };

#define SHAPES { \
  {"box", {{1, 2}, {3, 4}}, {4}, 9}, \
  "square", 5, 6, 7, 8, 4, 1, \
  [3].corner[1].x = 11, 12, 13, 14, \
  [2] = {.sides = 3, 8, .corner = {[1] = {.y = 2}}, .name = {'a', 'b'}}, \
  [0].corner[0] = {.y = 20}, [0].name = "i", \
}
static struct shape shapes[] = SHAPES;

static int grid[][3] = {1, 2, 3, {4}, 5, 6};
static const int count = 2;
static int twice = count * 2, scalar = {7};
static int *middle = &grid[1][1] + 2, *row = grid[2];
static const char *words[] = {"zero", [2] = "two" + 1, shapes[1].name + 2};
static struct point *literal = &(struct point){.y = 5};
static int (*printer)(const char *) = puts;
static struct ring { struct ring *next; } ring = {&ring};
static union { int whole; char bytes[4]; } overlay = {.whole = -1, .bytes[1] = 1};
int tentative[];
int tentative[4];
extern int later;
int later = 3;

static void show(const struct shape *s, int n) {
  for (; n--; s++) {
    printf("%.6s %d %d %d %d %d %d\n", s->name, s->corner[0].x, s->corner[0].y, s->corner[1].x,
           s->corner[1].y, s->sides, s->last);
  }
}

static int next(void) { static int counter = 40; return counter++; }

int main(void) {
  show(shapes, sizeof shapes / sizeof *shapes);
  struct shape local[] = SHAPES;
  show(local, sizeof local / sizeof *local);
  printf("%d %d %d %d %d\n", (int)sizeof grid, *middle, row[1], twice, scalar);
  printf("%s %d %s %s %d %d\n", words[0], !words[1], words[2], words[3], literal->y, ring.next == &ring);
  printf("%x %d %d\n", overlay.whole, (int)sizeof tentative, later);
  printer("through a pointer");

  for (int k = 0; k < 3; k++) {
    int large[100] = {k, [50] = next()};
    char text[67] = "ab";
    struct point p = {k, k + 1}, pair[] = {p, {9}, 7};
    int *q = (int[]){k, 2 * k, 0};
    printf("%d %d %d %d %d %d %d\n", large[0], large[50], large[99], text[66], pair[0].y, pair[2].x, q[1] + q[2]);
    large[99] = text[66] = q[2] = 1;
  }
  printf("%g\n", (union { unsigned bits; float value; }){0x40490fdb}.value);
  printf("%d\n", (int)sizeof (int[]){1, 2, 3});
  return 0;
}
