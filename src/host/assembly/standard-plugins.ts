import type { ExecutorSettings } from '../executor-settings.js';
import type { PreparePlugin } from './plugin-maker.js';

/** A plugin that every command has. Its code is loaded when a mission has one of its nodes, or a setting is for it. */
export interface StandardPlugin {
  readonly name: string;
  /** The settings that it reads. If one is given it is loaded, so that a mistake in their files always shows. */
  readonly settings?: readonly (keyof ExecutorSettings)[];
  /** The earlier plugins that it cannot do without. */
  readonly needs?: readonly string[];
  /** Whether its nodes run trees that the mission does not hold, which may need any plugin. */
  readonly attachesTrees?: boolean;
  load(): Promise<{ prepare: PreparePlugin }>;
}

/** In the order of their set-up. */
export const STANDARD_PLUGINS: readonly StandardPlugin[] = [
  { name: 'ros', load: () => import('../plugins/ros-leaves.js') },
  {
    name: 'navigation',
    settings: ['robots', 'start', 'locations', 'map', 'keepOut', 'speedMask', 'obstacles'],
    load: () => import('../plugins/navigation.js'),
  },
  { name: 'kinematics', settings: ['arms'], needs: ['navigation'], load: () => import('../plugins/arms.js') },
  {
    name: 'planning',
    settings: ['domain', 'problem', 'plansys2'],
    attachesTrees: true,
    load: () => import('../plugins/planning.js'),
  },
  { name: 'scheduling', attachesTrees: true, load: () => import('../plugins/scheduling.js') },
  {
    name: 'recovery',
    settings: ['recovery', 'assist', 'data'],
    attachesTrees: true,
    load: () => import('../plugins/recovery.js'),
  },
];
