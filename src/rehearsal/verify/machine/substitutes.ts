import type { DecoratorContext } from '../../../tree/context.js';
import { decorator } from '../../../tree/define/control.js';
import type { EngineNodeType } from '../../../tree/node-type.js';
import type { Ports } from '../../../tree/ports/port.js';
import type { RehearsedPlugin } from '../../plugin.js';
import type { Profile } from '../../run/profiles.js';
import type { Possibilities } from '../../scenario/scenario.js';
import type { Bench } from './bench.js';
import { OpenBehavior } from './open-behavior.js';
import { Outputs } from './outputs.js';
import type { SearchedNode } from './searched-node.js';
import { isInOrder } from './tick-stack.js';

const EITHER = [false, true];

/** Decides what runs in the place of each node of a search, and notes the nodes whose doings it cannot follow. */
export class Substitutes {
  private readonly usesWorld: ReadonlySet<string>;
  private readonly inAnyWorld: ReadonlyMap<string, NonNullable<RehearsedPlugin['inAnyWorld']>[string]>;

  constructor(
    private readonly plugins: readonly RehearsedPlugin[],
    private readonly possible: Possibilities['outputs'],
  ) {
    this.usesWorld = new Set(plugins.flatMap(({ usesWorld = [] }) => usesWorld));
    this.inAnyWorld = new Map(plugins.flatMap(({ inAnyWorld = {} }) => Object.entries(inAnyWorld)));
  }

  /** A plugin's logic runs if it is done within a tick and looks only at the mission. */
  readonly isOpen = ({ isLeaf, isBuiltin, isRobotLeaf, type }: Profile): boolean =>
    isRobotLeaf || (isLeaf && !isBuiltin && (type.timing !== 'instant' || this.usesWorld.has(type.type)));

  typeFor(searched: SearchedNode, bench: Bench): EngineNodeType | undefined {
    const { profile, node } = searched;
    const own = node.blueprint.type;
    if (bench.calls.decides(profile)) {
      const behavior = new OpenBehavior(searched, bench, this.possible);
      // Only what may run its own code has deadlines of its own.
      return { ...own, behavior, deadlines: this.isOpen(profile) ? undefined : own.deadlines };
    }
    const tickInAnyWorld = profile.hasCode ? this.inAnyWorld.get(own.type) : undefined;
    if (!tickInAnyWorld) return undefined;
    let outputs: Outputs | undefined;
    const tick = (it: DecoratorContext<Ports, undefined>) => {
      outputs ??= new Outputs(bench, searched, this.possible);
      outputs.write({}, true);
      bench.beforeCall(false);
      return tickInAnyWorld(it, () => bench.pick(EITHER));
    };
    return { ...own, deadlines: undefined, behavior: (decorator('InAnyWorld', { tick }) as EngineNodeType).behavior };
  }

  /** Called once the node is built. */
  classify(searched: SearchedNode): void {
    const { node, profile } = searched;
    const isReplaced = node.nodeType !== node.blueprint.type && !(node.behavior instanceof OpenBehavior);
    searched.runsCode = !this.isOpen(profile) && !isReplaced;
    const mayBeAskedFor = profile.scripts.length > 0 && profile.type.timing === 'instant';
    searched.isCustom = (searched.runsCode || mayBeAskedFor) && profile.hasCode && !profile.isBuiltin;
    searched.startsAfresh = this.plugins.some(
      ({ nodes, startsAfresh }) => startsAfresh?.includes(node.type) && nodes?.includes(node.nodeType),
    );
    searched.isInOrder = isInOrder(node.nodeType);
    searched.isInOrderChild = node.parent !== undefined && isInOrder(node.parent.nodeType);
    searched.whyUnknown = this.whyUnknown(searched);
  }

  private whyUnknown({ profile, isCustom }: SearchedNode): string | undefined {
    if (profile.isLeaf) return undefined;
    if (!profile.hasCode)
      return 'has no code here, so what it does with its children is a guess. Give its code with --nodes.';
    if (!isCustom || !this.usesWorld.has(profile.type.type)) return undefined;
    return 'decides by what is outside the mission. To take it and all below it for one action, name it under "leaves".';
  }
}
