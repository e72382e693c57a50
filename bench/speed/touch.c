/* Usage: touch ALLOCATED TOUCHED PASSES. The sizes are in megabytes. */
#include <stdlib.h>

int main(int argc, char **argv) {
  int *words = malloc(atoi(argv[1]) << 20);
  int count = atoi(argv[2]) << 18, passes = atoi(argv[3]);
  for (int pass = 0; pass < passes; pass++)
    for (int i = 0; i < count; i++) words[i] = i ^ pass;
  return words[count - 1] != ((count - 1) ^ (passes - 1));
}
