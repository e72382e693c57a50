/** Labels and named constants. Each belongs to its file unless `.globl` shares it. */
import { inputError, InputError } from '../diagnostics/errors.ts';
import { didYouMean } from '../diagnostics/suggest.ts';
import { assemblyName } from '../machine/names.ts';
import { quote, type Token } from './lexer.ts';
import { looksLikeRegister, type Value } from './operands.ts';

export interface Definition {
  readonly token: Token;
  /** A data label moves when the datum after it is aligned. */
  value: number;
  readonly isLabel: boolean;
}

function duplicate(token: Token, first: Token): InputError {
  return new InputError([
    { severity: 'error', message: `${quote(token.text)} is already defined`, position: token },
    { severity: 'note', message: 'the first definition is here', position: first },
  ]);
}

export class Scope {
  readonly definitions = new Map<string, Definition>();
  /** The names defined by `=` so far, which later lines read as plain numbers. */
  readonly constants = new Map<string, bigint>();
  readonly exported = new Set<string>();
  /** Storage that `.comm` and `.extern` ask for, which is allotted unless some file defines it. */
  readonly common: { token: Token; bytes: number; align: number; shared: boolean }[] = [];

  define(token: Token, value: number, isLabel: boolean): Definition {
    const earlier = this.definitions.get(token.text);
    if (earlier && (isLabel || earlier.isLabel)) throw duplicate(token, earlier.token);
    const definition = { token, value, isLabel };
    this.definitions.set(token.text, definition);
    return definition;
  }
}

export class Symbols {
  readonly scopes: Scope[] = [];
  readonly globals = new Map<string, Definition>();

  newScope(): Scope {
    const scope = new Scope();
    this.scopes.push(scope);
    return scope;
  }

  export(definition: Definition): void {
    const earlier = this.globals.get(definition.token.text);
    if (earlier) throw duplicate(definition.token, earlier.token);
    this.globals.set(definition.token.text, definition);
  }

  find(name: string, scope: Scope): Definition | undefined {
    return scope.definitions.get(name) ?? this.globals.get(name);
  }

  /** The sum, before any `%hi` or `%lo` is taken. */
  evaluate({ constant, labels }: Value, scope: Scope): bigint {
    let sum = constant;
    for (const { token, sign } of labels) {
      const definition = this.find(token.text, scope);
      if (!definition) {
        throw inputError(
          `undefined label ${quote(token.text)}${this.hint(token.text, scope)}`,
          token,
        );
      }
      sum += BigInt(sign * definition.value);
    }
    return sum;
  }

  /** Every label's address, with a global label ahead of any other of its name. */
  addresses(): Map<string, number> {
    const addresses = new Map<string, number>();
    for (const definitions of [this.globals, ...this.scopes.map((scope) => scope.definitions)]) {
      for (const [name, { value, isLabel }] of definitions) {
        if (isLabel && !addresses.has(name)) addresses.set(name, value);
      }
    }
    return addresses;
  }

  private hint(name: string, scope: Scope): string {
    const hidden = this.scopes
      .find(({ definitions }) => definitions.has(name))
      ?.definitions.get(name);
    if (hidden) return `; ${hidden.token.file.name} defines it, but without '.globl ${name}'`;
    const inC = name.slice(0, -1);
    if (assemblyName(inC) === name)
      return `; that is the label for '${inC}' in C, since '${inC}' is also a mnemonic or a register`;
    if (looksLikeRegister(name)) return '; there is no such register either';
    if (/^R[a-z]$/.test(name)) return `; if it stands for a register, say which: '.eqv ${name} R2'`;
    return didYouMean(name, [...scope.definitions.keys(), ...this.globals.keys()]);
  }
}
