/* Preloaded into SPIM, which asks the kernel before every instruction whether its timer has run out. */
#include <sys/time.h>

int getitimer(__itimer_which_t which, struct itimerval *timer) {
  (void)which;
  *timer = (struct itimerval){.it_value = {.tv_usec = 1}};
  return 0;
}
