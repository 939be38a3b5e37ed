import type { Pose } from '../../geometry/pose.js';
import type { Locations } from '../../mission/locations.js';
import { didYouMean } from '../../text/suggest.js';
import type { NodeInfo } from '../../tree/context.js';
import { ActionError } from '../../tree/failure.js';
import { input } from '../../tree/ports/port.js';
import type { PortType } from '../../tree/ports/port-type.js';
import type { MobileBase } from '../mobile-base.js';
import type { Path } from '../path.js';
import type { Trip } from '../trip-log.js';

export interface FleetRobot {
  readonly name: string;
  readonly base: MobileBase;
  /** Absent when nobody asked for a plot. */
  readonly trip: Trip | undefined;
  /** Where it was last sent, and the way there, for viewers. */
  readonly course: { goals: readonly Pose[]; path?: Path };
}

/** What the nodes of one `navigation()` plugin share. */
export class Fleet {
  /** Every node that needs a robot has this port. */
  readonly port;

  constructor(
    readonly robots: ReadonlyMap<string, FleetRobot>,
    readonly locations: Locations,
  ) {
    const names = [...robots.keys()];
    const type: PortType<string> = {
      name: 'robot',
      parse(text) {
        const name = text.trim();
        if (robots.has(name)) return name;
        throw new Error(
          `There is no robot "${name}".${didYouMean(name, names, `The robots are: ${names.join(', ')}.`)}`,
        );
      },
      accept: () => undefined,
      choices: names.length > 1 ? names : undefined,
    };
    // With the key, a whole subtree is given to a robot at once. With one robot, the key is free for other uses.
    const key = names.length > 1 ? 'robot' : undefined;
    const description =
      'Which robot. Among several, by default the one that the key `robot` names here or in a caller, or else the first.';
    this.port = { robot: input(type, { default: names[0], key, inherited: key !== undefined, description }) };
  }

  /** The name has been through the port, so it is known. */
  get(name: string): FleetRobot {
    return this.robots.get(name) as FleetRobot;
  }
}

/** The robot's base, if it has that call. */
export function ableTo<Call extends keyof MobileBase>(call: Call, robot: FleetRobot): Pick<Required<MobileBase>, Call> {
  if (robot.base[call]) return robot.base as Required<MobileBase>;
  throw new ActionError(...unsupported(call, robot));
}

export function unsupported(call: keyof MobileBase, { name }: FleetRobot): [code: string, message: string] {
  return ['unsupported', `The base of "${name}" has no ${call}(). Implement it, or leave this node out.`];
}

/** Stands for the mission that a node is in. */
export function rootOf(node: NodeInfo): NodeInfo {
  return node.parent ? rootOf(node.parent) : node;
}
