import type { Plugin } from '../../mission/plugin.js';
import type { Performer } from '../../planning/execution/bodies.js';
import { rosPlugin } from '../../ros/plugin.js';
import type { RosNode } from '../../ros/ros-node.js';
import { type SchedulingOptions, scheduling } from '../../scheduling/plugin.js';
import type { TreeDefinition } from '../../tree/definition.js';
import { armsPlugin } from './arms.js';
import { type PddlFiles, planningPlugin } from './planning.js';
import { type RecoverySetup, recoveryPlugins } from './recovery.js';
import { readSimulation, type Simulation } from './simulation.js';

/** What the standard plugins are made from. With nothing given, their hardware is simulated. */
export interface StandardPluginOptions {
  /** The mission that is to run, if it is known. The robots that it names are simulated for it. */
  readonly definition?: TreeDefinition;
  /** The floor and the mobile robots. By default an empty floor. */
  readonly simulation?: Simulation;
  /** The domain and problem. By default those beside the mission's file, if any. */
  readonly pddl?: PddlFiles;
  /** Carries out the actions of plans that have no node or tree. */
  readonly performer?: Performer;
  /** The node for the leaves that talk ROS. Without one they can be checked and rehearsed, and fail when run. */
  readonly ros?: RosNode;
  /** The plugins of real robots, in place of the simulation's. */
  readonly hardware?: readonly Plugin[];
  /** The library, scheduler and charger rota. By default there are none. */
  readonly scheduling?: SchedulingOptions;
  /** The rules, monitors and database. By default a person is asked. */
  readonly recovery?: RecoverySetup;
}

/** The plugins that every command has, in the order of their set-up. */
export async function standardPlugins(options: StandardPluginOptions = {}): Promise<Plugin[]> {
  const hardware = options.hardware ?? (await simulatedHardware(options));
  return [
    rosPlugin(options.ros),
    ...hardware,
    await planningPlugin(options.pddl, options.definition, options.performer),
    scheduling(options.scheduling),
    ...recoveryPlugins(options.recovery ?? {}, options.definition, options.ros),
  ];
}

async function simulatedHardware(options: StandardPluginOptions): Promise<Plugin[]> {
  const simulation = options.simulation ?? (await readSimulation({}, options.definition));
  const navigation = simulation.begin();
  const kinematics = await armsPlugin(simulation.arms, { baseOf: simulation.base });
  return [navigation, kinematics];
}
