/** `#pragma pack`, which changes layouts and so cannot be ignored like other pragmas. */

import { fail } from '../reporter.ts';
import type { Token } from './lexer.ts';

export class Packing {
  /** The largest alignment that a member may have, if there is one. */
  current?: number;
  private readonly saved: (number | undefined)[] = [];

  /** `operands` is the text after `pack`, without spaces. */
  apply(operands: string, at: Token): void {
    const match = /^\((?:(pop)|(push)(?:,(1|2|4|8|16))?|(0|1|2|4|8|16)?)\);?$/.exec(operands);
    if (!match) fail('#pragma pack takes (), (N), (push), (push, N) or (pop)', at);
    const [, pop, push, pushed, set] = match;
    if (push) this.saved.push(this.current);
    if (pop) this.current = this.saved.pop();
    else if (!push || pushed) this.current = Number(pushed ?? set) || undefined;
  }
}
