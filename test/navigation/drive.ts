import { createExecutor, VirtualClock } from 'missiontree';
import { navigation, simulatedBase } from 'missiontree/navigation';
import { planarDistance } from '../../src/geometry/planar.js';
import { missionOf } from '../run-tree.js';

/**
 * Runs a mission, or the XML of a root node, with simulated robots in virtual time. `at` maps times to what is done
 * then. The result has `log` (messages), `steps` (of actions, such as `0 Spin begin`) and `track` (of the first robot).
 */
export async function drive(source, { base = {}, robots = undefined, at = {}, blackboard = {}, ...options } = {}) {
  const bases = robots ?? { r1: simulatedBase(base) };
  const [robot] = Object.values(bases);
  const clock = new VirtualClock();
  const executor = await createExecutor({ clock, plugins: [navigation({ robots: bases, ...options })] });
  const isNode = typeof source === 'string' && !source.includes('<root');
  const mission = executor.start(isNode ? missionOf(source) : source, { blackboard });
  const [log, steps, track] = [[], [], []];
  mission.on('log', ({ message }) => log.push(message));
  mission.on('action', ({ node, elapsedMs: time, phase, status }) =>
    steps.push(`${time} ${node.name} ${status ?? phase}`),
  );
  mission.on('progress', ({ values, elapsedMs: time }) => {
    track.push({ ...robot.pose()?.position, ...values, time, speed: robot.speed() });
  });
  for (const [time, act] of Object.entries(at)) clock.setTimer(Number(time), () => act(mission, robot));
  const result = await mission.result;
  const speedAtEnd = robot.speed();
  await executor.close();
  return {
    ...result,
    ...{ log, steps, track, robot, clock, speedAtEnd },
    /** How far the first robot ended from a place. */
    distanceTo: (x, y) => planarDistance(robot.pose().position, { x, y }),
    /** The times at which an action of that name began. */
    begins: (name) => steps.filter((step) => step.endsWith(` ${name} begin`)).map((step) => Number.parseFloat(step)),
  };
}
