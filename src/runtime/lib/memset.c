/* Plain counted loops, which the compiler makes restartable vector code like any others. */
void *memset(void *to, int value, unsigned size) {
  unsigned char byte = value;
  unsigned words = (unsigned)to % 4 == 0 ? size / 4 : 0;
  unsigned *to_words = to;
  for (unsigned i = 0; i < words; i++) to_words[i] = byte * 0x01010101U;

  unsigned char *to_bytes = (unsigned char *)(to_words + words);
  unsigned bytes = size - 4 * words;
  for (unsigned i = 0; i < bytes; i++) to_bytes[i] = byte;
  return to;
}
