import type { Plugin } from '../../mission/executor.js';
import { readAnswer } from '../../recovery/assistance/read-answer.js';
import { askPerson, type CodeStrategy } from '../../recovery/assistance/strategies.js';
import { needRecovery } from '../../recovery/monitor/monitors.js';
import type { TraceEntry } from '../../recovery/monitor/trace.js';
import type { Recovery } from '../../recovery/plugin.js';
import { InputError } from '../../text/diagnostic.js';
import type { Closable } from '../closable.js';
import type { GoalOutcome } from '../driver.js';
import type { GoalContext } from '../link/action-server.js';
import type { RosMessage } from '../messages/layout.js';
import type { RosNode } from '../ros-node.js';
import { type AssistanceGoal, entryMessage, itemMessage, REQUEST_ASSISTANCE, requestOf, resultOf } from './wire.js';

const LATCHED = { durability: 'transient_local', depth: 1 } as const;
const RECENT = { durability: 'transient_local', depth: 100 } as const;

/** The topics and servers of one node. All its executors share them. */
class Desk {
  private readonly members = new Set<Recovery>();
  private servers: Closable[] = [];

  constructor(private readonly ros: RosNode) {}

  join(member: Recovery): void {
    if (this.members.size === 0) this.open();
    this.members.add(member);
    member.inbox.on('open', this.publishInbox).on('close', this.publishInbox);
    member.trace.on('entry', this.publishEntry);
    this.publishInbox();
  }

  async leave(member: Recovery): Promise<void> {
    this.members.delete(member);
    member.inbox.off('open', this.publishInbox).off('close', this.publishInbox);
    member.trace.off('entry', this.publishEntry);
    this.publishInbox();
    if (this.members.size === 0) await Promise.all(this.servers.splice(0).map((server) => server.close()));
  }

  private open(): void {
    const { ros } = this;
    ros.publisher('missiontree_interfaces/msg/TraceEntry', '~/trace', RECENT);
    this.servers = [
      ros.serveService<{ id: string; answer: string }>('missiontree_interfaces/srv/Answer', '~/answer', (request) =>
        this.answer(request),
      ),
      ros.serveAction<AssistanceGoal>(REQUEST_ASSISTANCE, '~/request_assistance', {
        execute: (goal, context) => this.assist(goal, context),
      }),
    ];
  }

  private get waiting() {
    return [...this.members].flatMap(({ inbox }) => inbox.list().map((item) => ({ inbox, item })));
  }

  private readonly publishInbox = (): void => {
    if (this.ros.session.closing) return;
    const items = this.waiting.map(({ item }) => itemMessage(item));
    this.ros.publisher('missiontree_interfaces/msg/Inbox', '~/inbox', LATCHED).publish({ items });
  };

  private readonly publishEntry = (entry: TraceEntry): void => {
    if (this.ros.session.closing) return;
    this.ros.publisher('missiontree_interfaces/msg/TraceEntry', '~/trace', RECENT).publish(entryMessage(entry));
  };

  private answer({ id, answer }: { id: string; answer: string }): RosMessage {
    const meant = this.waiting.filter(({ item }) => id === '' || item.id === id);
    if (meant.length !== 1) {
      return {
        success: false,
        message: meant.length > 1 ? 'Several items are open. Give the id of one.' : 'No such item is open.',
      };
    }
    try {
      meant[0].inbox.answerFromClient(meant[0].item.id, answer);
      return { success: true, message: '' };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { success: false, message: error.diagnostics[0].message };
    }
  }

  /** Another program's request goes to the people who watch this node's inbox. */
  private async assist(goal: AssistanceGoal, { id, signal }: GoalContext): Promise<GoalOutcome> {
    const { clock } = this.ros;
    const [{ inbox }] = this.members;
    const request = requestOf(goal, id);
    const answer = await (askPerson() as CodeStrategy).assist(request, {
      ...{ id, signal, clock, inbox, turn: 0, waitedMs: 0 },
      sleep: (ms) => clock.sleep(ms, signal),
      hold: (work) => work,
      log: (level, message) => this.ros.log(level, message),
    });
    return { status: 'succeeded', result: { ...resultOf(readAnswer(answer, request.levels)) } };
  }
}

/**
 * A plugin, for after `recovery()`, that publishes `~/inbox` and `~/trace`, takes answers on the service `~/answer`,
 * and puts the goals of the action `~/request_assistance` into the inbox.
 */
export function recoveryServer(ros: RosNode): Plugin {
  const desk = ros.once('recovery desk', () => new Desk(ros));
  let member: Recovery;
  return {
    name: 'recovery-server',
    setup(executor) {
      member = needRecovery(executor, 'recoveryServer');
      desk.join(member);
    },
    teardown: () => desk.leave(member),
  };
}
