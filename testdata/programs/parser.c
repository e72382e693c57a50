/* Writes random expressions, parses them by recursive descent, and evaluates the trees. */
#include <ctype.h>
#include <stdio.h>

typedef struct Tree {
  char kind;
  unsigned value;
  const struct Tree *left, *right;
} Tree;

static char text[4096], *end;
static const char *cursor;
static Tree trees[2048];
static int tree_count;
static unsigned state = 5, variables[26];

static unsigned below(unsigned limit) { return ((state = state * 214013u + 2531011u) >> 16) % limit; }

static void write_expression(int depth) {
  switch (depth == 0 ? below(2) : 2 + below(5)) {
  case 0:
    for (int digits = 1 + below(3); digits > 0; digits--) *end++ = '0' + below(10);
    break;
  case 1:
    *end++ = 'a' + below(26);
    break;
  case 2:
    *end++ = below(2) ? '-' : ' ';
    *end++ = '(';
    write_expression(depth - 1);
    *end++ = ')';
    break;
  default:
    write_expression(depth - 1);
    *end++ = "+-*/%"[below(5)];
    write_expression(depth - 1);
  }
}

static const Tree *tree(char kind, unsigned value, const Tree *left, const Tree *right) {
  trees[tree_count] = (Tree){kind, value, left, right};
  return &trees[tree_count++];
}

static char peek(void) {
  while (*cursor == ' ') cursor++;
  return *cursor;
}

static const Tree *sum(void);

static const Tree *factor(void) {
  char first = peek();
  if (isdigit(first)) {
    unsigned value = 0;
    while (isdigit(*cursor)) value = 10 * value + (*cursor++ - '0');
    return tree('n', value, NULL, NULL);
  }
  cursor++;
  if (first == '-') return tree('~', 0, factor(), NULL);
  if (first != '(') return tree('v', first - 'a', NULL, NULL);
  const Tree *inner = sum();
  cursor++;
  return inner;
}

static const Tree *product(void) {
  const Tree *left = factor();
  for (char kind; (kind = peek()) == '*' || kind == '/' || kind == '%';) {
    cursor++;
    left = tree(kind, 0, left, factor());
  }
  return left;
}

static const Tree *sum(void) {
  const Tree *left = product();
  for (char kind; (kind = peek()) == '+' || kind == '-';) {
    cursor++;
    left = tree(kind, 0, left, product());
  }
  return left;
}

static unsigned evaluate(const Tree *node) {
  if (node->kind == 'n') return node->value;
  if (node->kind == 'v') return variables[node->value]++;
  unsigned left = evaluate(node->left);
  if (node->kind == '~') return -left;
  unsigned right = evaluate(node->right);
  switch (node->kind) {
  case '+': return left + right;
  case '-': return left - right;
  case '*': return left * right;
  case '/': return right ? left / right : left;
  default: return right ? left % right : left;
  }
}

int main(void) {
  unsigned digest = 0, characters = 0;
  for (int round = 1; round <= 60; round++) {
    end = text;
    write_expression(2 + round % 7);
    *end = 0;
    cursor = text;
    tree_count = 0;
    unsigned value = evaluate(sum());
    if (cursor != end) return 1;
    if (round % 14 == 0) printf("%s = %u\n", text, value);
    digest = digest * 33 + value;
    characters += end - text;
  }
  printf("%u characters, digest %08x\n", characters, digest);
  return 0;
}
