// The layout of structs, bit-fields and packed structs, and access to their members.
#include <stddef.h>
#include <stdio.h>
#include <string.h>

struct plain { char c; double d; short s; long long l; };
struct fields { char c; int a : 5; unsigned b : 20; int : 0; short s : 9; _Bool f : 1; };
struct wide { int a : 3; long long b : 40; unsigned long long c : 64; long long d : 30; };
struct unnamed { char c; int : 7; char d : 3, e : 6; };
struct __attribute__((packed)) packed { char c; int i; double d; short s[3]; struct plain p; };
struct tight { unsigned a : 3; int b : 31; long long c : 61; } __attribute__((__packed__));
struct one { char c; int i __attribute__((packed)); short s; };
#pragma pack(push, 2)
struct pragma { char c; int i; int a : 20, b : 20; long long l; char z; int : 0; char y; };
#pragma pack(pop)
struct aligned { char c; _Alignas(16) char d; int i __attribute__((aligned(8))); };
union mixed { unsigned char bytes[5]; int low : 12; struct { short a, b; }; };
struct flexible { char c; double rest[]; };
typedef int loose __attribute__((aligned(1)));

static void dump(const void *object, size_t size) {
  for (size_t k = 0; k < size; k++) printf("%02x", ((const unsigned char *)object)[k]);
  puts("");
}
#define SHAPE(type) printf(#type " %d %d\n", (int)sizeof(type), (int)_Alignof(type))
#define DUMP(object) dump(&object, sizeof object)

static struct fields fields = {1, -3, 0xfffff, -200, 1};
static struct wide wide = {-1, -0x123456789, 0x8000000000000001, 5};
static struct tight tight = {5, -2, -0x123456789abcdef};
static struct packed packed;
static struct pragma pragma = {1, 2, -3, 4, 5, 6, 7};
static char buffer[3] __attribute__((aligned(256)));
_Static_assert(offsetof(struct packed, s[2]) == 17, "packed members have no padding");

static double sum(struct plain p) { return p.c + p.d + p.s + p.l; }

int main(void) {
  SHAPE(struct plain); SHAPE(struct fields); SHAPE(struct wide); SHAPE(struct unnamed);
  SHAPE(struct packed); SHAPE(struct tight); SHAPE(struct one); SHAPE(struct pragma);
  SHAPE(struct aligned); SHAPE(union mixed); SHAPE(struct flexible);
  DUMP(fields); DUMP(wide); DUMP(tight); DUMP(pragma);

  fields.a += 20; fields.b++; fields.s = 256; fields.f = 4;
  printf("%d %d %d %d", fields.a, fields.b, fields.s, fields.f);
  printf(" %d", fields.b - 1 < 0);
  printf(" %d", (fields.a = 17));
  printf(" %d\n", fields.b--);
  wide.b *= 3; wide.c >>= 1; wide.d = -wide.d;
  printf("%d %lld %llx %d\n", wide.a, (long long)wide.b, (unsigned long long)wide.c, (int)wide.d);
  tight.b -= 1000000; tight.c += 12345; tight.a ^= 7;
  printf("%d %d %lld\n", tight.a, tight.b, (long long)tight.c);
  pragma.i = -5; pragma.b = -77777; pragma.l <<= 33;
  DUMP(fields); DUMP(wide); DUMP(tight); DUMP(pragma);

  struct packed *p = &packed;
  p->i = -123456; p->d = 2.5; p->d *= 3;
  for (int k = 0; k < 3; k++) p->s[k] = -300 * k;
  p->p = (struct plain){1, 0.5, 2, 1LL << 33};
  p->p.l++;
  printf("%d %g %d %.1f %.1f\n", p->i, p->d, p->s[2], sum(p->p), sum(p->i ? p->p : p->p));

  union mixed mixed = {{0xfe, 0xff, 2, 1}};
  printf("%d %d %d %x\n", mixed.low, mixed.a, mixed.b, *(loose *)(mixed.bytes + 1));
  _Alignas(64) char local[3];
  printf("%d %d\n", (int)((size_t)buffer % 256), (int)((size_t)local % 64));
  printf("%d\n", (int)(size_t)&((struct plain *)0)->s);
  return 0;
}
