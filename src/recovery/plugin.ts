import type { Executor } from '../mission/executor.js';
import type { Mission } from '../mission/mission.js';
import type { Plugin } from '../mission/plugin.js';
import { Inbox } from './asking/inbox.js';
import { questionNodes } from './asking/question-nodes.js';
import { beliefNodes } from './monitor/belief-nodes.js';
import { Beliefs } from './monitor/beliefs.js';
import { Trace } from './monitor/trace.js';
import { traceActions } from './monitor/trace-actions.js';
import { lineageOf, type Services } from './services.js';

export interface Recovery extends Plugin {
  readonly inbox: Inbox;
  readonly beliefs: Beliefs;
  readonly trace: Trace;
}

export function recovery(): Recovery {
  let executor: Executor;
  const date = (): number => executor?.clock.date() ?? 0;
  const inbox = new Inbox();
  const trace = new Trace(date, 10_000);
  const beliefs = new Beliefs(date, trace);
  const services: Services = {
    ...{ inbox, trace, beliefs },
    executor: () => executor,
    missionOf: (node) => executor.missions.find(({ root }) => root === lineageOf(node)[0]) as Mission,
  };
  return {
    name: 'recovery',
    ...{ inbox, trace, beliefs },
    nodes: [...questionNodes(services), ...beliefNodes(beliefs)],
    setup(owner) {
      executor = owner;
      owner.on('start', (mission) => traceActions(mission, trace, new Map(owner.nodes.map((n) => [n.type, n]))));
    },
  };
}

/** The recovery plugin of an executor, if it has one. */
export function recoveryOf({ plugins }: Pick<Executor, 'plugins'>): Recovery | undefined {
  return plugins.findLast((plugin): plugin is Recovery => plugin.name === 'recovery' && 'inbox' in plugin);
}
