/* Strings, structs and the heap: a binary tree of the words in a text. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct node {
  char word[12];
  int count;
  struct node *child[2];
} node;

static const char text[] =
    "a region runs again from its start after a fault, so a region must leave its inputs "
    "as it found them, and a fault must find the region short enough to finish";

static void add(node **at, const char *word) {
  while (*at) {
    int order = strcmp(word, (*at)->word);
    if (order == 0) break;
    at = &(*at)->child[order > 0];
  }
  if (!*at) {
    *at = calloc(1, sizeof(node));
    strcpy((*at)->word, word);
  }
  (*at)->count++;
}

static int print_repeated(const node *tree) {
  if (!tree) return 0;
  int words = print_repeated(tree->child[0]);
  if (tree->count > 1) printf("%-8s%3d\n", tree->word, tree->count);
  return words + 1 + print_repeated(tree->child[1]);
}

int main(void) {
  node *root = NULL;
  char word[12];
  int length = 0;
  for (size_t i = 0; i < sizeof text; i++) {
    switch (text[i]) {
      case ' ':
      case ',':
      case '\0':
        word[length] = '\0';
        if (length > 0) add(&root, word);
        length = 0;
        break;
      default:
        word[length++] = text[i];
    }
  }
  printf("%d different words\n", print_repeated(root));
  return 0;
}
