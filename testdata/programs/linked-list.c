/* A singly linked list that is reversed, filtered and merge-sorted in place. */
#include <stdio.h>
#include <stdlib.h>

typedef struct Node {
  struct Node *next;
  int value;
} Node;

static Node *push(Node *list, int value) {
  Node *node = malloc(sizeof *node);
  node->next = list;
  node->value = value;
  return node;
}

static Node *reverse(Node *list) {
  Node *done = NULL;
  while (list) {
    Node *rest = list->next;
    list->next = done;
    done = list;
    list = rest;
  }
  return done;
}

static void remove_multiples(Node **link, int divisor) {
  while (*link) {
    Node *node = *link;
    if (node->value % divisor != 0) {
      link = &node->next;
    } else {
      *link = node->next;
      free(node);
    }
  }
}

static Node *merge(Node *a, Node *b) {
  Node *head, **tail = &head;
  while (a && b) {
    Node **least = b->value < a->value ? &b : &a;
    *tail = *least;
    tail = &(*least)->next;
    *least = *tail;
  }
  *tail = a ? a : b;
  return head;
}

static Node *sort(Node *list) {
  if (!list || !list->next) return list;
  Node *middle = list;
  for (Node *fast = list->next; fast && fast->next; fast = fast->next->next) middle = middle->next;
  Node *second = middle->next;
  middle->next = NULL;
  return merge(sort(list), sort(second));
}

static void show(const char *stage, const Node *list) {
  unsigned length = 0, digest = 0, descents = 0;
  for (const Node *node = list; node; node = node->next) {
    length++;
    digest = digest * 31 + node->value;
    descents += node->next && node->next->value < node->value;
  }
  printf("%-8s %4u nodes, %4u descents, digest %08x\n", stage, length, descents, digest);
}

int main(void) {
  Node *list = NULL;
  unsigned state = 3;
  for (int i = 0; i < 1500; i++) list = push(list, (state = state * 69069u + 1) >> 18);
  show("built", list);
  show("reversed", list = reverse(list));
  remove_multiples(&list, 3);
  show("filtered", list);
  show("sorted", list = sort(list));
  remove_multiples(&list, 1);
  return list != NULL;
}
