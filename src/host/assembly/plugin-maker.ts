// What the assembly and the standard plugins' modules in ../plugins know of each other.

import type { Plugin } from '../../mission/executor.js';
import type { Locations } from '../../mission/locations.js';
import type { Vocabulary } from '../../mission/plugin.js';
import type { MobileBase } from '../../navigation/mobile-base.js';
import type { NavigationOptions } from '../../navigation/plugin.js';
import type { ReadMissionOptions } from '../../platform/read-mission.js';
import type { RosNode } from '../../ros/ros-node.js';
import type { SchedulingOptions } from '../../scheduling/plugin.js';
import type { TreeDefinition } from '../../tree/definition.js';
import type { ExecutorSettings } from '../executor-settings.js';
import type { HostSettings } from '../host-settings.js';

/** What an executor is made from that no file can say. With none of it, the robots are simulated. */
export interface AssemblyContext extends Pick<NavigationOptions, 'confirm' | 'trips'> {
  /** The only mission that it will run, if that is known. Plugins which that cannot need are then not loaded. */
  readonly mission?: TreeDefinition;
  /** Loads every standard plugin, whatever the mission needs: for a viewer, or for advice on a misspelt name. */
  readonly everyPlugin?: boolean;
  /** The node through which its robots and leaves talk ROS. */
  readonly ros?: RosNode;
  /** Simulates the robots although there is a node. */
  readonly simulate?: boolean;
  /** A program's nodes and plugins, beside those of the setting `nodes`. */
  readonly own?: Vocabulary & { readonly plugins?: readonly Plugin[] };
  /** How the files of the setting `trees` are read. */
  readonly reading?: Pick<ReadMissionOptions, 'subtrees' | 'format'>;
  /** The named poses, if the settings name no file of them. */
  readonly locations?: Locations;
  /** The library, the scheduler and the charger rota. */
  readonly scheduling?: SchedulingOptions;
  /** The host whose mission is rehearsed. Its scheduler and rota are then stood in for. */
  readonly rehearsedHost?: Pick<HostSettings, 'rota'>;
}

/** The mobile robots of one executor. */
export interface Robots {
  /** By name. The first is the default one. */
  readonly bases: ReadonlyMap<string, MobileBase>;
  /** The default one's ROS namespace, relative to the node's, if it is real. */
  readonly namespace?: string;
}

/** A standard plugin whose files have been read. */
export interface PluginMaker {
  /** Makes it anew, for one executor or one rehearsal. `robots` are those that an earlier plugin has made. */
  make(robots?: Robots): MadePlugins | Promise<MadePlugins>;
  /** Changes the nodes of every plugin, and the owner's. */
  serve?<T extends Vocabulary>(vocabulary: T): T;
}

export interface MadePlugins {
  readonly plugins: readonly Plugin[];
  readonly robots?: Robots;
}

/** Reads the files that the settings name, and throws an InputError for one that cannot be used. */
export type PreparePlugin = (
  settings: ExecutorSettings,
  context: AssemblyContext & { readonly trees: readonly TreeDefinition[] },
) => PluginMaker | Promise<PluginMaker>;
