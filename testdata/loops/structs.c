/* Arrays of structs. None has padding, so its bytes can be summed. */
#include "loops.h"

typedef struct {
  float x, y;
} Point;

typedef struct {
  Point position;
  float speed[2];
  int mass;
  short charge;
  unsigned char kind, alive;
} Body;

static Body bodies[GUARDED(N)];
static Point points[GUARDED(N)];

CASE void initialise(Body *restrict body, const float *x, const float *y, const int *a, int n) {
  for (int i = 0; i < n; i++) { // vector
    body[i].position.x = x[i];
    body[i].position.y = y[i];
    body[i].speed[0] = y[i] / 8;
    body[i].speed[1] = -x[i] / 8;
    body[i].mass = a[i] + 1001;
    body[i].charge = a[i] * 9;
    body[i].kind = i;
    body[i].alive = a[i] > -500;
  }
}

CASE void advance(Body *body, float step, int n) {
  for (Body *end = body + n; body < end; body++) { // vector
    if (!body->alive) continue;
    body->position.x += body->speed[0] * step;
    body->position.y += body->speed[1] * step;
  }
}

CASE void copy_whole(Point *restrict point, const Body *restrict body, int n) {
  for (int i = 0; i < n; i++) // vector
    point[i] = body[i].position;
}

CASE void turn(Point *point, int n) {
  for (int i = 0; i < n; i++) { // vector
    Point old = point[i];
    point[i].x = old.x * 0.8f - old.y * 0.6f;
    point[i].y = old.x * 0.6f + old.y * 0.8f;
  }
}

CASE int moment(const Body *body, int n) {
  int sum = 0;
  for (int i = 0; i < n; i++) // vector
    sum += body[i].charge * body[i].kind + body[i].mass;
  return sum;
}

CASE void other_field_behind(Point *point, int n) {
  for (int i = 1; i < n; i++) // vector
    point[i].x += point[i - 1].y * 0.5f;
}

CASE void same_field_behind(Point *point, int n) {
  for (int i = 1; i < n; i++) // scalar
    point[i].x += point[i - 1].x * 0.5f;
}

void kernel(void) {
  CHECK_IN(bodies, initialise(bodies + GUARD, X, Y, A, N));
  CHECK_IN(bodies, advance(bodies + GUARD, 0.3f, N));
  CHECK_IN(points, copy_whole(points + GUARD, bodies + GUARD, N));
  CHECK_IN(points, turn(points + GUARD, N));
  CHECK_VALUE(moment(bodies + GUARD, N));
  CHECK_IN(points, other_field_behind(points + GUARD, N));
  CHECK_IN(points, same_field_behind(points + GUARD, N));
}

int main(void) {
  kernel();
  return 0;
}
