/* The stack that variable-length arrays and alloca use, as large as a process's usual stack. */
static _Alignas(8) char area[8 << 20];
char *__array_stack_top = area;

void abort(void);

/* Places an array at `from` or just after it, and makes its end the top. */
void *__array_stack_place(char *from, unsigned size, unsigned align) {
  unsigned start = ((unsigned)from + align - 1) & -align, end = (unsigned)area + sizeof area;
  if (start > end || size > end - start) {
    char *message = "variable-length arrays or alloca need more than the limit of 8 MiB\n";
    __builtin_host_printf(2, (int)message, 0);
    abort();
  }
  __array_stack_top = (char *)(start + size);
  return (void *)start;
}
