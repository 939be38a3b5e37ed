import type { Executor } from '../../mission/executor.js';
import type { Mission } from '../../mission/mission.js';
import type { TaskResult } from '../../mission/task.js';
import type { MobileBase } from '../../navigation/mobile-base.js';
import { fleetOf } from '../../navigation/plugin.js';
import type { TreeDefinition } from '../../tree/definition.js';
import { Nav2Base } from '../navigation/nav2-base.js';
import type { GoalKind } from './goal-kinds.js';

export function robotNameOf(executor: Executor, base: MobileBase): string | undefined {
  return [...(fleetOf(executor)?.robots.values() ?? [])].find((robot) => robot.base === base)?.name;
}

/** One run of a navigator's tree. It outlasts its first goal if another takes that one's place. */
export class Drive {
  readonly result: Promise<TaskResult>;
  readonly cancel: (reason?: string) => void;
  /** Absent until its turn has come. */
  mission: Mission | undefined;
  /** Whether it has been told to stop, or has ended. */
  private isOver = false;
  /** The keys of a goal that came before the mission had begun. */
  private laterKeys: Record<string, unknown> = {};

  constructor(
    executor: Executor,
    base: MobileBase,
    readonly kind: GoalKind,
    readonly tree: TreeDefinition,
    { id, blackboard }: { readonly id: string; readonly blackboard: Record<string, unknown> },
    onStart: (mission: Mission) => void,
  ) {
    const begin = (mission: Mission): void => {
      if (mission.id !== id) return;
      this.mission = mission;
      const sender = senderOf(executor, base);
      if (sender) mission.runtime.settings.claims.lend(sender.runtime, mission.runtime);
      this.write(this.laterKeys);
      onStart(mission);
    };
    const name = kind.server;
    executor.on('start', begin);
    try {
      // The goal may come from a mission of this executor, directly or through a docking server. It must not wait for that.
      this.result = isIdle(executor)
        ? executor.submit({ id, name, blackboard, missionPlan: tree }).result
        : executor.start(tree, { id, name, blackboard }).result;
    } catch (error) {
      executor.off('start', begin);
      throw error;
    }
    this.result.then(() => {
      this.isOver = true;
      executor.off('start', begin);
    });
    this.cancel = (reason) => {
      this.isOver = true;
      executor.commands.cancel(id, reason).catch(() => {});
    };
  }

  /** Whether another goal can still take it over. */
  get isUnderWay(): boolean {
    return !this.isOver && this.mission?.status !== 'STOPPING';
  }

  write(keys: Record<string, unknown>): void {
    if (!this.mission) this.laterKeys = keys;
    for (const [key, value] of Object.entries(keys)) this.mission?.blackboard.set(key, value);
  }
}

function isIdle({ missions, commands }: Executor): boolean {
  return missions.length === 0 && commands.list().every(({ isLeftOver }) => isLeftOver);
}

/** The mission that holds the robot without driving it, and so has left that to Nav2's navigator. */
function senderOf(executor: Executor, base: MobileBase): Mission | undefined {
  if (!(base instanceof Nav2Base) || base.isDriving) return undefined;
  const robot = robotNameOf(executor, base);
  let root = executor.claims.find(({ resource }) => resource === robot)?.node;
  while (root?.parent) root = root.parent;
  return executor.missions.find((mission) => mission.root === root);
}
