/* Every clock reads simulated time, which starts at 0 and takes a nanosecond a cycle. */
#include <sys/resource.h>
#include <sys/times.h>

static struct timeval elapsed(void) {
  struct timespec now;
  struct timeval result;
  __builtin_host_clock((int)&now);
  result.tv_sec = now.tv_sec;
  result.tv_usec = now.tv_nsec / 1000;
  return result;
}

int clock_gettime(clockid_t which, struct timespec *now) {
  __builtin_host_clock((int)now);
  return 0;
}

int gettimeofday(struct timeval *now, void *zone) {
  if (now) *now = elapsed();
  return 0;
}

clock_t clock(void) {
  struct timeval now = elapsed();
  return (unsigned long)now.tv_sec * CLOCKS_PER_SEC + now.tv_usec;
}

time_t time(time_t *result) {
  struct timeval now = elapsed();
  if (result) *result = now.tv_sec;
  return now.tv_sec;
}

double difftime(time_t end, time_t start) { return (double)end - start; }

int getrusage(int who, struct rusage *usage) {
  usage->ru_utime = elapsed();
  usage->ru_stime.tv_sec = usage->ru_stime.tv_usec = usage->ru_maxrss = 0;
  return 0;
}

int clock_getres(clockid_t which, struct timespec *step) {
  if (step) *step = (struct timespec){0, 1};
  return 0;
}

int timespec_get(struct timespec *now, int base) {
  __builtin_host_clock((int)now);
  return base;
}

/* In hundredths of a second, as on Linux. */
clock_t times(struct tms *usage) {
  struct timeval now = elapsed();
  clock_t ticks = now.tv_sec * 100 + now.tv_usec / 10000;
  if (usage) *usage = (struct tms){ticks};
  return ticks;
}
