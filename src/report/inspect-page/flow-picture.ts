/** A part of a control-flow graph as SVG, with each region a cluster. It is complete without the page's styles. */

import { layout } from '@dagrejs/dagre';
import { Graph } from '@dagrejs/graphlib';
import type { Region } from '../../ir/region.ts';
import { nodeRole, type FlowNode } from '../flow-graph.ts';
import { markup, type Content, type Markup } from '../html/markup.ts';
import { INK, regionColour, tint } from '../html/palette.ts';

const LINE_HEIGHT = 14;
const CHARACTER_WIDTH = 6.7;
const MARGIN = 10;
const PADDING = 7;
/** Room beside a node for an edge to itself. */
const LOOP_WIDTH = 34;
/** What a cluster gains at its top, for its title. */
const TITLE_HEIGHT = 7;
const ARROW = { length: 7, width: 3 };

interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Scene {
  /** The number of the part that holds a node, from 1. */
  partOf(node: FlowNode): number;
  /** The nodes that lead to one. */
  before(node: FlowNode): readonly FlowNode[];
  readonly regions: ReadonlyMap<number, Region>;
  /** A line on the node's source, and the attributes that link it to the other panes. */
  describe(node: FlowNode): { summary: string; attributes: Markup };
}

/** The layout adds the centre. */
interface Box extends Partial<Point> {
  width: number;
  height: number;
  readonly draw: (x: number, y: number, box: Box) => Content;
}

interface Arrow extends Partial<Point> {
  readonly text?: string;
  /** It closes a loop, and was turned round for the layout, so that the code reads downwards. */
  readonly backwards?: boolean;
  readonly width?: number;
  readonly height?: number;
  points?: Point[];
}

function round(value: number): number {
  return Math.round(value * 10) / 10;
}

function pair({ x, y }: Point): string {
  return `${round(x)} ${round(y)}`;
}

function midway(a: Point, b: Point): Point {
  return { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 };
}

function rectangle(x: number, y: number, width: number, height: number, style: Markup): Markup {
  return markup`<rect x="${round(x - width / 2)}" y="${round(y - height / 2)}" width="${round(width)}" height="${round(height)}" rx="4"${style}/>`;
}

function text(x: number, y: number, content: string, style?: Markup): Markup {
  return markup`<text x="${round(x)}" y="${round(y)}"${style}>${content}</text>`;
}

/** A curve that the inner points steer, with a head at its end. */
function arrow(points: readonly Point[]): Markup {
  const [from, to] = points.slice(-2);
  const curves = points.slice(1, -1).flatMap((point, k) => {
    const [previous, next] = [points[k], points[k + 2]];
    if (round(previous.x) === round(point.x) && round(point.x) === round(next.x)) return [];
    return `L${pair(midway(previous, point))}Q${pair(point)} ${pair(midway(point, next))}`;
  });
  const angle = Math.atan2(to.y - from.y, to.x - from.x);
  const barbs = [-ARROW.width, ARROW.width].map((side) => ({
    x: to.x - ARROW.length * Math.cos(angle) + side * Math.sin(angle),
    y: to.y - ARROW.length * Math.sin(angle) - side * Math.cos(angle),
  }));
  return markup`<path d="M${pair(points[0])}${curves}L${pair(to)}" fill="none" stroke="${INK}"/><path d="M${[to, ...barbs].map(pair).join(' ')}Z"/>`;
}

function edgeLabel(x: number, y: number, label: string | undefined): Content {
  return label && text(x, y + 3, label, markup` font-size="10" font-style="italic"`);
}

function nodeBox(node: FlowNode, scene: Scene): Box {
  const { summary, attributes } = scene.describe(node);
  const role = nodeRole(node);
  const lines = [node.label, summary, ...(role ? [role] : [])];
  const width = CHARACTER_WIDTH * Math.max(...lines.map(({ length }) => length)) + 2 * PADDING;
  const height = LINE_HEIGHT * lines.length + PADDING;
  const loop = node.edges.find(({ to }) => to === node);
  const style = markup` fill="#fff" stroke="${INK}"${node.member?.fixup && markup` stroke-dasharray="4 2"`}`;
  const draw = (x: number, y: number): Markup => {
    const texts = lines.map((line, k) =>
      text(
        x,
        y - height / 2 + LINE_HEIGHT * (k + 1),
        line,
        k === 0 ? markup` font-weight="bold"` : undefined,
      ),
    );
    const corners = [[0, 9], [16, 14], [16, -14], [0, -9]]; // prettier-ignore
    const around = corners.map(([dx, dy]) => ({ x: x + width / 2 + dx, y: y + dy }));
    const back = loop && [arrow(around), edgeLabel(x + width / 2 + 28, y, loop.label)];
    return markup`<g${attributes}>${rectangle(x, y, width, height, style)}${texts}</g>${back}`;
  };
  return { width, height, draw, ...(loop && { width: width + 2 * LOOP_WIDTH }) };
}

/** Stands for all the nodes of another part. */
function stubBox(label: string): Box {
  const draw = (x: number, y: number): Markup =>
    text(x, y + 4, label, markup` font-style="italic"`);
  return { width: CHARACTER_WIDTH * label.length, height: LINE_HEIGHT + 4, draw };
}

function clusterBox({ id, scheme }: Region): Box {
  const colour = regionColour(id);
  const style = markup` data-cluster="${id}" fill="${tint(colour, 0.16)}" stroke="${colour}" stroke-width="1.5"`;
  const draw: Box['draw'] = (x, y, { width, height }) => [
    rectangle(x, y - TITLE_HEIGHT / 2, width, height + TITLE_HEIGHT, style),
    text(
      x - width / 2 + 6,
      y - height / 2 + LINE_HEIGHT - TITLE_HEIGHT,
      `R${id} ${scheme}`,
      markup` text-anchor="start" font-weight="bold"`,
    ),
  ];
  return { width: 0, height: 0, draw };
}

function graphOf(nodes: readonly FlowNode[], scene: Scene): Graph {
  const graph = new Graph({ compound: true, multigraph: true });
  graph.setGraph({ nodesep: 24, ranksep: 26, edgesep: 16 });
  const part = scene.partOf(nodes[0]);
  const nameOf = (node: FlowNode, stub: string): string => {
    if (scene.partOf(node) === part) return `node ${node.index}`;
    const name = `${stub} part ${scene.partOf(node)}`;
    graph.setNode(name, stubBox(name));
    return name;
  };
  for (const node of nodes) {
    const name = nameOf(node, '');
    const region = node.member && scene.regions.get(node.member.region);
    if (region) graph.setNode(`region ${region.id}`, clusterBox(region));
    graph.setNode(name, nodeBox(node, scene));
    if (region) graph.setParent(name, `region ${region.id}`);
  }
  for (const node of nodes) {
    const name = nameOf(node, '');
    for (const from of scene.before(node)) {
      if (scene.partOf(from) !== part) graph.setEdge(nameOf(from, 'from'), name, {});
    }
    for (const { to, label } of node.edges) {
      if (to === node) continue;
      const backwards = to.index < node.index && scene.partOf(to) === part;
      // Both ways of a branch into one other part are a single edge.
      const target = nameOf(to, 'to');
      const word =
        label && node.edges.some((each) => nameOf(each.to, 'to') !== target) ? label : undefined;
      const edge: Arrow = { text: word, backwards, ...(word && { width: 18, height: 8 }) };
      if (backwards) graph.setEdge(target, name, edge, 'back');
      else graph.setEdge(name, target, edge);
    }
  }
  return graph;
}

/** Left, top, width and height. The size that the layout gives leaves out the edges. */
function extent(graph: Graph): number[] {
  const { width, height } = graph.graph() as { width: number; height: number };
  const xs = graph.edges().flatMap((edge) => (graph.edge(edge) as Arrow).points!.map(({ x }) => x));
  const left = Math.floor(xs.reduce((least, x) => Math.min(least, x), 0)) - MARGIN;
  const right = Math.ceil(xs.reduce((most, x) => Math.max(most, x), width)) + MARGIN;
  return [left, -MARGIN, right - left, Math.ceil(height) + 2 * MARGIN];
}

export function flowPicture(nodes: readonly FlowNode[], scene: Scene): Markup {
  const graph = graphOf(nodes, scene);
  layout(graph);
  const drawBoxes = (clusters: boolean): Content =>
    graph
      .nodes()
      .filter((name) => name.startsWith('region') === clusters)
      .map((name) => graph.node(name) as Box)
      .map((box) => box.draw(box.x!, box.y!, box));
  const arrows = graph.edges().map((edge) => {
    const { points = [], backwards, text: label, x, y } = graph.edge(edge) as Arrow;
    return [arrow(backwards ? points.toReversed() : points), edgeLabel(x!, y!, label)];
  });
  const [left, top, width, height] = extent(graph);
  return markup`<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="${left} ${top} ${width} ${height}" font-family="Helvetica, Arial, sans-serif" font-size="11" text-anchor="middle" fill="${INK}"><rect x="${left}" y="${top}" width="100%" height="100%" fill="#fff"/>${drawBoxes(true)}${arrows}${drawBoxes(false)}</svg>`;
}
