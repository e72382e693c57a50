/**
 * The blocks of one translation unit, arranged as nested loops and labelled blocks so that the host
 * compiler sees real loops. An edge that would make the graph irreducible leaves the unit instead.
 */

export interface Block {
  readonly start: number;
  /** The starts of the blocks that it may lead to inside the unit. */
  readonly successors: readonly number[];
}

/**
 * Gives a block's code. Every path through it must end in a statement from `transfer`, or leave.
 * `loop` has the blocks of the innermost loop that holds it, or none.
 */
type BlockWriter<B> = (block: B, transfer: Transfer, loop: readonly B[]) => string;

/** The statement that leads to a block, if that stays inside the unit. */
export type Transfer = (target: number) => string | undefined;

interface Node {
  readonly block: Block;
  /** In reverse postorder. */
  order: number;
  dominator: Node;
  readonly forwardFrom: Node[];
  readonly backFrom: Node[];
  /** The headers of the loops that hold it, outermost first. */
  readonly loops: Node[];
  /** The blocks of the loop that it heads. */
  readonly members: Block[];
  /** Nodes whose code follows this one's, inside and outside the loop that it heads. */
  readonly inner: Node[];
  readonly outer: Node[];
  /** Whether its code follows a labelled block, and is not written where its one predecessor leads to it. */
  labelled: boolean;
}

function reversePostorder(blocks: ReadonlyMap<number, Block>, entry: number): Map<number, Node> {
  const seen = new Set<number>();
  const finished: Block[] = [];
  const visit = (start: number): void => {
    const block = blocks.get(start);
    if (!block || seen.has(start)) return;
    seen.add(start);
    block.successors.forEach(visit);
    finished.push(block);
  };
  visit(entry);
  return new Map(
    finished.reverse().map((block, order) => {
      const lists = { forwardFrom: [], backFrom: [], loops: [], members: [], inner: [], outer: [] };
      const node = { block, order, labelled: false, ...lists } as unknown as Node;
      node.dominator = node;
      return [block.start, node];
    }),
  );
}

function commonDominator(a: Node, b: Node): Node {
  while (a !== b) {
    if (a.order > b.order) a = a.dominator;
    else b = b.dominator;
  }
  return a;
}

function analyse(nodes: ReadonlyMap<number, Node>): void {
  // Retreating edges never change dominators once the irreducible ones are dropped, so one pass does.
  for (const node of nodes.values()) {
    if (node.forwardFrom.length > 0) node.dominator = node.forwardFrom.reduce(commonDominator);
    for (const start of node.block.successors) {
      const successor = nodes.get(start);
      if (!successor) continue;
      if (successor.order > node.order) successor.forwardFrom.push(node);
      else if (commonDominator(successor, node) === successor) successor.backFrom.push(node);
    }
  }
  for (const header of nodes.values()) {
    if (header.backFrom.length === 0) continue;
    const body = new Set([header, ...header.backFrom]);
    for (const member of body) {
      member.loops.push(header);
      header.members.push(member.block);
      if (member !== header)
        for (const from of [...member.forwardFrom, ...member.backFrom]) body.add(from);
    }
  }
  for (const node of nodes.values()) {
    const left = node.dominator.loops.find((header) => !node.loops.includes(header));
    node.labelled = left !== undefined || node.forwardFrom.length > 1;
    if (node.labelled) (left?.outer ?? node.dominator.inner).push(node);
  }
}

export function structure<B extends Block>(
  blocks: ReadonlyMap<number, B>,
  entry: number,
  write: BlockWriter<B>,
): string {
  const nodes = reversePostorder(blocks, entry);
  analyse(nodes);
  const followedBy = (code: string, followers: readonly Node[]): string =>
    followers.reduce(
      (before, node) => `to${node.block.start}: {\n${before}\n}\n${tree(node)}`,
      code,
    );
  const tree = (node: Node): string => {
    const transfer: Transfer = (start) => {
      const target = nodes.get(start);
      if (target?.backFrom.includes(node)) return `continue loop${start};`;
      if (!target?.forwardFrom.includes(node)) return undefined;
      return target.labelled ? `break to${start};` : tree(target);
    };
    const loop = (node.loops.at(-1)?.members ?? []) as B[];
    const code = followedBy(write(node.block as B, transfer, loop), node.inner);
    if (node.backFrom.length === 0) return code;
    return followedBy(`loop${node.block.start}: for (;;) {\n${code}\n}`, node.outer);
  };
  return tree(nodes.get(entry)!);
}
