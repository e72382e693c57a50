/* Stands for an empty `asm` statement: no access to memory is moved across a call. */
void __barrier(void) __attribute__((noinline));
void __barrier(void) {}
