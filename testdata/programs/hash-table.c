/* An open-addressed table of strings that grows, with deletions that leave tombstones. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum state { EMPTY, FULL, DELETED };

typedef struct {
  char key[12];
  int count;
  enum state state;
} Entry;

typedef struct {
  Entry *entries;
  unsigned capacity, used, live, probes;
} Table;

static unsigned hash(const char *text) {
  unsigned value = 2166136261u;
  while (*text) value = (value ^ (unsigned char)*text++) * 16777619u;
  return value;
}

/* The key's entry, or else the one where it should go. */
static Entry *find(Table *table, const char *key) {
  Entry *spare = NULL;
  for (unsigned at = hash(key);; at++) {
    Entry *entry = &table->entries[at & (table->capacity - 1)];
    table->probes++;
    if (entry->state == EMPTY) return spare ? spare : entry;
    if (entry->state == DELETED) spare = spare ? spare : entry;
    else if (strcmp(entry->key, key) == 0) return entry;
  }
}

static void resize(Table *table, unsigned capacity) {
  Table larger = {calloc(capacity, sizeof(Entry)), capacity, table->live, table->live, table->probes};
  for (unsigned i = 0; i < table->capacity; i++)
    if (table->entries[i].state == FULL) *find(&larger, table->entries[i].key) = table->entries[i];
  free(table->entries);
  *table = larger;
}

static void add(Table *table, const char *key) {
  if (4 * table->used >= 3 * table->capacity) resize(table, 2 * table->capacity);
  Entry *entry = find(table, key);
  if (entry->state != FULL) {
    table->used += entry->state == EMPTY;
    table->live++;
    strcpy(entry->key, key);
    entry->count = 0;
    entry->state = FULL;
  }
  entry->count++;
}

static int discard(Table *table, const char *key) {
  Entry *entry = find(table, key);
  if (entry->state != FULL) return 0;
  entry->state = DELETED;
  table->live--;
  return entry->count;
}

static unsigned state = 11;

static unsigned next(void) { return (state = state * 1664525u + 1013904223u) >> 16; }

static const char *word(void) {
  static char text[12];
  int length = 2 + next() % 4;
  for (int i = 0; i < length; i++) text[i] = 'a' + next() % 5;
  text[length] = 0;
  return text;
}

int main(void) {
  Table table = {calloc(8, sizeof(Entry)), 8, 0, 0, 0};
  int discarded = 0;
  for (int i = 0; i < 2500; i++) {
    if (i % 5 == 4) discarded += discard(&table, word());
    else add(&table, word());
  }
  const Entry *commonest = NULL;
  int kept = 0;
  for (unsigned i = 0; i < table.capacity; i++) {
    const Entry *entry = &table.entries[i];
    if (entry->state != FULL) continue;
    kept += entry->count;
    if (!commonest || entry->count > commonest->count) commonest = entry;
  }
  printf("%u keys in %u entries after %u probes\n", table.live, table.capacity, table.probes);
  printf("%d kept, %d discarded; '%s' %d times\n", kept, discarded, commonest->key, commonest->count);
  free(table.entries);
  return kept + discarded != 2000;
}
