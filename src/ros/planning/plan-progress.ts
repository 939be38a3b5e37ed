import type { ProgressEvent } from '../../mission/events.js';
import type { MissionResult } from '../../mission/result.js';
import type { NodeInfo } from '../../tree/context.js';
import type { RosMessage } from '../messages/layout.js';
import { type RosTime, toRosTime } from '../messages/time.js';
import { plainText } from '../missions/wire.js';
import type { RosNode } from '../ros-node.js';

/** A `plansys2_msgs/PlanItem`. */
export interface PlanItem {
  readonly time: number;
  readonly action: string;
  readonly duration: number;
}

/** The statuses of `plansys2_msgs/ActionExecutionInfo`, by the words that a running plan reports. */
const STATUS = { NOT_EXECUTED: 1, EXECUTING: 2, FAILED: 3, SUCCEEDED: 4, CANCELED: 5 };

type Info = {
  readonly action_full_name: string;
  readonly action: string;
  readonly arguments: readonly string[];
  readonly duration: RosTime;
  status: number;
  start_stamp?: RosTime;
  status_stamp?: RosTime;
  completion?: number;
  message_status?: string;
};

function wordsOf(action: string): string[] {
  return action.match(/[^\s()]+/g) ?? [];
}

/** Where each action of a plan stands, as PlanSys2's clients expect to hear it. */
export class PlanProgress {
  readonly infos: readonly RosMessage[];
  /** The actions that have not begun, by their text, the earliest first. */
  private readonly waiting = new Map<string, Info[]>();
  private readonly begun = new Map<unknown, Info>();
  private readonly executing = new Map<unknown, Info>();
  /** The node that runs this plan. The body of an action may run a plan of its own. */
  private graph: NodeInfo | undefined;

  constructor(
    private readonly ros: RosNode,
    items: readonly PlanItem[],
  ) {
    this.infos = items.map(({ time, action: text, duration }) => {
      const [action = '', ...args] = wordsOf(text);
      const info = {
        ...{ action, arguments: args, status: STATUS.NOT_EXECUTED },
        action_full_name: `${text}:${Math.round(1000 * time)}`,
        duration: toRosTime(Math.max(1000 * duration, 0) || 0),
      };
      const label = `(${wordsOf(text).join(' ')})`.toLowerCase();
      this.waiting.set(label, this.waiting.get(label) ?? []);
      this.waiting.get(label)?.push(info);
      return info;
    });
  }

  readonly hear = ({ node, values }: ProgressEvent): void => {
    if (node.type === 'PlanGraph') this.graph ??= node;
    if (node === this.graph) this.noteStatus(values);
    const info = node.type === 'PerformAction' ? this.executing.get(values.action) : undefined;
    if (info) Object.assign(info, { completion: values.completion, message_status: values.message });
  };

  /** The result has no field for a reason, so that goes to the action that failed, or else to the first. */
  end({ status, reason }: MissionResult): void {
    const infos = this.infos as Info[];
    const blamed = infos.find((info) => info.status === STATUS.FAILED) ?? infos[0];
    if (status === 'FAILED' && blamed) blamed.message_status = plainText(reason);
    for (const info of infos) if (info.status === STATUS.EXECUTING) info.status = STATUS.CANCELED;
  }

  private noteStatus({ step, action, status }: ProgressEvent['values']): void {
    const info = this.begun.get(step) ?? this.waiting.get(`${action}`)?.shift();
    if (!info) return;
    this.begun.set(step, info);
    info.status = STATUS[status as keyof typeof STATUS];
    info.status_stamp = this.ros.stamp();
    info.start_stamp ??= info.status_stamp;
    if (status === 'EXECUTING') this.executing.set(action, info);
    if (status === 'SUCCEEDED') info.completion = 1;
  }
}
