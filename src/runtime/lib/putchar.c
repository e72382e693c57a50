/* SPIM's system call and nothing else, so that a program which prints only this way runs there. */
int putchar(int c) {
  __builtin_host_putchar(c);
  return (unsigned char)c;
}
