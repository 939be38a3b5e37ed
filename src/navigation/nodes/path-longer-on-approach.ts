import type { Pose } from '../../geometry/pose.js';
import { decorator } from '../../tree/define/control.js';
import type { NodeType } from '../../tree/node-type.js';
import { input } from '../../tree/ports/port.js';
import { isSamePose, lengthOf, type Path } from '../path.js';
import { pathInput } from './ports.js';

/** All that it needs to remember of a path. */
interface Outline {
  readonly count: number;
  readonly length: number;
  readonly end: Pose | undefined;
}

const outlines = new WeakMap<Path, Outline>();

function outlineOf(path: Path): Outline {
  const outline = outlines.get(path) ?? { count: path.poses.length, length: lengthOf(path), end: path.poses.at(-1) };
  outlines.set(path, outline);
  return outline;
}

/** Compares with the last path that it accepted, through resets too. It accepts a detour once its child has ended. */
export const pathLongerOnApproach: NodeType = decorator('PathLongerOnApproach', {
  description: 'Runs its child when, near the goal, a new path is much longer than the last. Otherwise it succeeds.',
  ports: {
    path: pathInput('The path to watch.'),
    prox_len: input.number({
      default: 3,
      min: 0,
      description: 'A path shorter than this, in metres, is near the goal.',
    }),
    length_factor: input.number({ default: 2, min: 0, description: 'How many times as long counts as much longer.' }),
  },
  reactive: true,
  state: (): { accepted?: Outline } => ({}),
  tick({ state, inputs, child }) {
    const before = state.accepted;
    const now = outlineOf(inputs.path);
    const isDetour =
      before?.end !== undefined &&
      isSamePose(before.end, now.end) &&
      before.count !== now.count &&
      before.length < inputs.prox_len &&
      now.length > inputs.length_factor * before.length;
    const status = isDetour ? child.tick() : 'SUCCESS';
    if (status === 'SUCCESS' || status === 'FAILURE') state.accepted = now;
    return status;
  },
});
