import { formatPoint } from '../geometry/planar.js';
import type { Pose } from '../geometry/pose.js';
import { poseType } from '../geometry/pose-ports.js';
import type { Locations } from '../mission/locations.js';
import type { ScenarioSection } from '../rehearsal/scenario/section.js';
import { messageOf } from '../text/diagnostic.js';
import type { MobileBase, Obstacle } from './mobile-base.js';
import type { SimulatedBase } from './simulator/simulated-base.js';

/** Something that happens to one robot, or to all. */
interface Change {
  readonly at: number;
  readonly robot?: string;
}

/** The keys that navigation adds to a rehearsal's scenario. They act on the simulated robots among the bases. */
export function scenarioSections(
  bases: readonly (readonly [string, MobileBase])[],
  locations: Locations,
): Record<string, ScenarioSection> {
  const simulated = bases.filter((entry): entry is [string, SimulatedBase] => 'addObstacle' in entry[1]);
  if (simulated.length === 0) return {};
  const names = simulated.map(([name]) => name);
  const robotsOf = (robot?: string): SimulatedBase[] =>
    simulated.filter(([name]) => (robot ?? name) === name).map(([, base]) => base);

  const obstacles: ScenarioSection<Obstacle[]> = {
    schema({ z, duration }) {
      const size = z.number().positive().optional();
      const times = { from: duration.default(0), until: duration.default(Infinity) };
      const obstacle = z
        .strictObject({ x: z.number(), y: z.number(), radius: size, width: size, height: size, ...times })
        .refine(
          ({ radius, width, height }) => (radius ? !width && !height : width && height),
          'give a radius, or a width and a height',
        )
        .refine(({ from, until }) => from < until, '"until" must be later than "from"')
        .transform(({ x, y, radius, width = 0, height = 0, from, until }): Obstacle => {
          return { x, y, ...(radius ? { radius } : { width, height }), fromMs: from, untilMs: until };
        });
      const hasMaps = robotsOf().every((base) => base.scenery().map);
      return z
        .array(obstacle)
        .refine((list) => hasMaps || list.length === 0, 'they need a map to stand on: give --map');
    },
    play(list, stage) {
      for (const obstacle of list) {
        const { fromMs = 0, untilMs = Infinity } = obstacle;
        for (const base of robotsOf()) base.addObstacle(obstacle);
        stage.at(fromMs, () => stage.note(`An obstacle appears at ${formatPoint(obstacle)}.`));
        if (untilMs < Infinity)
          stage.at(untilMs, () => stage.note(`The obstacle at ${formatPoint(obstacle)} is gone.`));
      }
    },
  };

  const goal_updates: ScenarioSection<(Change & { goal: Pose })[]> = {
    schema({ z, duration }) {
      const goal = z.unknown().transform((value, context) => {
        try {
          return poseType(locations).accept(value) as Pose;
        } catch (error) {
          context.addIssue({ code: 'custom', message: messageOf(error) });
          return z.NEVER;
        }
      });
      return z.array(z.strictObject({ at: duration, goal, robot: z.enum(names).optional() }));
    },
    play(updates, stage) {
      for (const { at, goal, robot } of updates) {
        for (const base of robotsOf(robot)) base.updateGoal(goal, at);
        stage.at(at, () => stage.note(`The goal moves to ${formatPoint(goal.position)}.`));
      }
    },
  };

  const battery: ScenarioSection<(Change & { level: number })[]> = {
    schema: ({ z, duration }) =>
      z.array(
        z.strictObject({ at: duration.default(0), level: z.number().min(0).max(1), robot: z.enum(names).optional() }),
      ),
    play(changes, stage) {
      for (const { at, level, robot } of changes) {
        const change = (): void => {
          for (const base of robotsOf(robot)) base.setBatteryLevel(level);
          stage.note(`The battery${robot ? ` of ${robot}` : ''} is at ${level}.`);
        };
        if (at === 0) change();
        else stage.at(at, change);
      }
    },
  };

  return { obstacles, goal_updates, battery };
}
