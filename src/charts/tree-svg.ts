import type { NodeKind, TreeDefinition } from '../tree/definition.js';
import { type ChartOptions, type Colour, element, type Markup, svgDocument } from './svg.js';
import { fitText, textWidth } from './text-width.js';
import { type DrawnNode, type DrawOptions, outlineOf } from './tree-outline.js';

const COLOURS: Record<NodeKind, Colour> = {
  control: 'series3',
  decorator: 'series1',
  action: 'series0',
  condition: 'series2',
  subtree: 'series5',
};

const MARGIN = 20;
const HEADING = 30;
const PADDING = { x: 12, y: 6 };
const GAP = { x: 28, y: 8 };
const LINE = 15;
const SMALL_FONT = 11;
const WIDEST_TEXT = 340;
/** Bold letters are this much wider. */
const BOLD = 1.06;

/** A node with the size of its box, and the height of all that hangs from it. */
interface Sized {
  readonly node: DrawnNode;
  readonly lines: readonly string[];
  readonly width: number;
  readonly height: number;
  readonly extent: number;
  readonly children: readonly Sized[];
}

/** A mission as an SVG file: each tree from left to right, with a node's children in their order from the top. */
export function drawTree(definition: TreeDefinition, options: DrawOptions & ChartOptions = {}): string {
  const trees = outlineOf(definition, options);
  const canvas = new Canvas();
  let top = MARGIN;
  for (const { id, root } of trees) {
    canvas.heading(id, top);
    const tree = sized(root);
    canvas.branch(tree, MARGIN, top + HEADING);
    top += HEADING + tree.extent + MARGIN * 1.5;
  }
  canvas.legend(top);
  const size = { width: canvas.right + MARGIN, height: top + LINE + MARGIN };
  const edges = element('path', { d: canvas.edges.join(''), fill: 'none', class: 'stroke-muted' });
  return svgDocument({ ...size, title: `The behavior tree ${trees[0].id}`, theme: options.theme }, edges, canvas.marks);
}

function sized(node: DrawnNode): Sized {
  const small = [...(node.name ? [node.name] : []), ...node.details];
  const lines = [fitText(node.title, WIDEST_TEXT), ...small.map((line) => fitText(line, WIDEST_TEXT, SMALL_FONT))];
  const widths = lines.map((line, index) => (index === 0 ? BOLD * textWidth(line) : textWidth(line, SMALL_FONT)));
  const children = node.children.map(sized);
  const height = lines.length * LINE + 2 * PADDING.y;
  const width = widths.reduce((a, b) => Math.max(a, b)) + 2 * PADDING.x;
  const extent = Math.max(
    height,
    children.reduce((sum, child) => sum + child.extent + GAP.y, -GAP.y),
  );
  return { node, lines, width, height, extent, children };
}

class Canvas {
  readonly marks: Markup[] = [];
  readonly edges: string[] = [];
  right = 0;

  heading(id: string, top: number): void {
    const text = fitText(id, 2 * WIDEST_TEXT, 16);
    this.marks.push(element('text', { x: MARGIN, y: top + 16, 'font-size': 16, 'font-weight': 600 }, text));
    this.right = Math.max(this.right, MARGIN + BOLD * textWidth(text, 16));
  }

  /** Draws a node level with its first child, as in the file, so that a tall tree reads from its top. */
  branch(branch: Sized, left: number, top: number): void {
    this.box(branch, left, top);
    const [from, to] = [left + branch.width, left + branch.width + GAP.x].map(Math.round);
    const firstLine = PADDING.y + LINE / 2;
    let y = top;
    for (const child of branch.children) {
      this.edges.push(`M${from} ${top + firstLine}h${GAP.x / 2}V${y + firstLine}H${to}`);
      this.branch(child, to, y);
      y += child.extent + GAP.y;
    }
  }

  legend(top: number): void {
    let x = MARGIN;
    for (const [kind, colour] of Object.entries(COLOURS)) {
      this.marks.push(
        element('rect', { x, y: top + 2, width: 10, height: 10, rx: 2, class: `fill-${colour}` }),
        element('text', { x: x + 15, y: top + 11, 'font-size': SMALL_FONT, class: 'fill-muted' }, kind),
      );
      x += 25 + textWidth(kind, SMALL_FONT);
    }
    this.right = Math.max(this.right, x);
  }

  private box({ node, lines, width, height }: Sized, x: number, y: number): void {
    const colour = COLOURS[node.kind];
    const outline = {
      rx: node.kind === 'condition' ? 13 : 4,
      'stroke-dasharray': node.kind === 'subtree' ? '5 3' : undefined,
      class: `fill-panel stroke-${colour}`,
    };
    const texts = lines.map((line, index) => {
      const place = { x: x + PADDING.x, y: y + PADDING.y + LINE * index + 11.5 };
      if (index === 0) return element('text', { ...place, 'font-weight': 600, class: `fill-${colour}` }, line);
      const isName = index === 1 && node.name !== undefined;
      const style = isName ? { 'font-style': 'italic' } : { class: 'fill-muted' };
      return element('text', { ...place, 'font-size': SMALL_FONT, ...style }, line);
    });
    // The tooltip has in full what the box cuts short.
    const tooltip = [`${node.title} (${node.kind})`, node.name, ...node.details].filter(Boolean).join('\n');
    const frame = element('rect', { x, y, width, height, ...outline });
    this.marks.push(element('g', {}, element('title', {}, tooltip), frame, texts));
    this.right = Math.max(this.right, x + width);
  }
}
