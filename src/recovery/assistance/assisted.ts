import type { DecoratorContext } from '../../tree/context.js';
import { decorator } from '../../tree/define/control.js';
import type { NodeType } from '../../tree/node-type.js';
import { input } from '../../tree/ports/port.js';
import type { PortType } from '../../tree/ports/port-type.js';
import type { Services } from '../services.js';
import type { Arbitrator } from './arbitrator.js';
import { type AssistedPorts, type AssistedState, CaseWork } from './case-work.js';

export function assisted(services: Services, arbitrator: Arbitrator, maxRounds: number): NodeType {
  const ruleType: PortType<string> = {
    name: 'rule',
    parse: (text) => arbitrator.checkName(text.trim()),
    accept: () => undefined,
  };
  // A CaseWork holds only listeners. After a restart a new one finds all else in the node's state.
  const works = new WeakMap<object, CaseWork>();
  const workOf = (node: DecoratorContext<AssistedPorts, AssistedState>): CaseWork => {
    if (!works.has(node.node)) works.set(node.node, new CaseWork(node, services, arbitrator));
    return works.get(node.node) as CaseWork;
  };
  return decorator<AssistedPorts, AssistedState>('Assisted', {
    description: `Runs its child. When that fails, it asks the strategies of the first rule that fits, and goes on as the
      answer says. Fails with the child's reason when they give up. It remembers the attempts at a step until that step
      succeeds or is passed over, and nothing after its end or a halt.`,
    ports: {
      rule: input(ruleType, { optional: true, description: 'Only the rules of this name apply.' }),
      max_rounds: input.integer({ min: 0, default: maxRounds, description: 'The most answers for one failing step.' }),
    },
    state: () => ({ turns: {}, told: [] }),
    tick: (node) => workOf(node).tick(),
    halt: (node) => workOf(node).forget(),
  });
}
