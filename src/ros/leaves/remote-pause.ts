import type { Mission } from '../../mission/mission.js';
import { messageOf } from '../../text/diagnostic.js';
import type { NodeInfo } from '../../tree/context.js';
import type { ServiceClient } from '../link/service-client.js';
import type { RosNode } from '../ros-node.js';

const RETRY_MS = 100;

const underWay = new WeakMap<NodeInfo, RemotePause>();

/** Keeps a mission on another executor paused for as long as the one that sent it is. */
export class RemotePause {
  private readonly services: Record<'pause' | 'resume', ServiceClient<{ success: boolean }>>;
  private readonly ended = new AbortController();
  private wanted: 'pause' | 'resume' = 'resume';
  /** What the other side has confirmed last. Undefined after a request with no answer. */
  private confirmed: 'pause' | 'resume' | undefined = 'resume';
  private isTelling = false;
  private readonly waiting: (() => void)[] = [];

  constructor(
    private readonly ros: RosNode,
    private readonly node: NodeInfo,
    private readonly remote: { readonly executor: string; readonly id: string },
  ) {
    const control = (verb: string) =>
      ros.service<{ success: boolean }>('missiontree_interfaces/srv/ControlMission', `${remote.executor}/${verb}`);
    this.services = { pause: control('pause'), resume: control('resume') };
    // A cleanup ignores pause.
    if (!node.isInCleanup) underWay.set(node, this);
  }

  /** Passes the pauses of this mission on to those that its leaves have sent. A cancel must not resume them. */
  static follow(mission: Mission): void {
    const tellAll = (wanted: 'pause' | 'resume') =>
      Promise.all(mission.runningLeaves.map((leaf) => underWay.get(leaf)?.tell(wanted)));
    mission.on('status', (status) => {
      if (status === 'PAUSED' || status === 'RUNNING') void tellAll(status === 'PAUSED' ? 'pause' : 'resume');
    });
    mission.pauses.stopElsewhere = async () => mission.status === 'PAUSED' && tellAll('pause');
  }

  close(): void {
    if (underWay.get(this.node) === this) underWay.delete(this.node);
    this.ended.abort();
  }

  /** Resolves when the other side has answered a request for this, or has failed to. */
  private async tell(wanted: 'pause' | 'resume'): Promise<void> {
    this.wanted = wanted;
    if (!this.isTelling) void this.keepTelling();
    if (this.isTelling) await new Promise<void>((resolve) => this.waiting.push(resolve));
  }

  /** A mission that is still queued over there cannot be paused yet, so it asks until that is confirmed. */
  private async keepTelling(): Promise<void> {
    this.isTelling = true;
    const { signal } = this.ended;
    while (this.confirmed !== this.wanted && !signal.aborted) {
      const verb = this.wanted;
      try {
        if ((await this.services[verb].call({ id: this.remote.id }, { signal })).success) this.confirmed = verb;
      } catch (error) {
        if (this.confirmed && !signal.aborted)
          this.ros.log('warning', `${this.remote.executor} has not confirmed the ${verb}: ${messageOf(error)}`);
        this.confirmed = undefined;
      }
      if (verb === this.wanted) this.wakeWaiting();
      if (this.confirmed !== verb) await this.ros.session.driver.wall.sleep(RETRY_MS, signal).catch(() => {});
    }
    this.isTelling = false;
    this.wakeWaiting();
  }

  private wakeWaiting(): void {
    for (const resolve of this.waiting.splice(0)) resolve();
  }
}
