import type { ExecutorEvents, TransitionEvent } from '../../mission/events.js';
import type { Executor } from '../../mission/executor.js';
import type { Mission } from '../../mission/mission.js';
import type { Timer } from '../../tree/clock.js';
import { formatFailure } from '../../tree/failure.js';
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

/** Publishes what an executor does on `status` and `transitions` under the prefix, and on `/diagnostics`. */
export class StatusPublisher {
  private readonly status: Publisher;
  private readonly transitions: Publisher;
  private readonly diagnostics: Publisher;
  private last: RosMessage | undefined;
  /** What went wrong with the latest mission, until another one succeeds. */
  private trouble: { readonly level: number; readonly message: string } | undefined;
  private timer: Timer | undefined;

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
    executor.on('start', this.started).on('end', this.ended).on('unknownOutcome', this.lostTrack);
    for (const mission of executor.missions) this.started(mission);
    this.publishStatus();
    this.diagnose();
  }

  close(): void {
    this.timer?.cancel();
    this.executor.off('start', this.started).off('end', this.ended).off('unknownOutcome', this.lostTrack);
  }

  private readonly started = (mission: Mission): void => {
    watchTransitions(mission, (batch) => this.publishTransitions(mission, batch));
    mission.on('status', () => this.executor.missions.includes(mission) && this.publishStatus());
    this.publishStatus();
  };

  private readonly ended = ({ mission, result }: ExecutorEvents['end']): void => {
    this.last = stateMessage(mission, result.reason);
    if (result.status === 'SUCCEEDED') this.trouble = undefined;
    if (result.status === 'FAILED' && this.trouble?.level !== ERROR) {
      this.trouble = { level: WARN, message: `The last mission failed: ${result.reason}` };
    }
    this.publishStatus();
  };

  private readonly lostTrack = ({ failure }: ExecutorEvents['unknownOutcome']): void => {
    this.trouble = { level: ERROR, message: `An action may still be running: ${formatFailure(failure)}` };
    this.diagnose();
  };

  private publishStatus(): void {
    const missions = this.executor.missions.map((mission) => stateMessage(mission));
    this.status.publish({ stamp: this.ros.stamp(), missions, last: this.last });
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
    const usual = this.isActive() ? `${missions.length} running` : 'inactive';
    const { level, message } = this.trouble ?? { level: OK, message: usual };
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
