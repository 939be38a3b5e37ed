import type { CommandState } from '../../mission/commands/job.js';
import type { TransitionEvent } from '../../mission/events.js';
import type { Executor } from '../../mission/executor.js';
import type { ExecutorEvents } from '../../mission/executor-events.js';
import type { Mission } from '../../mission/mission.js';
import type { Timer } from '../../tree/clock.js';
import type { Publisher } from '../link/publisher.js';
import type { RosMessage } from '../messages/layout.js';
import { toRosTime } from '../messages/time.js';
import type { RosNode } from '../ros-node.js';
import { LATCHED } from '../topics/latest.js';
import { watchTransitions } from './transitions.js';
import { plainText, stateMessage } from './wire.js';

/** A diagnostic aggregator calls a status stale that is not repeated. */
const DIAGNOSTICS_MS = 1000;

const [OK, WARN, ERROR] = [0, 1, 2];

/** Publishes what an executor does on `status`, `transitions` and `blocked` under the prefix, and on `/diagnostics`. */
export class StatusPublisher {
  private readonly status: Publisher;
  private readonly transitions: Publisher;
  private readonly diagnostics: Publisher;
  private readonly blocked: Publisher;
  private last: RosMessage | undefined;
  /** Why the latest mission failed, until another one succeeds. */
  private trouble: string | undefined;
  private timer: Timer | undefined;
  private pending: Timer | undefined;
  private leftOver = 0;

  constructor(
    private readonly ros: RosNode,
    private readonly executor: Executor,
    private readonly prefix: string,
    private readonly isActive: () => boolean,
  ) {
    this.status = ros.publisher('missiontree_interfaces/msg/ExecutorStatus', `${prefix}/status`, LATCHED);
    this.transitions = ros.publisher('missiontree_interfaces/msg/TransitionLog', `${prefix}/transitions`, {
      depth: 100,
    });
    this.diagnostics = ros.publisher('diagnostic_msgs/msg/DiagnosticArray', '/diagnostics');
    this.blocked = ros.publisher('diagnostic_msgs/msg/DiagnosticArray', `${prefix}/blocked`, LATCHED);
    executor.on('start', this.started).on('end', this.ended).on('blocks', this.blocksChanged);
    for (const mission of executor.missions) this.started(mission);
    executor.commands.on('change', this.queueChanged);
    this.publishStatus();
    this.blocksChanged();
  }

  close(): void {
    this.timer?.cancel();
    this.pending?.cancel();
    this.executor.commands.off('change', this.queueChanged);
    this.executor.off('start', this.started).off('end', this.ended).off('blocks', this.blocksChanged);
  }

  private readonly started = (mission: Mission): void => {
    watchTransitions(mission, (batch) => this.publishTransitions(mission, batch));
    mission.on('status', () => this.executor.missions.includes(mission) && this.publishStatus());
    this.publishStatus();
  };

  private readonly ended = ({ mission, result }: ExecutorEvents['end']): void => {
    this.last = stateMessage(mission, result.reason);
    if (result.status === 'SUCCEEDED') this.trouble = undefined;
    if (result.status === 'FAILED') this.trouble = `The last mission failed: ${result.reason}`;
    this.publishStatus();
  };

  /** Many changes in one go are looked at once. */
  private readonly queueChanged = (): void => {
    this.pending ??= this.ros.session.driver.wall.setTimer(0, () => {
      this.pending = undefined;
      if (this.leftOvers().length !== this.leftOver) this.publishStatus();
    });
  };

  private readonly blocksChanged = (): void => {
    this.blocked.publish({ header: { stamp: this.ros.stamp() }, status: this.blockMessages() });
    this.diagnose();
  };

  private leftOvers(): CommandState[] {
    return this.executor.commands.list().filter(({ isLeftOver }) => isLeftOver);
  }

  private blockMessages(): RosMessage[] {
    return this.executor.blocks.map(({ resource, missionId, path, reason }) => {
      const values = [{ key: 'mission', value: missionId }];
      return {
        level: ERROR,
        name: plainText(resource),
        message: plainText(`${path}: ${reason}`),
        hardware_id: this.ros.name,
        values,
      };
    });
  }

  private publishStatus(): void {
    const left = this.leftOvers().map((command) => stateMessage(command, command.reason));
    const missions = [...this.executor.missions.map((mission) => stateMessage(mission)), ...left];
    this.leftOver = left.length;
    this.status.publish({ stamp: this.ros.stamp(), missions, last: this.last });
  }

  private health(): { readonly level: number; readonly message: string } {
    const { missions, blocks } = this.executor;
    const blocked = blocks.map(({ resource, path, reason }) => `"${resource}" is blocked by ${path}: ${reason}`);
    if (blocked.length > 0) return { level: ERROR, message: `An action may still be running. ${blocked.join(' ')}` };
    if (this.leftOver > 0)
      return { level: WARN, message: `${this.leftOver} from before the restart wait for a resume` };
    if (this.trouble) return { level: WARN, message: this.trouble };
    return { level: OK, message: this.isActive() ? `${missions.length} running` : 'inactive' };
  }

  private publishTransitions(mission: Mission, batch: readonly TransitionEvent[]): void {
    if (this.transitions.subscribers === 0) return;
    const transitions = batch.map(({ node: { uid, path, type }, status, elapsedMs, failure }) => {
      return { elapsed: toRosTime(elapsedMs), uid, path, type, status, reason: plainText(failure?.message) };
    });
    this.transitions.publish({ stamp: this.ros.stamp(), mission_id: mission.id, transitions });
  }

  private readonly diagnose = (): void => {
    const { ros } = this;
    const { missions } = this.executor;
    const { level, message } = this.health();
    const values = missions.map(({ id, status, runningLeaves }) => ({
      key: id,
      value: [status, ...runningLeaves.map(({ path }) => path)].join(' '),
    }));
    const status = {
      level,
      name: `${this.prefix.replace('~', ros.name.slice(1))}: missions`,
      message: plainText(message),
      hardware_id: ros.name,
      values,
    };
    this.diagnostics.publish({ header: { stamp: ros.stamp() }, status: [status] });
    this.timer?.cancel();
    if (!ros.session.closing) this.timer = ros.session.driver.wall.setTimer(DIAGNOSTICS_MS, this.diagnose);
  };
}
