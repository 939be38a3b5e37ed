import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { RunNode } from '../../../store/records.js';
import { useGestures } from '../gestures.js';
import { useSize } from '../hooks.js';
import {
  across,
  type Camera,
  fittingScale,
  isInView,
  LEAST_DETAILED_SCALE,
  MARGIN,
  showing,
  zoomed,
} from './camera.js';
import { type Dropping, useDragging } from './dragging.js';
import { type Layout, layOut, type Placed } from './layout.js';
import { CloseUp, Overview, type TreeState } from './tree-picture.js';

interface Props {
  readonly nodes: readonly RunNode[];
  readonly state?: TreeState;
  readonly selected: number | undefined;
  /** Makes it an editor's: its nodes can be dragged, and it follows the chosen one. */
  readonly dropping?: Dropping;
  onSelect(uid: number): void;
  /** Called for a double click. */
  onOpen?(uid: number): void;
}

const LEAST_AUTOMATIC_SCALE = 0.72;
const ZOOM_STEP = 1.3;

/** The node where the debugger stands, the one at fault, or the first running leaf; or what hides it by being folded. */
function activeIn(
  { placed, byUid }: Layout,
  nodes: readonly RunNode[],
  state: Props['state'] = {},
): Placed | undefined {
  let uid = state.stoppedBefore ?? state.culprit;
  while (uid !== undefined && !byUid.has(uid)) uid = nodes.find((node) => node.uid === uid)?.parent;
  const runs = ({ index }: Placed) => state.marks?.[index] === 'R';
  return byUid.get(uid ?? -1) ?? placed.find((each) => runs(each) && !each.children.some(runs));
}

function neighbour(from: Placed, key: string, { placed }: Layout): Placed | undefined {
  if (key === 'Home') return placed[0];
  if (key === 'ArrowLeft') return from.parent;
  if (key === 'ArrowRight') return from.children[0];
  const column = placed.filter(({ depth }) => depth === from.depth);
  return column[column.indexOf(from) + (key === 'ArrowUp' ? -1 : 1)];
}

/** A tree that can be folded, panned and zoomed. */
export function TreeView({ nodes, state, selected, dropping, onSelect, onOpen }: Props) {
  const frame = useRef<HTMLDivElement>(null);
  const size = useSize(frame);
  const [folded, setFolded] = useState<ReadonlySet<number>>(new Set());
  const [camera, setCamera] = useState<Camera>({ x: MARGIN, y: MARGIN, scale: 1 });
  const [follows, setFollows] = useState(true);
  const [ownScale, setOwnScale] = useState(false);
  const layout = useMemo(() => layOut(nodes, folded), [nodes, folded]);
  const marks = state?.marks ?? '';
  const chosen = layout.byUid.get(selected ?? -1);
  const active = dropping ? chosen : activeIn(layout, nodes, state);
  const lastActive = useRef<number>(-1);

  useLayoutEffect(() => {
    lastActive.current = active?.node.uid ?? lastActive.current;
    if (!follows || size.width === 0) return;
    const scale = ownScale ? camera.scale : Math.max(fittingScale(layout, size), LEAST_AUTOMATIC_SCALE);
    setCamera(showing({ ...camera, scale }, layout, size, layout.byUid.get(lastActive.current) ?? layout.placed[0]));
  }, [layout, size, active, follows]);

  // In an editor the cursor can choose any node, so that one is unfolded and brought into view.
  useLayoutEffect(() => {
    if (!dropping || selected === undefined) return;
    if (!chosen) setFolded(new Set());
    else if (!follows && !isInView(camera, size, chosen)) setCamera(showing(camera, layout, size, chosen));
  }, [selected]);

  function zoom(factor: number, x = size.width / 2, y = size.height / 2) {
    setOwnScale(true);
    setCamera((before) => zoomed(before, layout, size, factor, x, y));
  }
  function fit() {
    setOwnScale(true);
    setCamera(showing({ ...camera, scale: fittingScale(layout, size) }, layout, size, layout.placed[0]));
  }
  function toggle({ node: { uid }, hasChildren }: Placed) {
    if (hasChildren)
      setFolded(new Set(folded.has(uid) ? [...folded].filter((each) => each !== uid) : [...folded, uid]));
  }
  const foldResting = () =>
    setFolded(
      new Set(
        folded.size > 0
          ? []
          : nodes.filter((_, index) => index > 0 && !'RF'.includes(marks[index])).map(({ uid }) => uid),
      ),
    );
  const gestures = useGestures((dx, dy) => {
    setFollows(false);
    setCamera((before) => ({ ...before, x: before.x + dx, y: before.y + dy }));
  }, zoom);
  const dragging = useDragging(layout, camera, dropping);
  const placedAt = ({ target }: Event) =>
    layout.byUid.get(Number((target as Element).closest('[data-uid]')?.getAttribute('data-uid')));

  function onPointerDown(event: PointerEvent) {
    const placed = dropping && event.button === 0 && event.isPrimary ? placedAt(event) : undefined;
    // A finger drags only the chosen node, so that it can pan from any other.
    if (placed?.parent && (event.pointerType !== 'touch' || placed === chosen)) dragging.begin(placed, event);
    else gestures.onPointerDown(event);
  }

  function onKeyDown(event: KeyboardEvent) {
    const from = chosen ?? active ?? layout.placed[0];
    const move = () => {
      if (event.key === 'ArrowRight' && folded.has(from.node.uid)) return toggle(from);
      const to = (chosen && neighbour(from, event.key, layout)) ?? from;
      const next = showing({ ...camera, scale: Math.max(camera.scale, LEAST_DETAILED_SCALE) }, layout, size, to);
      if (next.x !== camera.x || next.y !== camera.y) setFollows(false);
      setCamera(next);
      onSelect(to.node.uid);
    };
    const actions: Record<string, () => void> = {
      Enter: () => toggle(from),
      ' ': () => toggle(from),
      '+': () => zoom(ZOOM_STEP),
      '=': () => zoom(ZOOM_STEP),
      '-': () => zoom(1 / ZOOM_STEP),
      0: fit,
      Escape: dragging.cancel,
      f: () => setFollows(!follows),
    };
    const action = /^(Arrow|Home)/.test(event.key) ? move : actions[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  }
  function onClick(event: MouseEvent) {
    const placed = placedAt(event);
    if (placed && (event.target as Element).closest('.fold')) toggle(placed);
    else if (placed && onOpen && event.detail === 2) onOpen(placed.node.uid);
    else if (placed) onSelect(placed.node.uid);
  }

  const { x, y, scale } = camera;
  const overview = useMemo(() => <Overview layout={layout} marks={marks} />, [layout, marks]);
  return (
    <div class="drawing" ref={frame}>
      <div
        class="canvas"
        role="tree"
        tabIndex={0}
        aria-label="Behavior tree"
        aria-activedescendant={chosen && `node-${chosen.node.uid}`}
        onKeyDown={onKeyDown}
        onClick={onClick}
        {...gestures}
        {...dragging.handlers}
        onPointerDown={onPointerDown}
        onTouchMove={(event) => dragging.isDragging && event.preventDefault()}
      >
        <svg role="none">
          <g transform={`translate(${x} ${y}) scale(${across(scale, layout, size)} ${scale})`}>
            {scale < LEAST_DETAILED_SCALE ? (
              overview
            ) : (
              <CloseUp layout={layout} camera={camera} size={size} state={state} chosen={chosen} />
            )}
            {dragging.picture}
          </g>
        </svg>
      </div>
      <div class="tools">
        {!dropping && (
          <button
            type="button"
            aria-pressed={follows}
            title="Keep the active leaf in view (F)"
            onClick={() => setFollows(!follows)}
          >
            Follow
          </button>
        )}
        {!dropping && (
          <button type="button" title="Fold the branches that are at rest, or unfold all" onClick={foldResting}>
            {folded.size > 0 ? 'Unfold' : 'Fold'}
          </button>
        )}
        <button type="button" title="Show the whole tree (0)" onClick={fit}>
          Fit
        </button>
        <button type="button" aria-label="Zoom out" onClick={() => zoom(1 / ZOOM_STEP)}>
          −
        </button>
        <button type="button" aria-label="Zoom in" onClick={() => zoom(ZOOM_STEP)}>
          +
        </button>
      </div>
    </div>
  );
}
