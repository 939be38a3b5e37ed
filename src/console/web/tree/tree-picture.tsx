import { useMemo } from 'preact/hooks';
import { MARKS, type Mark, type MissionState } from '../../protocol.js';
import { lookOf } from '../status.js';
import type { Camera, Size } from './camera.js';
import { edgeTo, type Layout, NODE_HEIGHT, type Placed } from './layout.js';
import { type Badge, TreeNode } from './tree-node.js';

/** What matters most is drawn last. */
const MARKS_IN_ORDER: readonly Mark[] = ['I', 'K', 'H', 'S', 'F', 'R'];

/** A whole tree from afar: one shape for each status, and from each parent one line past its children. */
export function Overview({ layout: { placed }, marks }: { layout: Layout; marks: string }) {
  const edges = useMemo(() => {
    const spineOf = ({ x, y, width, children }: Placed) => {
      const [first, last] = [children[0], children[children.length - 1]];
      return first ? `M${x + width} ${y}H${first.x}M${first.x} ${first.y}V${last.y}` : '';
    };
    return placed.map(spineOf).join('');
  }, [placed]);
  const shapes = new Map<string, string>();
  for (const { x, y, width, index } of placed) {
    const mark = marks[index] ?? 'I';
    shapes.set(mark, `${shapes.get(mark) ?? ''}M${x} ${y}h${width}`);
  }
  return (
    <g class="overview">
      <path class="edges" d={edges} />
      {MARKS_IN_ORDER.map((mark) => (
        <path key={mark} class={lookOf(MARKS[mark])} d={shapes.get(mark) ?? ''} stroke-width={NODE_HEIGHT} />
      ))}
    </g>
  );
}

/** What is drawn on the nodes. */
export interface TreeState extends Partial<MissionState> {
  readonly isPaused?: boolean;
  readonly badges?: ReadonlyMap<number, Badge>;
  /** The nodes that are switched off. */
  readonly off?: ReadonlySet<number>;
}

interface Props {
  readonly layout: Layout;
  readonly camera: Camera;
  readonly size: Size;
  readonly state?: TreeState;
  readonly chosen: Placed | undefined;
}

/** Only the nodes in view are in the page, so the size of the tree hardly matters. */
export function CloseUp({ layout, camera: { x, y, scale }, size, state = {}, chosen }: Props) {
  const { marks = '', breakpoints = [], forced = [], stoppedBefore, isPaused = false } = state;
  const [left, right] = [-x / scale, (size.width - x) / scale];
  const [top, bottom] = [-y / scale - NODE_HEIGHT, (size.height - y) / scale + NODE_HEIGHT];
  const isInView = (each: Placed) => each.y > top && each.y < bottom && each.x < right && each.x + each.width > left;
  const edged = layout.placed.filter(
    ({ y: end, parent }) => parent && Math.max(end, parent.y) > top && Math.min(end, parent.y) < bottom,
  );
  const running = edged.filter(({ index }) => marks[index] === 'R');
  const drawn = layout.placed.filter((each) => isInView(each) || each === chosen);
  return (
    <g>
      <path class="edges" d={edged.map(edgeTo).join('')} />
      <path class={`edges active ${isPaused ? 'paused' : 'running'}`} d={running.map(edgeTo).join('')} />
      {drawn.map((placed) => (
        <TreeNode
          key={placed.node.uid}
          placed={placed}
          mark={(marks[placed.index] ?? 'I') as Mark}
          isPaused={isPaused && !state.finishing?.includes(placed.node.uid)}
          isOff={state.off?.has(placed.node.uid) ?? false}
          badge={state.badges?.get(placed.node.uid)}
          isSelected={placed === chosen}
          hasBreakpoint={breakpoints.includes(placed.node.uid)}
          isStop={stoppedBefore === placed.node.uid}
          forced={forced.find(({ uid }) => uid === placed.node.uid)?.status}
        />
      ))}
    </g>
  );
}
