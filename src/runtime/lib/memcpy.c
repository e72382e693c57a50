/* Plain counted loops, which the compiler makes restartable vector code like any others. */
void *memcpy(void *restrict to, const void *restrict from, unsigned size) {
  unsigned words = ((unsigned)to | (unsigned)from) % 4 == 0 ? size / 4 : 0;
  unsigned *to_words = to;
  const unsigned *from_words = from;
  for (unsigned i = 0; i < words; i++) to_words[i] = from_words[i];

  unsigned char *to_bytes = (unsigned char *)(to_words + words);
  const unsigned char *from_bytes = (const unsigned char *)(from_words + words);
  unsigned bytes = size - 4 * words;
  for (unsigned i = 0; i < bytes; i++) to_bytes[i] = from_bytes[i];
  return to;
}
