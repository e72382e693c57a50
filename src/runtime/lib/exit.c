void exit(int status) { __builtin_host_exit(status); }
void _Exit(int status) { __builtin_host_exit(status); }
void _exit(int status) { __builtin_host_exit(status); }

/* A shell reports 134 for a process that SIGABRT ended. */
void abort(void) { __builtin_host_exit(134); }

void __assert_fail(const char *condition, const char *file, unsigned line, const char *function) {
  int arguments[4] = {(int)file, line, (int)function, (int)condition};
  __builtin_host_printf(2, (int)"%s:%u: %s: Assertion `%s' failed.\n", (int)arguments);
  abort();
}
