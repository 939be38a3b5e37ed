import { hierarchy, tree as tidyTree } from 'd3-hierarchy';
import { fitText, textWidth } from '../../../charts/text-width.js';
import type { RunNode } from '../../../store/records.js';

export const NODE_HEIGHT = 36;
export const TEXT_LEFT = 30;
const ROW = 44;
const COLUMN_GAP = 34;
const WIDEST_TEXT = 150;
const TEXT_RIGHT = 14;

/** A node that is not folded away. `x` is its left side and `y` its middle. */
export interface Placed {
  readonly node: RunNode;
  /** Its place among all nodes, and so among the marks. */
  readonly index: number;
  readonly depth: number;
  readonly parent: Placed | undefined;
  readonly children: Placed[];
  readonly hasChildren: boolean;
  readonly title: string;
  readonly subtitle: string;
  readonly x: number;
  readonly y: number;
  readonly width: number;
}

export interface Layout {
  /** Depth first. */
  readonly placed: readonly Placed[];
  readonly byUid: ReadonlyMap<number, Placed>;
  readonly width: number;
  readonly height: number;
}

function subtitleOf({ name, type, attributes }: RunNode): string {
  if (name !== type) return type;
  const [port, value] = Object.entries(attributes)[0] ?? [];
  return port ? `${port}: ${value}` : '';
}

/** Lays a tree out from left to right, which keeps names readable. Each column is as wide as its labels need. */
export function layOut(nodes: readonly RunNode[], folded: ReadonlySet<number>): Layout {
  const below = new Map<number | undefined, number[]>();
  nodes.forEach(({ parent }, index) => {
    if (!below.get(parent)?.push(index)) below.set(parent, [index]);
  });
  const childrenOf = (index: number) => (folded.has(nodes[index].uid) ? undefined : below.get(nodes[index].uid));
  const root = tidyTree<number>()
    .nodeSize([ROW, 1])
    .separation((a, b) => (a.parent === b.parent ? 1 : 1.2))(hierarchy(0, childrenOf));

  const widths: number[] = [];
  let [top, bottom] = [0, 0];
  for (const { data, depth, x } of root) {
    const wanted = Math.max(textWidth(nodes[data].name, 12.5), textWidth(subtitleOf(nodes[data]), 10.5), 30);
    widths[depth] = Math.max(widths[depth] ?? 0, Math.ceil(Math.min(wanted, WIDEST_TEXT)));
    [top, bottom] = [Math.min(top, x), Math.max(bottom, x)];
  }
  const lefts = [0];
  for (const [depth, width] of widths.entries()) lefts.push(lefts[depth] + TEXT_LEFT + width + TEXT_RIGHT + COLUMN_GAP);

  const byUid = new Map<number, Placed>();
  root.eachBefore(({ data: index, depth, x }) => {
    const node = nodes[index];
    const parent = byUid.get(node.parent ?? -1);
    const placed: Placed = {
      ...{ node, index, depth, parent, children: [], hasChildren: below.has(node.uid) },
      title: fitText(node.name, widths[depth], 12.5),
      subtitle: fitText(subtitleOf(node), widths[depth], 10.5),
      x: lefts[depth],
      y: x - top + NODE_HEIGHT / 2,
      width: TEXT_LEFT + widths[depth] + TEXT_RIGHT,
    };
    parent?.children.push(placed);
    byUid.set(node.uid, placed);
  });
  return {
    placed: [...byUid.values()],
    byUid,
    width: lefts[widths.length] - COLUMN_GAP,
    height: bottom - top + NODE_HEIGHT,
  };
}

export function edgeTo({ x, y, parent }: Placed): string {
  if (!parent) return '';
  const [from, middle] = [parent.x + parent.width, x - COLUMN_GAP / 2];
  const bend = Math.sign(y - parent.y) * Math.min(6, Math.abs(y - parent.y));
  return `M${from} ${parent.y}H${middle}V${y - bend}q0 ${bend} 6 ${bend}H${x}`;
}
