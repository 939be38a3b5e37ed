// The parsers of the repeatable flags that describe robots and their floor.
import { InvalidArgumentError } from 'commander';
import type { ExecutorSettings } from '../../host/executor-settings.js';
import type { Obstacle } from '../../navigation/mobile-base.js';
import { parseDuration } from '../../text/duration.js';
import { parseNumber } from '../../text/number.js';

type Robots = NonNullable<ExecutorSettings['robots']>;
type Starts = Pick<ExecutorSettings, 'start' | 'robots'>;

export function addRobot(text: string, earlier: Robots = {}): Robots {
  const [name, namespace] = text.split('=').map((part) => part.trim());
  return Object.hasOwn(earlier, name) ? earlier : { ...earlier, [name]: namespace === undefined ? {} : { namespace } };
}

export function addStart(text: string, earlier: Starts = {}): Starts {
  const [, robot, pose] = /^(?:\s*([^=;,\s]+)\s*=)?(.*)$/s.exec(text) ?? [];
  const start = /[;{[]/.test(pose) ? pose : pose.replaceAll(',', ';');
  return robot === undefined
    ? { ...earlier, start }
    : { ...earlier, robots: { ...earlier.robots, [robot]: { start } } };
}

export function addObstacle(text: string, earlier: readonly Obstacle[] = []): Obstacle[] {
  const [, shape = '', from = '0', until] = /^([^@]*)(?:@([^-]+)(?:-(.+))?)?$/.exec(text.trim()) ?? [];
  const [x, y, ...sizes] = shape.split(/[,;]/).map((part) => parseNumber(part) ?? Number.NaN);
  const msOf = (time: string) => 1000 * (parseDuration(time) ?? Number.NaN);
  const times = { fromMs: msOf(from), ...(until !== undefined && { untilMs: msOf(until) }) };
  const isShape = Number.isFinite(x + y) && [1, 2].includes(sizes.length) && sizes.every((size) => size > 0);
  if (!isShape || !(times.fromMs < (times.untilMs ?? Infinity))) {
    throw new InvalidArgumentError('Write x,y,radius or x,y,width,height, such as 4,2,0.5@10-30 from second 10 to 30.');
  }
  return [
    ...earlier,
    { x, y, ...(sizes.length === 1 ? { radius: sizes[0] } : { width: sizes[0], height: sizes[1] }), ...times },
  ];
}
