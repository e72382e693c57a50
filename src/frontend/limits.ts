/** What one C file may use. Each is far above real use, and low enough that a refusal is quick. */
export const LIMITS = {
  /** Characters read, counting a header each time that it is included. */
  characters: 16_000_000,
  /** Tokens read from files, and tokens made or copied by macros. */
  tokens: 1_000_000,
  expandedTokens: 1_000_000,
  /** Characters in the tokens that macros make. */
  expandedCharacters: 32_000_000,
  includeDepth: 200,
  includes: 20_000,
  /** Expressions, statements, declarators, initialisers, types and macro arguments. */
  nesting: 256,
  objectBytes: 2 ** 31 - 1,
  /** The part of a static object that its initialiser reaches. */
  initializedBytes: 64 * 2 ** 20,
  alignment: 2 ** 16,
  errors: 20,
  warnings: 100,
} as const;
