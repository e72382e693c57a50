/** Nested scopes of names. A lookup takes constant time, however deep the nesting. */
export class Scopes<T> {
  private readonly bindings = new Map<string, { value: T; depth: number }[]>();
  private readonly declared: string[][] = [[]];

  /** 0 at file scope. */
  get depth(): number {
    return this.declared.length - 1;
  }

  enter(): void {
    this.declared.push([]);
  }

  leave(): void {
    for (const name of this.declared.pop()!) this.bindings.get(name)!.pop();
  }

  /** Runs `action` with the innermost scope set aside. */
  inOuterScope<Result>(action: () => Result): Result {
    const hidden = this.declared[this.depth].map((name) => [name, this.get(name)!] as const);
    this.leave();
    try {
      return action();
    } finally {
      this.enter();
      for (const [name, value] of hidden) this.set(name, value);
    }
  }

  get(name: string): T | undefined {
    return this.bindings.get(name)?.at(-1)?.value;
  }

  getInnermost(name: string): T | undefined {
    const binding = this.bindings.get(name)?.at(-1);
    return binding?.depth === this.depth ? binding.value : undefined;
  }

  set(name: string, value: T): void {
    let stack = this.bindings.get(name);
    if (!stack) this.bindings.set(name, (stack = []));
    if (stack.at(-1)?.depth === this.depth) stack.pop();
    else this.declared[this.depth].push(name);
    stack.push({ value, depth: this.depth });
  }

  visibleNames(): string[] {
    return this.declared.flat();
  }
}
