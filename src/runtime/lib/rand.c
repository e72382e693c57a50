/* The sequence of glibc: each number is the sum of those 3 and 31 places before it. */
enum { LONG_LAG = 31, SHORT_LAG = 3, WARM_UP = 310 };

static unsigned history[LONG_LAG];
static int front, rear;

static int next(void) {
  unsigned sum = history[front] += history[rear];
  if (++front == LONG_LAG) front = 0;
  if (++rear == LONG_LAG) rear = 0;
  return sum >> 1;
}

static void start(unsigned seed) {
  int value = seed ? seed : 1;
  for (int i = 0; i < LONG_LAG; i++) {
    history[i] = value;
    /* value * 16807 modulo 2^31 - 1, by Schrage's method, which cannot overflow. */
    value = 16807 * (value % 127773) - 2836 * (value / 127773);
    if (value < 0) value += 2147483647;
  }
  front = SHORT_LAG;
  rear = 0;
  for (int i = 0; i < WARM_UP; i++) next();
}

static int draw(void) {
  if (front == rear) start(1);
  return next();
}

int rand(void) { return draw(); }
long random(void) { return draw(); }
void srand(unsigned seed) { start(seed); }
void srandom(unsigned seed) { start(seed); }
