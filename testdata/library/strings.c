#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int sign(int x) { return (x > 0) - (x < 0); }

static unsigned char area[1500];

static unsigned checksum(void) {
  unsigned sum = 0;
  for (int i = 0; i < sizeof area; i++) sum = sum * 31 + area[i];
  return sum;
}

int main(void) {
  static const int sizes[] = {0, 1, 3, 4, 7, 255, 256, 257, 600};
  for (int s = 0; s < 9; s++) {
    unsigned sum = 0;
    for (int offset = 0; offset < 5; offset++) {
      for (int i = 0; i < sizeof area; i++) area[i] = i * 7;
      memcpy(area + offset, area + 800, sizes[s]);
      memmove(area + 5 + offset, area + 7, sizes[s]);
      sum += checksum();
      memset(area + 700 + offset, 0x1a5, sizes[s]);
      sum += checksum();
    }
    printf("%d %u\n", sizes[s], sum);
  }

  int (*const classes[])(int) = {isalnum, isalpha, isblank, iscntrl, isdigit, isgraph,
                                 islower, isprint, ispunct, isspace, isupper, isxdigit};
  for (int i = 0; i < 12; i++) {
    int sum = 0;
    for (int c = EOF; c < 256; c++) sum += classes[i](c) ? c * c + 1 : 0;
    printf("%d ", sum);
  }
  printf("%c%c%c\n", toupper('q'), tolower('Q'), toupper('{'));

  char text[40] = "xxxxxxxxxx";
  strncpy(text, "ab", 5);
  printf("%d %d %c\n", (int)strlen(text), text[4], text[5]);
  strncat(strcat(strcpy(text, ",one"), ", two,,"), "three four", 5);
  printf("%s|%s|%s|%s\n", strchr(text, 't'), strrchr(text, ','), strstr(text, "two"), strpbrk(text, "wh"));
  printf("%d %d %d %d\n", !strstr(text, "four"), *strchr(text, 0), (int)strspn(text, "no,"), (int)strcspn(text, " "));
  printf("%d %d %d %d %d\n", sign(strcmp("a\xe9", "az")), sign(strncmp("abc", "abd", 2)), sign(strcmp("", "a")),
         sign(memcmp("a\0b", "a\0c", 3)), sign(strcasecmp("HELLO", "hello")));
  char *copy = strdup(text);
  for (char *word = strtok(copy, ", "); word; word = strtok(NULL, ", ")) puts(word);
  printf("%s %s\n", (char *)memchr(text, 'h', 40), strndup(text, 3));
  return 0;
}
