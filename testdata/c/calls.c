// Structs by value, function pointers, variable arguments and variable-length parameters.
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct { double re, im; } pair;
typedef struct { int cells[40]; char tail; } large;
typedef struct { char c[3]; } tiny;

static pair multiply(pair a, pair b) {
  return (pair){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}
static large shift(large value, const large *original) {
  for (int k = 0; k < 40; k++) value.cells[k] = original->cells[39 - k] + 1;
  return value;
}
static tiny rotate(tiny t) { return (tiny){{t.c[1], t.c[2], t.c[0]}}; }

static int add(int a, int b) { return a + b; }
static int subtract(int a, int b) { return a - b; }
static int (*choose(char symbol))(int, int) { return symbol == '+' ? add : &subtract; }
static int apply(int operation(int, int), int a) { return (**operation)(a, 1); }

static double total(const char *kinds, va_list list) {
  double sum = 0;
  for (; *kinds; kinds++) {
    if (*kinds == 'i') sum += va_arg(list, int);
    else if (*kinds == 'l') sum += va_arg(list, long long);
    else if (*kinds == 'd') sum += va_arg(list, double);
    else sum += va_arg(list, pair).im;
  }
  return sum;
}
static double twice(const char *kinds, ...) {
  va_list first, second;
  va_start(first, kinds);
  va_copy(second, first);
  double sum = total(kinds, first) + total(kinds, second);
  va_end(first);
  va_end(second);
  return sum;
}

static void number(int, int, double[*][*]);
static void number(int rows, int columns, double matrix[restrict static rows][columns]) {
  int width = columns;
  columns = 0;
  for (int r = 0; r < rows; r++)
    for (int c = 0; c < width; c++) matrix[r][c] = 10 * r + c;
  printf("%s %d\n", __func__, (int)sizeof *matrix);
}

int main(void) {
  pair z = {1, 2};
  z = multiply(z, multiply(z, z));
  printf("%g %g %g\n", z.re, z.im, multiply(z, z).re);
  large a = {{1, 2, 3}, 'x'}, b, c;
  a = shift(a, &a);
  c = b = a;
  printf("%d %d %c %d\n", c.cells[0], c.cells[39], c.tail, shift(c, &c).cells[1]);
  printf("%.3s\n", rotate(rotate((tiny){"abc"})).c);
  printf("%d %d\n", choose('+')(3, 4), apply(choose('-'), 10));
  printf("%.1f %g\n", twice("idlipi", 'a', 1.5f, 1LL << 33, (short)-2, z, 7), twice(""));

  int n = 3, m = 5;
  double (*matrix)[n][m + 0] = malloc(sizeof(double[n][m]));
  typedef double row[m];
  number(n, m++, *matrix);
  row *r = *matrix;
  r += 2;
  printf("%g %g %d %d %d\n", (*matrix)[1][4], r[0][3], (int)sizeof *matrix, (int)sizeof(row), (int)(r - *matrix));
  printf("%g\n", ((double (*)[n])matrix)[2][1]);
  return 0;
}
