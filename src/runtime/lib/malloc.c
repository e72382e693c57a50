/*
 * Blocks carry their own size and that of the block before, so a freed block merges with its free
 * neighbours at once. Free blocks wait in one list for each power of two.
 */
#include <errno.h>
#include <stddef.h>

void *memcpy(void *, const void *, size_t), *memset(void *, int, size_t);

struct block {
  size_t size_before; /* 0 at the start of a stretch of heap */
  size_t size;        /* with the header; the low bit is IN_USE */
  struct block *next, *previous; /* the program's data starts here while the block is in use */
};

enum { IN_USE = 1, HEADER = 8, ALIGNMENT = 8, SMALLEST = 16, LISTS = 28, GROWTH = 65536 };
enum { LARGEST = 0x70000000, SEARCH_LIMIT = 16 };

static struct block *lists[LISTS];
/* An empty block, always in use, that ends the heap. */
static struct block *fence;
static int last_break;

static size_t size_of(struct block *block) { return block->size & ~IN_USE; }
static struct block *at(void *base, size_t offset) { return (void *)((size_t)base + offset); }

static int list_for(size_t size) {
  int list = 0;
  for (; size >= 2 * SMALLEST; size >>= 1) list++;
  return list;
}

static void set_size(struct block *block, size_t size, int in_use) {
  block->size = size | in_use;
  at(block, size)->size_before = size;
}

static void unlist(struct block *block) {
  if (block->next) block->next->previous = block->previous;
  if (block->previous) block->previous->next = block->next;
  else lists[list_for(block->size)] = block->next;
}

/* Gives the free block that this one becomes part of. */
static struct block *release(struct block *block) {
  size_t size = size_of(block);
  struct block *after = at(block, size), *before = at(block, -block->size_before);
  block->size = size;
  if (!(after->size & IN_USE)) {
    unlist(after);
    size += after->size;
  }
  if (before != block && !(before->size & IN_USE)) {
    unlist(before);
    size += before->size;
    block = before;
  }
  set_size(block, size, 0);
  struct block **list = &lists[list_for(size)];
  block->previous = NULL;
  block->next = *list;
  if (*list) (*list)->previous = block;
  return *list = block;
}

/* Cuts a block in use in two, and gives the second part. */
static struct block *split(struct block *block, size_t size) {
  set_size(at(block, size), size_of(block) - size, IN_USE);
  set_size(block, size, IN_USE);
  return at(block, size);
}

static void *trim(struct block *block, size_t size) {
  if (size_of(block) - size >= SMALLEST) release(split(block, size));
  return at(block, HEADER);
}

static struct block *grow(size_t size) {
  /* The program may have moved the break itself, and then this starts a new stretch. */
  int continues = __builtin_host_try_sbrk(0) == last_break;
  struct block *last = continues ? at(fence, -fence->size_before) : NULL;
  size_t spare = last && !(last->size & IN_USE) ? last->size : 0;
  if (spare >= size) return last;
  size_t bytes = (size - spare + 2 * HEADER + GROWTH - 1) & -GROWTH;
  int start = __builtin_host_try_sbrk(bytes);
  if (start == -1) return NULL;
  last_break = start + bytes;
  struct block *block = fence;
  if (!continues) {
    block = at(NULL, (start + ALIGNMENT - 1) & -ALIGNMENT);
    block->size_before = 0;
  }
  fence = at(NULL, (last_break - HEADER) & -ALIGNMENT);
  fence->size = IN_USE;
  set_size(block, (size_t)fence - (size_t)block, IN_USE);
  return release(block);
}

/* Any block of a later list is large enough, so the search of the first one can be cut short. */
static struct block *find(size_t size) {
  for (int list = list_for(size); list < LISTS; list++) {
    int tries = SEARCH_LIMIT;
    for (struct block *block = lists[list]; block && tries--; block = block->next)
      if (block->size >= size) return block;
  }
  return grow(size);
}

static size_t block_size(size_t bytes) {
  return bytes < SMALLEST - HEADER ? SMALLEST : (bytes + HEADER + ALIGNMENT - 1) & -ALIGNMENT;
}

static void *fail(int reason) {
  errno = reason;
  return NULL;
}

static struct block *block_of(void *data) {
  struct block *block = at(data, -HEADER);
  if ((size_t)data % ALIGNMENT || !(block->size & IN_USE)) {
    __builtin_host_printf(2, (int)"%p was freed already, or is not from malloc\n", (int)&data);
    __builtin_host_exit(134);
  }
  return block;
}

void *malloc(size_t bytes) {
  struct block *block = bytes > LARGEST ? NULL : find(block_size(bytes));
  if (!block) return fail(ENOMEM);
  unlist(block);
  block->size |= IN_USE;
  return trim(block, block_size(bytes));
}

void free(void *data) {
  if (data) release(block_of(data));
}

void *calloc(size_t count, size_t size) {
  if (size && count > LARGEST / size) return fail(ENOMEM);
  void *data = malloc(count * size);
  return data ? memset(data, 0, count * size) : NULL;
}

void *realloc(void *data, size_t bytes) {
  if (!data) return malloc(bytes);
  if (bytes > LARGEST) return fail(ENOMEM);
  struct block *block = block_of(data);
  if (bytes == 0) {
    release(block);
    return NULL;
  }
  size_t size = size_of(block), wanted = block_size(bytes);
  struct block *after = at(block, size);
  if (size < wanted && !(after->size & IN_USE) && size + after->size >= wanted) {
    unlist(after);
    set_size(block, size += after->size, IN_USE);
  }
  if (size >= wanted) return trim(block, wanted);
  void *moved = malloc(bytes);
  if (!moved) return NULL;
  memcpy(moved, data, size - HEADER);
  release(block);
  return moved;
}

void *memalign(size_t alignment, size_t bytes) {
  if (alignment & (alignment - 1)) return fail(EINVAL);
  if (alignment <= ALIGNMENT) return malloc(bytes);
  if (bytes > LARGEST) return fail(ENOMEM);
  void *data = malloc(block_size(bytes) + alignment + SMALLEST);
  if (!data) return NULL;
  size_t aligned = ((size_t)data + SMALLEST + alignment - 1) & -alignment;
  struct block *front = at(data, -HEADER), *block = split(front, aligned - (size_t)data);
  release(front);
  return trim(block, block_size(bytes));
}

void *aligned_alloc(size_t alignment, size_t bytes) { return memalign(alignment, bytes); }

int posix_memalign(void **result, size_t alignment, size_t bytes) {
  if (alignment < sizeof(void *) || alignment & (alignment - 1)) return EINVAL;
  void *data = memalign(alignment, bytes);
  if (!data) return ENOMEM;
  *result = data;
  return 0;
}
