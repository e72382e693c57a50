// Switches, jumps, loops and the scopes of names.
#include <stdio.h>

typedef int name;
static int shadow(int name) { return name * 2; }

static int classify(long long value) {
  switch (value) {
    case -1: return 1;
    case 0xffffffff: return 2;
    default: return 3;
    case 1LL << 32: return 4;
  }
}

static void copy(char *to, const char *from, int count) {
  int rounds = (count + 2) / 3;
  switch (count % 3) {
    case 0: do { *to++ = *from++;
    case 2:      *to++ = *from++;
    case 1:      *to++ = *from++; } while (--rounds > 0);
  }
}

int main(void) {
  printf("%d %d %d %d\n", classify(-1), classify(0xffffffff), classify(0), classify(1LL << 32));
  char text[9] = "";
  copy(text, "abcdefgh", 7);
  puts(text);

  for (unsigned k = -2; k != 9; k++) {
    switch (k) {
      case -2: putchar('m'); __attribute__((fallthrough));
      case 1: case 2: putchar('a'); break;
      case 4 ... 6: switch (k) { case 5: continue; } putchar('r'); break;
      default: putchar('d');
    }
    putchar(' ');
  }

  int i = 0, j = 0;
  while (i++ < 2 || j++ < 2) printf("%d%d ", i, j);
  do { if (i == 7) continue; printf("%d ", i); } while (++i < 9);
  while (({ again: j--; if (j == 1) goto again; j > -2; })) printf("%d ", j);
  goto inside;
  for (i = 0; i < 12; i++) { putchar('x'); inside: putchar('y'); }
  for (;;) if (i-- < 5) break; else if (i & 1) putchar('o'); else putchar('e');
  puts("");

  name value = 1;
  { int name = 3; value += name * value; }
  { enum { name = 5 }; value += name; }
  { struct tag { name name; } s = {2}; { struct tag { char c[9]; }; value += sizeof(struct tag) * s.name; } }
  for (name name = 0; name < 2; name++) value += shadow(name);
  __typeof__(value) *pointer = &value;
  goto name;
name:
  printf("%d\n", (name)*pointer);
  return 0;
}
