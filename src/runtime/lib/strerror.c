#include <errno.h>
#include <stdio.h>

char *strerror(int number) {
  switch (number) {
  case 0: return "Success";
  case EPERM: return "Operation not permitted";
  case ENOENT: return "No such file or directory";
  case EINTR: return "Interrupted system call";
  case EIO: return "Input/output error";
  case EBADF: return "Bad file descriptor";
  case EAGAIN: return "Resource temporarily unavailable";
  case ENOMEM: return "Cannot allocate memory";
  case EACCES: return "Permission denied";
  case EINVAL: return "Invalid argument";
  case ESPIPE: return "Illegal seek";
  case EDOM: return "Numerical argument out of domain";
  case ERANGE: return "Numerical result out of range";
  default: return "Unknown error";
  }
}

void perror(const char *prefix) {
  if (prefix && *prefix) fprintf(stderr, "%s: ", prefix);
  fprintf(stderr, "%s\n", strerror(errno));
}
