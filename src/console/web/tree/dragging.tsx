import { useState } from 'preact/hooks';
import type { Camera } from './camera.js';
import { type Layout, NODE_HEIGHT, type Placed } from './layout.js';

/** Where a node goes, seen from another. */
export type Relation = 'before' | 'after' | 'inside';

/** What a drag may do. Nodes are given by their uids. */
export interface Dropping {
  allows(node: number, target: number, relation: Relation): boolean;
  drop(node: number, target: number, relation: Relation): void;
}

interface Drag {
  readonly node: Placed;
  readonly from: { x: number; y: number };
  /** The pointer, in the drawing. Absent until it has moved. */
  readonly at?: { x: number; y: number };
  readonly target?: { placed: Placed; relation: Relation };
}

const LEAST_DRAG = 5;
/** How far from a node a drop still counts for it. */
const REACH = 22;

/** The nearest node, and of the relations that it allows, the one for that part of it. */
function targetAt({ placed }: Layout, { x, y }: Drag['from'], node: Placed, dropping: Dropping): Drag['target'] {
  const distance = (each: Placed) =>
    Math.hypot(Math.max(each.x - x, x - each.x - each.width, 0), Math.max(Math.abs(y - each.y) - NODE_HEIGHT / 2, 0));
  const nearest = placed.reduce((best, each) => (distance(each) < distance(best) ? each : best));
  const beside = y < nearest.y ? 'before' : 'after';
  const wanted: Relation[] = Math.abs(y - nearest.y) < NODE_HEIGHT / 4 ? ['inside', beside] : [beside, 'inside'];
  const relation = wanted.find((each) => dropping.allows(node.node.uid, nearest.node.uid, each));
  return relation && distance(nearest) <= REACH ? { placed: nearest, relation } : undefined;
}

/** Handlers that take over a pointer which has gone down on a node, and the picture of its drag. */
export function useDragging(layout: Layout, camera: Camera, dropping: Dropping | undefined) {
  const [drag, setDrag] = useState<Drag>();
  const cancel = () => setDrag(undefined);
  return {
    isDragging: drag !== undefined,
    cancel,
    begin: (node: Placed, { clientX: x, clientY: y }: PointerEvent) => setDrag({ node, from: { x, y } }),
    handlers: drag &&
      dropping && {
        onPointerCancel: cancel,
        onPointerLeave: cancel,
        onPointerMove({ currentTarget, clientX, clientY, pointerId }: PointerEvent) {
          if (!drag.at && Math.hypot(clientX - drag.from.x, clientY - drag.from.y) < LEAST_DRAG) return;
          const element = currentTarget as Element;
          const { left, top } = element.getBoundingClientRect();
          element.setPointerCapture(pointerId);
          const at = { x: (clientX - left - camera.x) / camera.scale, y: (clientY - top - camera.y) / camera.scale };
          setDrag({ ...drag, at, target: targetAt(layout, at, drag.node, dropping) });
        },
        onPointerUp() {
          cancel();
          if (drag.target) dropping.drop(drag.node.node.uid, drag.target.placed.node.uid, drag.target.relation);
        },
      },
    picture: drag?.at && <DragPicture {...drag} at={drag.at} />,
  };
}

function DragPicture({ node, at, target }: Drag & { at: Drag['from'] }) {
  const half = NODE_HEIGHT / 2;
  const { x = 0, y = 0, width = 0 } = target?.placed ?? {};
  return (
    <g class="drag">
      {target?.relation === 'inside' ? (
        <rect class="drop" x={x - 3} y={y - half - 3} width={width + 6} height={NODE_HEIGHT + 6} rx={9} />
      ) : (
        target && <path class="drop" d={`M${x} ${y + (target.relation === 'after' ? half + 4 : -half - 4)}h${width}`} />
      )}
      <text class="title" x={at.x + 14} y={at.y + 18}>
        {target ? `${node.title}: ${target.relation} ${target.placed.title}` : node.title}
      </text>
    </g>
  );
}
