import type { Timer } from '../tree/clock.js';
import { uuid } from '../tree/uuid.js';
import type { Publisher } from './link/publisher.js';
import type { RosNode } from './ros-node.js';

const STATUS = 'bond/msg/Status';

/** In seconds, as Nav2's servers state it. The lifecycle manager goes by its own `bond_timeout`. */
const HEARTBEAT_TIMEOUT = 4;

/**
 * The heartbeat by which Nav2's lifecycle manager knows that an active node lives. Like Nav2's own servers, the node
 * does nothing when the manager's stops, so that one is not listened to.
 */
export class Bond {
  private readonly publisher: Publisher | undefined;
  private readonly periodS: number;
  private instanceId = '';
  private timer: Timer | undefined;

  /** There is none where the package `bond` is not installed, or the parameter `bond_heartbeat_period` is 0. */
  constructor(private readonly ros: RosNode) {
    this.periodS = ros.parameter('bond_heartbeat_period', 0.25);
    if (this.periodS > 0 && ros.hasType(STATUS)) this.publisher = ros.publisher(STATUS, 'bond', { depth: 5 });
  }

  form(): void {
    if (!this.publisher || this.timer) return;
    this.instanceId = uuid();
    const beat = (): void => {
      this.timer = this.ros.session.driver.wall.setTimer(1000 * this.periodS, beat);
      this.say(true);
    };
    beat();
  }

  break(): void {
    if (!this.timer) return;
    this.timer.cancel();
    this.timer = undefined;
    this.say(false);
  }

  private say(active: boolean): void {
    const id = this.ros.name.slice(this.ros.name.lastIndexOf('/') + 1);
    const times = { heartbeat_timeout: HEARTBEAT_TIMEOUT, heartbeat_period: this.periodS };
    this.publisher?.publish({ id, instance_id: this.instanceId, active, ...times });
  }
}
